import { checkNumber, createRandom, DeadtimeError, type Random } from "@deadtime/core";
import { clip, createBox, type Box } from "./box.js";
import type { Objective } from "./types.js";

/** Options of {@link smoothedGradient}. */
export interface SmoothedGradientOptions {
  /** $\beta$, the standard deviation of the Gaussian kernel. */
  smoothing: number;
  /** $M$. Default: 10. */
  samples?: number;
  /** The seed of $\eta$. Default: 1. */
  seed?: number;
}

/** Writes a slope at `point` into `result`. `moved` says whether the point has changed since the last call. */
export type Estimator = (point: Float64Array, beta: number, result: Float64Array, moved: boolean) => void;

/** The half width of a central difference, in units of the coordinate's scale. */
const DIFFERENCE = 1e-6;

/**
 * An unbiased estimate of the gradient of $f_\beta(x) = E\,f(x - \beta\eta)$, $\eta \sim N(0, I)$: the mean of
 * $\nabla f(x - \beta\eta)$ or, with no gradient, of $\eta\,[f(x + \beta\eta) - f(x - \beta\eta)] / 2\beta$.
 *
 * @example
 * ```ts
 * import { smoothedGradient } from "@deadtime/sas";
 *
 * console.log(smoothedGradient(([x]) => x ** 3, [1], { smoothing: 1, samples: 10000 })); // about 6
 * ```
 */
export function smoothedGradient(
  objective: Objective | Objective["value"],
  point: ArrayLike<number>,
  options: SmoothedGradientOptions,
): number[] {
  const beta = checkNumber("smoothing", options?.smoothing, { min: 0 });
  const box = createBox(point, {});
  const result = new Float64Array(point.length);
  const estimate = smoothedEstimator(
    toObjective(objective),
    box,
    createRandom(options.seed),
    options.samples,
  );
  estimate(Float64Array.from(point), beta, result, true);
  return Array.from(result);
}

/** Takes a bare function as an objective with no gradient. */
export function toObjective(objective: Objective | Objective["value"]): Objective {
  if (typeof objective === "function") return { value: objective };
  if (typeof objective?.value === "function") return objective;
  throw new DeadtimeError("invalid-option", "The objective has no value.", "Pass a function, or { value }.");
}

/** The $M$-sample gradient. Samples are clipped to the box, and those that are not finite are left out. */
export function smoothedEstimator(f: Objective, box: Box, random: Random, samples: number = 10): Estimator {
  checkNumber("samples", samples, { integer: true, min: 1 });
  const { scale } = box;
  const [eta, probe, slope] = [0, 0, 0].map(() => new Float64Array(scale.length));
  const exact = exactGradient(f, box);
  const shifted = (point: Float64Array, by: number): Float64Array => {
    for (let j = 0; j < eta.length; j++) probe[j] = clip(box, j, point[j] + by * scale[j] * eta[j]);
    return probe;
  };
  return (point, beta, result) => {
    if (beta === 0) return exact(point, result);
    result.fill(0);
    for (let sample = 0; sample < samples; sample++) {
      for (let j = 0; j < eta.length; j++) eta[j] = random.normal();
      if (f.gradient) f.gradient(shifted(point, -beta), slope);
      else {
        const rise = (f.value(shifted(point, beta)) - f.value(shifted(point, -beta))) / (2 * beta);
        for (let j = 0; j < eta.length; j++) slope[j] = scale[j] && (rise * eta[j]) / scale[j];
      }
      if (slope.every(Number.isFinite)) for (let j = 0; j < eta.length; j++) result[j] += slope[j] / samples;
    }
  };
}

/** $\nabla f(x) - \beta\eta$, with $\eta$ divided by the scale. The gradient is kept while the point stays. */
export function perturbedEstimator(f: Objective, box: Box, random: Random): Estimator {
  const { scale } = box;
  const slope = new Float64Array(scale.length);
  const exact = exactGradient(f, box);
  return (point, beta, result, moved) => {
    if (moved) exact(point, slope);
    for (let j = 0; j < slope.length; j++)
      result[j] = scale[j] && slope[j] - (beta * random.normal()) / scale[j];
  };
}

function exactGradient(f: Objective, box: Box): (point: Float64Array, result: Float64Array) => void {
  const probe = new Float64Array(box.scale.length);
  return (point, result) => {
    if (f.gradient) return f.gradient(point, result);
    probe.set(point);
    for (let j = 0; j < probe.length; j++) {
      const high = (probe[j] = clip(box, j, point[j] + DIFFERENCE * box.scale[j]));
      const above = f.value(probe);
      const low = (probe[j] = clip(box, j, point[j] - DIFFERENCE * box.scale[j]));
      result[j] = high > low ? (above - f.value(probe)) / (high - low) : 0;
      probe[j] = point[j];
    }
  };
}
