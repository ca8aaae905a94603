import type { Shape } from "../settings.js";
import { filterPolynomial, stateVariables, writeDelayed } from "./filter.js";
import { workspace, type Frame } from "./frame.js";

/** A model's form, and what is fitted beside it. */
export interface Design extends Shape {
  /** Whether the initial state is fitted. */
  free: boolean;
  /** Whether the output's level is fitted. */
  offset: boolean;
  /** The seconds before the first fitted row. */
  skip: number;
}

/** A filtered signal. */
export interface Column {
  values: Float64Array;
  /** The input whose delay shifts it, or −1. */
  input: number;
}

/**
 * The regression $Y_0 = \varphi^T \theta$. Its columns are $Y_0$; then $\varphi$, which is
 * $-Y_1 \dots -Y_n$, the $U_{j,i}$, and the offset and the filter's transients; then, for each
 * $U_{j,i}$, its rate $U_{j,i-1} = -\partial U_{j,i} / \partial \tau_j$.
 */
export interface Regression {
  columns: Column[];
  /** $n$. */
  poles: number;
  /** The length of $\theta$. */
  size: number;
  /** The input of each numerator coefficient. */
  owners: number[];
  /** $k_s$. */
  first: number;
  period: number;
  /** $(\alpha p + 1)^n$. */
  filter: number[];
}

/** The first fitted row. */
export function firstRow(frame: Frame, design: Design): number {
  return Math.min(frame.output.length - 1, Math.round(design.skip / frame.period));
}

/** The constant and the free responses of $1/D$, where the design fits them. The latter start at the first fitted row. */
export function nuisances(frame: Frame, design: Design, D: readonly number[]): Float64Array[] {
  const ones = (): Float64Array => new Float64Array(frame.output.length).fill(1);
  const columns = design.offset ? [ones()] : [];
  if (!design.free) return columns;
  const step = ones().fill(0, 0, firstRow(frame, design));
  return [...columns, ...stateVariables(D, step, frame.period).slice(0, -1)];
}

/** Filters a frame by $1/(\alpha p + 1)^n$. */
export function createRegression(frame: Frame, design: Design, alpha: number): Regression {
  const { period } = frame;
  const n = design.poles;
  const filter = filterPolynomial(alpha, n);
  const levels: Column[] = [];
  const rates: Column[] = [];
  frame.inputs.forEach((u, input) => {
    const U = stateVariables(filter, u, period);
    for (let i = n - design.zeros[input]; i <= n; i++) {
      levels.push({ values: U[i], input });
      rates.push({ values: U[i - 1], input });
    }
  });
  const head = [
    ...outputColumns(frame.output, filter, period),
    ...levels,
    ...nuisances(frame, design, filter).map(fixed),
  ];
  return {
    columns: [...head, ...rates],
    poles: n,
    size: head.length - 1,
    owners: levels.map(({ input }) => input),
    first: firstRow(frame, design),
    period,
    filter,
  };
}

/** $Y_0, -Y_1 \dots -Y_n$ of a signal. */
export function outputColumns(
  y: Float64Array,
  filter: readonly number[],
  period: number,
  work?: Float64Array,
): Column[] {
  const Y = stateVariables(filter, y, period, work);
  Y.slice(1).forEach(negate);
  return Y.map(fixed);
}

/** The columns at these delays. Those that shift are written in `work`, if it is given. */
export function delayColumns(
  columns: Column[],
  delays: ArrayLike<number>,
  period: number,
  work?: Float64Array,
): Float64Array[] {
  let used = 0;
  return columns.map(({ values, input }) => {
    if (input < 0) return values;
    const target = work?.subarray(used, (used += values.length)) ?? new Float64Array(values.length);
    return writeDelayed(target, values, delays[input] / period);
  });
}

/**
 * The columns at these delays, once for each signal that stands in the output's place: the record,
 * a simulation, or both in that order. They live in the frame's workspace.
 */
export function columnsWith(
  frame: Frame,
  regression: Regression,
  delays: ArrayLike<number>,
  signals: Float64Array[],
): Float64Array[][] {
  const { columns, poles, owners, filter, period } = regression;
  const rest = delayColumns(
    columns.slice(poles + 1),
    delays,
    period,
    workspace(frame, "delayed", 2 * owners.length),
  );
  return signals.map((signal, i) => {
    const work = workspace(frame, i === signals.length - 1 ? "instrument" : "output", poles + 1);
    return [...outputColumns(signal, filter, period, work).map(({ values }) => values), ...rest];
  });
}

function negate(values: Float64Array): void {
  for (let k = 0; k < values.length; k++) values[k] = -values[k];
}

function fixed(values: Float64Array): Column {
  return { values, input: -1 };
}
