import { movingAverage } from "@deadtime/signals";
import { clamp, ONE_LAG, progress, timeToReach, type Bounds, type Lag, type Transient } from "./response.js";

/** The steepest chord is widened until noise is this share of its rise, or it rises this share of the response. */
const SLOPE_ERROR = 0.03;
const MAX_RISE = 0.25;

/**
 * $L$ is where the steepest tangent meets the baseline, and $T$ runs from there to the 63 % point.
 * The tangent is the chord between the means of two neighbouring stretches, as short as the noise allows.
 */
export function tangent(transient: Transient, delays: Bounds): Lag {
  const { time, values, final, noise } = transient;
  const shares = progress(transient, final);
  const latest = timeToReach(time, shares, 0.9);
  let foot = 0;
  for (let width = 1; 4 * width < time.length; width += 2 * Math.ceil(width / 4)) {
    const t = movingAverage(time, width);
    const y = movingAverage(values, width);
    let steepest = 0;
    let rise = 0;
    for (let k = 0; k + width < t.length && t[k] <= latest; k++) {
      const change = (y[k + width] - y[k]) / final;
      const slope = change / (t[k + width] - t[k]);
      if (!(slope > steepest && slope < Infinity)) continue;
      [steepest, rise, foot] = [slope, change, t[k] - y[k] / final / slope];
    }
    const error = Math.abs(noise / final) * Math.sqrt(2 / width);
    if (error <= SLOPE_ERROR * rise || (rise > MAX_RISE && error <= 3 * SLOPE_ERROR * rise)) break;
  }
  const L = clamp(foot, delays);
  return { K: final, T: timeToReach(time, shares, ONE_LAG) - L, L };
}
