import { simulate } from "@deadtime/lti";
import { regress } from "@deadtime/solvers";
import { toModel } from "../equation.js";
import type { Series } from "./record.js";

/**
 * How the record begins: at `rest`; in an unknown state, with the input `held` before the first row;
 * or `moving`, with an unknown earlier input, so that the rows of the first delay cannot be fitted.
 */
export type Start = "rest" | "held" | "moving";

/** A model whose simulated output is to be compared with the data. */
export interface Trial {
  a: number[];
  /** Fitted by least squares when absent. */
  b?: number;
  delay: number;
  integrating: boolean;
  start: Start;
}

/** The best match of a trial's output to the data. */
export interface Response extends Trial {
  b: number;
  /** The first row fitted. */
  first: number;
  /** The regressors from that row on: the forced response, the free ones, an integrator's drift, a constant. */
  columns: Float64Array[];
  weights: Float64Array;
  /** Data less model from that row on; 0 where the output is missing. */
  residuals: Float64Array;
  /** The number of outputs fitted. */
  count: number;
  meanSquare: number;
}

/** The first row that a trial can be fitted to. */
export function firstRow({ time, output }: Series, { start, delay }: Trial): number {
  const from = time[0] + (start === "moving" ? delay : 0);
  return output.findIndex((value, k) => time[k] >= from && !Number.isNaN(value));
}

/** The response to the input with $b = 1$, or its derivative. */
function forced(series: Series, { a, delay }: Trial, derivative: number, rows: number): Float64Array {
  const model = { ...toModel(a, 1, delay), numerator: [1, ...new Array<number>(derivative).fill(0)] };
  const options = { hold: series.hold, initialInput: series.level };
  return simulate(model, series.time.subarray(0, rows), series.input.subarray(0, rows), options);
}

/** The regressors of a trial, or nothing if they overflow. */
export function regressors(series: Series, trial: Trial, first: number): Float64Array[] | undefined {
  const { a, start } = trial;
  const time = series.time.subarray(first);
  const columns = [forced(series, trial, 0, series.time.length).subarray(first)];
  if (start !== "rest") {
    const silence = new Float64Array(time.length);
    // With an offset, an integrator's own level is the constant's job.
    for (let i = Number(trial.integrating && series.offset); i < a.length; i++) {
      const initialState = a.map((_, j) => Number(i === j));
      columns.push(simulate(toModel(a, 1, 0), time, silence, { initialState }));
    }
    if (trial.integrating && series.offset) columns.push(time.map((t) => t - time[0]));
  }
  if (series.offset) columns.push(new Float64Array(time.length).fill(1));
  const tame = (column: Float64Array): boolean => Math.abs(column[column.length - 1]) < 1e140;
  return columns.every(tame) ? columns : undefined;
}

/** Solves for everything that enters a trial's output linearly: its gain, initial state and offset. */
export function respond(
  series: Series,
  trial: Trial,
  first: number = firstRow(series, trial),
): Response | undefined {
  const columns = first >= 0 && trial.a.every(Number.isFinite) ? regressors(series, trial, first) : undefined;
  if (!columns) return undefined;
  const target = series.output.slice(first);
  let count = target.length;
  for (let k = 0; k < target.length; k++) {
    if (Number.isNaN(target[k])) {
      count--;
      target[k] = 0;
      for (const column of columns) column[k] = 0;
    } else if (trial.b !== undefined) target[k] -= trial.b * columns[0][k];
  }
  if (count <= columns.length + trial.a.length + 1) return undefined;
  const unknown = trial.b === undefined ? columns : columns.slice(1);
  const fit = regress(unknown.length > 0 ? unknown : [new Float64Array(target.length)], target);
  const solved = fit.coefficients.subarray(0, unknown.length);
  const weights = trial.b === undefined ? solved : Float64Array.of(trial.b, ...solved);
  if (!Number.isFinite(fit.cost) || weights[0] === 0) return undefined;
  const { residuals } = fit;
  return { ...trial, b: weights[0], first, columns, weights, residuals, count, meanSquare: fit.cost / count };
}

/** The fitted output and its derivatives at the first row fitted. */
export function stateOf(series: Series, response: Response): number[] {
  const { a, b, first, weights, start } = response;
  const state = a.map((_, i) => b * forced(series, response, i, first + 1)[first]);
  const drifts = Number(response.integrating && series.offset);
  if (start !== "rest") {
    for (let i = drifts; i < a.length; i++) state[i] += weights[1 + i - drifts];
    if (drifts && a.length > 1) state[1] += weights[a.length];
  }
  if (series.offset) state[0] += weights[weights.length - 1];
  return state;
}
