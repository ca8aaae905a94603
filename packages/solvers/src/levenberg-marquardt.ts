import { checkNumber, DeadtimeError } from "@deadtime/core";
import type { Matrix } from "@deadtime/linalg";
import { BoundedStep } from "./bounded-step.js";
import { checkLength, checkVector } from "./check.js";
import { createEvaluator, type FusedProblem, type ResidualProblem } from "./problem.js";

/** Options of {@link levenbergMarquardt}. Each list has one entry per parameter. */
export interface LevenbergMarquardtOptions {
  /** The least values; `-Infinity` for none. A start outside the bounds is moved onto them. */
  lower?: ArrayLike<number>;
  /** The greatest values; `Infinity` for none. */
  upper?: ArrayLike<number>;
  /** Parameters that keep their starting value, whatever their bounds. */
  fixed?: ArrayLike<boolean | number>;
  /** The most that each parameter may change in one step; `Infinity` for no limit. */
  maxStep?: ArrayLike<number>;
  /** The most trial points after the start. Default: 200. */
  maxIterations?: number;
  /** Stop when a Gauss–Newton step promises less than this fraction of the cost. Default: 1e-10. */
  tolerance?: number;
  /** Stop when it promises less than this amount. Default: 0. */
  absoluteTolerance?: number;
  /** The first damping, relative to the diagonal of $J^T J$. Default: 1e-3. */
  initialDamping?: number;
}

/** Where {@link levenbergMarquardt} ended. */
export interface LevenbergMarquardtResult {
  /** The best point found. */
  parameters: Float64Array;
  /** $\sum r^2$ there; `Infinity` if the problem is not finite at the start. */
  cost: number;
  /** The trial points after the start, accepted or not. */
  iterations: number;
  /** The calls of `residuals` or `normalEquations`. */
  evaluations: number;
  /** Whether the tolerance was met, or ever shorter steps found no descent (a kink, or rounding). */
  converged: boolean;
  /** $J^T J$ at `parameters`. */
  normal: Matrix;
  /** $J^T r$ at `parameters`: half the cost's gradient. */
  gradient: Float64Array;
  /** For each parameter, −1 on its lower bound, 1 on its upper bound, and 0 if inside or fixed. */
  activeBounds: Int8Array;
}

/** A parameter's damping falls at most this fast, so that one whose column fades does not run away. */
const WEIGHT_MEMORY = 0.25;

/**
 * Minimises $\sum r^2$ within bounds. Each step solves $(J^T J + \lambda D)\,s = -J^T r$ over the
 * feasible box, with Marquardt's diagonal $D$, so that units do not matter, and Nielsen's (1999)
 * update of $\lambda$. A {@link FusedProblem} is called exactly once per point.
 *
 * @example
 * ```ts
 * import { levenbergMarquardt } from "@deadtime/solvers";
 *
 * const data = [0, 0.787, 1.264, 1.554, 1.729];
 * const problem = {
 *   size: data.length,
 *   residuals: ([gain, lag], out) => data.forEach((y, t) => (out[t] = gain * (1 - Math.exp(-t / lag)) - y)),
 * };
 * console.log(levenbergMarquardt(problem, [1, 1], { lower: [0, 0.01] }).parameters); // about 2, 2
 * ```
 */
