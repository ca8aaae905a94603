/**
 * The likelihood of a coarse sensor's readings. Each says only that the output, with its noise, lay within half a
 * step of it (grouped data: Burridge, 1981). A quiet sensor then tells most where its reading changes, and next to
 * nothing while it rests, where least squares would trust one rounding error many times over. The noise is taken
 * as logistic, which is near the normal law and has its integral in closed form.
 */
import type { Level, Track } from "../record/track.js";

/** A row at the very edge of its step weighs a quarter. Those under this are pooled, so that all errors are of like size. */
const LEAST_WEIGHT = 0.005;

/** The noise's scale, in steps of the sensor, is sought downwards from `most`, by this ratio, and at most `falls` times a round. */
const SCALE = { most: 0.3, least: 0.005, ratio: 1.2, falls: 8 };

const logistic = (x: number): number => 1 / (1 + Math.exp(-x));

/** $\ln(1 + e^x)$, which is $x$ or 0 to nine digits beyond ±20. */
const softplus = (x: number): number => (x > 20 ? x : x < -20 ? 0 : Math.log1p(Math.exp(x)));

/** Minus twice the log-likelihood of the readings, for a model that leaves `residuals` and noise of some `scale`. */
function roundedDeviance(residuals: Float64Array, step: number, scale: number): number {
  const half = step / 2;
  let sum = -residuals.length * Math.log(-Math.expm1(-step / scale));
  for (let k = 0; k < residuals.length; k++)
    sum += softplus((residuals[k] - half) / scale) + softplus((-residuals[k] - half) / scale);
  return 2 * sum;
}

/**
 * The scale of the noise, up to `start`, under which the readings are likeliest. It falls as the model improves.
 * A model's `parameters` can place a few readings within their steps whatever the noise, so they are integrated
 * out (Patterson and Thompson, 1971), which adds twice the logarithm of the scale's inverse for each.
 */
export function likeliestScale(
  residuals: Float64Array,
  step: number,
  start: number,
  parameters: number,
): { scale: number; deviance: number } {
  let scale = Math.min(start, SCALE.most * step);
  let deviance = roundedDeviance(residuals, step, scale);
  for (let i = 0; i < SCALE.falls && scale > SCALE.least * step; i++) {
    const next = roundedDeviance(residuals, step, scale / SCALE.ratio);
    if (!(deviance - next > 2 * parameters * Math.log(SCALE.ratio))) break;
    [deviance, scale] = [next, scale / SCALE.ratio];
  }
  return { scale, deviance };
}

/**
 * The records as one step of iteratively reweighted least squares sees them (Green, 1984): with outputs and weights
 * whose sum of squares has the slope and the curvature of the deviance at the present model.
 */
export function workingLevel(base: Level, residuals: Float64Array[], step: number, scale: number): Level {
  return base.map((track, i) => workingTrack(track, residuals[i], step, scale));
}

function workingTrack(track: Track, residual: Float64Array, step: number, scale: number): Track {
  const { rows, output: y } = track;
  const output = new Float64Array(rows);
  const counts = new Float64Array(rows);
  const write = (k: number, slope: number, weight: number): void => {
    counts[k] = weight;
    output[k] = y[k] + residual[k] - (scale * slope) / weight;
  };
  // A rest far from both edges has no curvature, yet places the output as one uniform error would.
  const uniform = (12 * scale * scale) / (step * step);
  let pool = { rows: [] as number[], slope: 0, weight: 0 };
  const writePool = (): void => {
    const middle = pool.rows[pool.rows.length >> 1];
    write(middle, pool.slope + (uniform * residual[middle]) / scale, pool.weight + uniform);
    pool = { rows: [], slope: 0, weight: 0 };
  };
  for (let k = 0; k < rows; k++) {
    if (track.counts?.[k] === 0) continue;
    if (pool.rows.length > 0 && y[k] !== y[pool.rows[0]]) writePool();
    const above = logistic((residual[k] - step / 2) / scale);
    const below = logistic((-residual[k] - step / 2) / scale);
    const slope = above - below;
    // Far outside its step a row has no curvature either, but must still pull.
    const weight = Math.max(above * (1 - above) + below * (1 - below), 4 * LEAST_WEIGHT * Math.abs(slope));
    if (weight >= LEAST_WEIGHT) {
      write(k, slope, weight);
      continue;
    }
    pool.rows.push(k);
    pool.slope += slope;
    pool.weight += weight;
  }
  if (pool.rows.length > 0) writePool();
  return { ...track, output, counts, gains: undefined };
}
