/** The stable predictors of plants that run away. Each sees the outputs up to the row before. */
import { multiplyPolynomials } from "@deadtime/linalg";
import { steadyFilter, type Wander } from "../noise/whitener.js";
import { plusMultiple } from "../record/series.js";
import { stampOf, type Track } from "../record/track.js";
import type { Dynamics } from "./channel.js";
import type { Fit } from "./model.js";
import { deflate, unstablePoleOf } from "./unstable.js";

/** A double integrator's predictor follows the record over this many delays, well below any loop's bandwidth. */
const OBSERVER_DELAYS = 10;

/** The weighting that holds a double integrator to the record; undefined if there is none among the channels. */
export function observerOf(channels: Dynamics[]): Wander | undefined {
  const delays = channels.filter(({ shape }) => shape.integrators > 1).map(({ delay }) => delay + 1);
  return delays.length > 0
    ? { rate: 1e-6, ratio: (OBSERVER_DELAYS * Math.max(...delays)) ** 2, twice: true }
    : undefined;
}

/** The same channel with its unstable pole mirrored, which is how its predictor answers a load. */
export function stableImageOf(channel: Dynamics): Dynamics {
  if (!channel.shape.unstable) return channel;
  const p = unstablePoleOf(channel.a);
  return { ...channel, a: multiplyPolynomials(deflate([...channel.a, 1], p), [p, 1]).slice(0, -1) };
}

/** A series through $(1 - \varphi q^{-1})/(1 - \theta q^{-1})$, given per interval. Rows left out pass it 0. */
function leadLag(
  track: Track,
  series: Float64Array,
  coefficients: (interval: number) => { phi: number; theta: number },
): Float64Array {
  const result = new Float64Array(series.length);
  let [interval, last, before, filtered] = [NaN, 0, 0, 0];
  let { phi, theta } = coefficients(track.step);
  for (let k = 0; k < series.length; k++) {
    if (track.counts?.[k] === 0) continue;
    // Across a gap the predictor starts again, as it does at the first row.
    const elapsed = k > 0 && last === k - 1 ? stampOf(track, k) - stampOf(track, last) : Infinity;
    if (elapsed !== interval)
      ({ phi, theta } = elapsed < Infinity ? coefficients((interval = elapsed)) : { phi: 0, theta: 0 });
    if (elapsed === Infinity) interval = NaN;
    result[k] = filtered = series[k] - phi * before + theta * filtered;
    [last, before] = [k, series[k]];
  }
  return result;
}

/**
 * The errors of an unstable model's predictor, from the residuals of its bounded run, which look ahead. They
 * differ by the all-pass filter that mirrors the pole. A stable model's residuals come back as they are.
 */
export function causalResiduals({ channels, level }: Fit, residuals: Float64Array[]): Float64Array[] {
  return channels
    .filter(({ shape }) => shape.unstable)
    .reduce((series, { a }) => {
      const p = unstablePoleOf(a);
      return series.map((residual, i) =>
        leadLag(level[i], residual, (interval) => {
          const growth = Math.exp(p * Math.min(interval, 4 * level[i].step));
          return { phi: growth, theta: 1 / growth };
        }),
      );
    }, residuals);
}

/** The predicted output at every row of a fit's one record, from the model's own run. */
export function predictionOf(fit: Fit, run: Float64Array): Float64Array {
  const [track] = fit.level;
  const residual = plusMultiple(run, -1, track.output);
  let [errors] = causalResiduals(fit, [residual]);
  const observer = observerOf(fit.channels);
  for (let pass = 0; observer && pass < 2; pass++)
    errors = leadLag(track, errors, (step) => steadyFilter(observer, { step, weight: 1 }));
  let correction = 0;
  return run.map(
    (value, k) => value + (track.counts?.[k] === 0 ? correction : (correction = errors[k] - residual[k])),
  );
}
