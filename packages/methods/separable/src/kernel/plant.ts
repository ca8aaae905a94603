import { dot, polynomialFromRoots, polynomialRoots } from "@deadtime/linalg";
import { addDelayed, applyFilter } from "./filter.js";
import { workspace, type Frame } from "./frame.js";
import { meanProducts } from "./products.js";
import { createSolver } from "./projection.js";
import { firstRow, nuisances, type Design } from "./regressors.js";

/** $A(p)\,x = \sum_j B_j(p)\,u_j(t - \tau_j)$, with $A$ monic and the highest powers first. */
export interface Plant {
  denominator: number[];
  numerators: number[][];
  delays: number[];
}

/** A plant's free run against the record. */
export interface Response {
  /** $\hat x$, with the fitted free response but not the offset. */
  simulated: Float64Array;
  offset: number;
  /** The output less both; 0 on rows that are not fitted. */
  residual: Float64Array;
  /** The number of rows that are. */
  rows: number;
  /** $W$, their mean square; `Infinity` if it cannot be computed. */
  error: number;
}

/** Reads $A$ and the $B_j$ from $\theta$. */
export function toPlant(
  theta: ArrayLike<number>,
  delays: ArrayLike<number>,
  { poles, zeros }: Design,
): Plant {
  const rest = Array.from(theta);
  return {
    denominator: [1, ...rest.splice(0, poles)],
    numerators: zeros.map((degree) => rest.splice(0, degree + 1)),
    delays: Array.from(delays),
  };
}

/** The plant's part of $\theta$. */
export function toTheta({ denominator, numerators }: Plant): number[] {
  return [...denominator.slice(1), ...numerators.flat()];
}

/** Whether every coefficient is finite and every pole is left of the imaginary axis. */
export function isStablePlant(plant: Plant): boolean {
  const { denominator } = plant;
  if (!toTheta(plant).every(Number.isFinite) || !denominator.every((value) => value > 0)) return false;
  return denominator.length <= 3 || polynomialRoots(denominator).every(({ real }) => real < 0);
}

/** The plant with its unstable poles mirrored, so that it can be simulated. */
export function stabilize(plant: Plant, duration: number): Plant {
  if (isStablePlant(plant)) return plant;
  const roots = polynomialRoots(plant.denominator).map(({ real, imaginary }) => ({
    real: -Math.max(Math.abs(real), 1e-3 / duration),
    imaginary,
  }));
  // Mirroring a real pole turns the sign of the response above that pole's frequency unless it is slow.
  const flips = polynomialRoots(plant.denominator).filter(
    ({ real, imaginary }) => imaginary === 0 && real * duration > 10,
  );
  const sign = flips.length % 2 ? -1 : 1;
  return {
    ...plant,
    denominator: polynomialFromRoots(roots),
    numerators: plant.numerators.map((B) => B.map((b) => sign * b)),
  };
}

/** The geometric mean of the time constants. */
export function timeScale({ denominator }: Plant): number {
  const n = denominator.length - 1;
  return Math.abs(denominator[n]) ** (-1 / n);
}

/** Simulates a stable plant, and fits the offset and the initial state to what it leaves. */
export function respond(frame: Frame, design: Design, plant: Plant): Response {
  const { output, period, gaps } = frame;
  const first = firstRow(frame, design);
  const simulated = new Float64Array(output.length);
  const work = workspace(frame, "output", design.poles + 1);
  const residual = new Float64Array(output.length);
  frame.inputs.forEach((u, j) => {
    const undelayed = applyFilter(plant.numerators[j], plant.denominator, u, period, residual, work);
    addDelayed(simulated, 1, undelayed, plant.delays[j] / period);
  });
  residual.set(output);
  addDelayed(residual, -1, simulated, 0);
  const extras = nuisances(frame, design, plant.denominator);
  let offset = 0;
  if (extras.length > 0) {
    const kept = gaps.length > 0 ? extras.map((column) => keepFitted(column.slice(), frame, first)) : extras;
    const G = meanProducts(kept, [...extras, residual], first);
    const size = extras.length;
    const solve = createSolver(size, (a, b) => G[a * (size + 1) + b]);
    solve(new Float64Array(size).map((_, a) => G[a * (size + 1) + size])).forEach((weight, a) => {
      addDelayed(residual, -weight, extras[a], 0);
      if (a === 0 && design.offset) offset = weight;
      else addDelayed(simulated, weight, extras[a], 0);
    });
  }
  keepFitted(residual, frame, first);
  const rows = output.length - first - gaps.filter((k) => k >= first).length;
  const error = dot(residual, residual) / rows;
  return { simulated, offset, residual, rows, error: error >= 0 ? error : Infinity };
}

/** Sets the rows that are not fitted to 0, in place. */
export function keepFitted(values: Float64Array, { gaps }: Frame, first: number): Float64Array {
  for (const k of gaps) values[k] = 0;
  return values.fill(0, 0, first);
}