export function levenbergMarquardt(
  problem: ResidualProblem | FusedProblem,
  start: ArrayLike<number>,
  options: LevenbergMarquardtOptions = {},
): LevenbergMarquardtResult {
  const { maxStep, maxIterations = 200, tolerance = 1e-10, absoluteTolerance = 0 } = options;
  checkNumber("maxIterations", maxIterations, { integer: true, min: 0 });
  checkNumber("tolerance", tolerance, { min: 0 });
  checkNumber("absoluteTolerance", absoluteTolerance, { min: 0 });
  let lambda = checkNumber("initialDamping", options.initialDamping ?? 1e-3, { min: 0 });

  // One buffer serves every array: separate ones would cost more than a small problem's iterations.
  const n = start.length;
  const buffer = new ArrayBuffer(8 * (3 * n * n + 12 * n));
  let used = 0;
  const allocate = (length: number): Float64Array =>
    new Float64Array(buffer, 8 * ((used += length) - length), length);
  const x = allocate(n);
  const A = allocate(n * n);
  const g = allocate(n);
  const trial = allocate(n);
  const trialA = allocate(n * n);
  const trialG = allocate(n);
  const lower = allocate(n);
  const upper = allocate(n);
  const box = new BoundedStep(n, allocate);
  const { step, low, high, weights } = box;
  readBounds(start, options, x, lower, upper);

  const evaluator = createEvaluator(problem, x, lower, upper);
  let cost = evaluator.cost(x, A, g);
  let evaluations = 1;
  if (Number.isFinite(cost)) evaluations += evaluator.linearise(x, A, g);
  if (!Number.isFinite(cost) || !isUsable(A, g, lower, upper)) cost = Infinity;

  let iterations = 0;
  let converged = false;
  let growth = 2;
  let accepted = true;
  let finite = true;
  while (cost < Infinity) {
    const enough = Math.max(tolerance * Math.abs(cost), absoluteTolerance);
    if (accepted) {
      for (let i = 0; i < n; i++) {
        weights[i] = Math.max(A[i * n + i], WEIGHT_MEMORY * weights[i]);
        low[i] = lower[i] - x[i];
        high[i] = upper[i] - x[i];
      }
      converged = cost <= absoluteTolerance || box.solve(A, g, 0) <= enough;
      if (converged) break;
      for (let i = 0; maxStep && i < n; i++) {
        low[i] = Math.max(low[i], -maxStep[i]);
        high[i] = Math.min(high[i], maxStep[i]);
      }
    }
    if (iterations === maxIterations) break;

    const predicted = box.solve(A, g, lambda);
    if (Number.isNaN(predicted)) break;
    let moved = false;
    for (let i = 0; i < n; i++) {
      // A step that ends on a bound lands on it exactly.
      trial[i] =
        step[i] <= lower[i] - x[i] ? lower[i] : step[i] >= upper[i] - x[i] ? upper[i] : x[i] + step[i];
      moved ||= trial[i] !== x[i];
    }
    if (!moved || (!accepted && predicted <= Math.max(enough, Number.EPSILON * cost))) {
      converged = finite;
      break;
    }

    const trialCost = evaluator.cost(trial, trialA, trialG);
    iterations++;
    evaluations++;
    finite = Number.isFinite(trialCost);
    if (finite && trialCost < cost) {
      evaluations += evaluator.linearise(trial, trialA, trialG);
      finite = isUsable(trialA, trialG, lower, upper);
    }
    accepted = finite && trialCost < cost;
    if (accepted) {
      const q = (2 * (cost - trialCost)) / Math.abs(predicted) - 1;
      lambda *= Math.max(1 / 3, 1 - q * q * q);
      growth = 2;
      cost = trialCost;
      x.set(trial);
      A.set(trialA);
      g.set(trialG);
    } else {
      lambda = Math.max(lambda, 1e-12) * growth;
      growth *= 2;
    }
  }

  const activeBounds = new Int8Array(n);
  for (let i = 0; i < n; i++) activeBounds[i] = Number(x[i] === upper[i]) - Number(x[i] === lower[i]);
  const normal = { rows: n, columns: n, data: A };
  return { parameters: x, cost, iterations, evaluations, converged, normal, gradient: g, activeBounds };
}

/** Fills the feasible start and the bounds; a fixed parameter's bounds are its value. */
function readBounds(
  start: ArrayLike<number>,
  options: LevenbergMarquardtOptions,
  x: Float64Array,
  lower: Float64Array,
  upper: Float64Array,
): void {
  const n = x.length;
  checkVector("start", start, n);
  for (const name of ["lower", "upper", "fixed", "maxStep"] as const) checkLength(name, options[name], n);
  for (let i = 0; i < n; i++) {
    const fixed = options.fixed?.[i];
    lower[i] = fixed ? start[i] : (options.lower?.[i] ?? -Infinity);
    upper[i] = fixed ? start[i] : (options.upper?.[i] ?? Infinity);
    x[i] = Math.min(upper[i], Math.max(lower[i], start[i]));
    if (!(lower[i] <= upper[i] && Number.isFinite(x[i]))) {
      throw new DeadtimeError(
        "invalid-option",
        `Parameter ${i} is bounded from ${lower[i]} to ${upper[i]}.`,
        "Give bounds with a finite value between them.",
      );
    }
    if (!fixed && options.maxStep && !(options.maxStep[i] > 0)) {
      throw new DeadtimeError(
        "invalid-option",
        `maxStep[${i}] is ${options.maxStep[i]}.`,
        "Give a number above 0.",
      );
    }
  }
}

/** Whether the normal equations are finite for every parameter that can move. */
function isUsable(A: Float64Array, g: Float64Array, lower: Float64Array, upper: Float64Array): boolean {
  const n = g.length;
  for (let i = 0; i < n; i++) if (lower[i] < upper[i] && !Number.isFinite(A[i * n + i] + g[i])) return false;
  return true;
}
