import { checkNumber, type Hold } from "@deadtime/core";
import { checkSeries, interpolate, isLinear, rowAt, timeSlack } from "./time.js";

/** Options of {@link resample}. */
export interface ResampleOptions {
  /** The signal between samples. Default: `linear`. */
  hold?: Hold;
}

/**
 * The signal at other instants, given in any order. It is level beyond the record's ends, and at a
 * repeated stamp the last value counts. Nothing is filtered: to thin a noisy signal use {@link blockMeans}.
 *
 * @example
 * ```ts
 * import { resample } from "@deadtime/signals";
 *
 * console.log(resample([0, 1, 3], [0, 2, 6], [0.5, 2, 9])); // 1, 4, 6
 * ```
 */
export function resample(
  time: ArrayLike<number>,
  values: ArrayLike<number>,
  newTime: ArrayLike<number>,
  options: ResampleOptions = {},
): Float64Array {
  checkSeries(time, values);
  const linear = isLinear(options.hold);
  const slack = linear ? 0 : timeSlack(time);
  const result = new Float64Array(newTime.length);
  const last = time.length - 1;
  let row = 0;
  for (let k = 0; k < result.length; k++) {
    const t = newTime[k] + slack;
    if (!Number.isFinite(t)) checkNumber(`newTime[${k}]`, t);
    if (t < time[row] || (row + 8 <= last && time[row + 8] <= t)) row = rowAt(time, t);
    while (row < last && time[row + 1] <= t) row++;
    result[k] = linear ? interpolate(time, values, row, t) : values[row];
  }
  return result;
}

/** The mean of each `size` samples in turn, skipping `NaN`. The last block may be short; an empty one is `NaN`. */
export function blockMeans(values: ArrayLike<number>, size: number): Float64Array {
  checkNumber("size", size, { integer: true, min: 1 });
  const result = new Float64Array(Math.ceil(values.length / size));
  for (let block = 0; block < result.length; block++) {
    const end = Math.min(values.length, (block + 1) * size);
    let sum = 0;
    let count = 0;
    for (let k = block * size; k < end; k++) {
      if (Number.isNaN(values[k])) continue;
      sum += values[k];
      count++;
    }
    result[block] = sum / count;
  }
  return result;
}

/**
 * The rows that a plot needs, rising: both ends, and in each of `buckets` equal stretches the
 * least value, the greatest, and the first `NaN`, so that spikes and gaps both show.
 *
 * @example
 * ```ts
 * import { envelopeIndices } from "@deadtime/signals";
 *
 * console.log(envelopeIndices([1, 2, 9, 2, 1, 0, 1, 1], 1)); // 0, 2, 5, 7
 * ```
 */
export function envelopeIndices(values: ArrayLike<number>, buckets: number): Uint32Array {
  const n = values.length;
  const count = Math.min(n, checkNumber("buckets", buckets, { integer: true, min: 1 }));
  const rows = new Set<number>(n > 0 ? [0, n - 1] : []);
  for (let bucket = 0; bucket < count; bucket++) {
    const end = Math.floor(((bucket + 1) * n) / count);
    let low = -1;
    let high = -1;
    let gap = -1;
    for (let k = Math.floor((bucket * n) / count); k < end; k++) {
      if (Number.isNaN(values[k])) {
        if (gap < 0) gap = k;
        continue;
      }
      if (low < 0 || values[k] < values[low]) low = k;
      if (high < 0 || values[k] >= values[high]) high = k;
    }
    rows.add(low).add(high).add(gap);
  }
  rows.delete(-1);
  return Uint32Array.from(rows).sort();
}
