/** The Kalman filter's gains. They depend on the stamps and the wander, and not on the series that is filtered. */
import type { Gains, Sampling } from "../record/track.js";

/** An interval within this share of the usual one counts as that: the clock's jitter is nothing beside the wander's. */
const JITTER = 0.2;

/**
 * The gains of one pass over a sampling: the first on its own rows, the second on the innovations of those. They are
 * kept with the sampling until another wander asks for them, since a descent filters some hundred series under one.
 */
export function gainsOf(sampling: Sampling, rate: number, ratio: number, pass: 0 | 1): Gains {
  const { time, counts, rows } = sampling;
  const slot = time || counts ? pass : 0;
  const gains = ((sampling.gains ??= [])[slot] ??= {
    rate: NaN,
    ratio: NaN,
    values: new Float64Array(3 * rows),
    last: 0,
    logDeterminant: 0,
  });
  if (gains.rate === rate && gains.ratio === ratio) return gains;
  gains.rate = rate;
  gains.ratio = ratio;
  const used = slot === 0 ? rows : gainsOf(sampling, rate, ratio, 0).last + 1;
  solveRiccati(
    slot === 0 ? sampling : { ...sampling, rows: used, time: undefined, counts: undefined },
    gains,
  );
  return gains;
}

function solveRiccati({ rows, time, counts, step, lead, weight }: Sampling, gains: Gains): void {
  const { rate, ratio, values } = gains;
  const white = ratio < Infinity ? ratio / (1 + ratio) : 1;
  // The mean over a block varies less than the wander itself.
  const x = 2 * lead * rate;
  const averaged = x < 1e-3 ? 1 : (2 * (x + Math.expm1(-x))) / (x * x);
  const stationary = (averaged * (1 - white)) / -Math.expm1(-2 * rate);
  const usual = Math.exp(-rate * step);
  let variance = 0, then = -Infinity, at = 0, total = 0, scale = 0, gain = 0, product = 1, logarithm = 0; // prettier-ignore
  for (let k = 0, before = 0, earlier = 0, settled = false; k < rows; k++) {
    const samples = counts ? counts[k] : weight;
    if (samples === 0) continue;
    const now = time ? time[k] : k * step;
    const phi = Math.abs(now - then - step) < JITTER * step ? usual : Math.exp(rate * (then - now));
    if (!settled || samples !== before || phi !== earlier) {
      const predicted = phi * phi * variance + stationary * (1 - phi * phi);
      const noise = white / samples;
      settled = Math.abs(predicted + noise - total) < 1e-9 * total;
      total = predicted + noise;
      scale = 1 / Math.sqrt(total);
      gain = predicted / total;
      variance = gain * noise;
    } else if (!time && !counts) {
      logarithm += (rows - k) * Math.log(total);
      break;
    }
    then = now;
    before = samples;
    earlier = phi;
    values[at++] = phi;
    values[at++] = gain;
    values[at++] = scale;
    product *= total;
    if (product > 1e-100 && product < 1e100) continue;
    logarithm += Math.log(product);
    product = 1;
  }
  gains.last = at / 3 - 1;
  gains.logDeterminant = logarithm + Math.log(product);
}
