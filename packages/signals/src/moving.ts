import { checkNumber } from "@deadtime/core";
import { mean } from "./statistics.js";

function halfWidth(window: number, length: number): number {
  return Math.min(length, Math.floor(checkNumber("window", window, { integer: true, min: 1 }) / 2));
}

/**
 * The mean of the `window` samples centred on each; an even window is widened by one. The window
 * is cut short at the ends and skips values that are not finite; if it is empty the result is `NaN`.
 */
export function movingAverage(values: ArrayLike<number>, window: number): Float64Array {
  const n = values.length;
  const half = halfWidth(window, n);
  const result = new Float64Array(n);
  const centre = mean(values);
  const origin = Number.isFinite(centre) ? centre : 0;
  let sum = 0;
  let count = 0;
  for (let k = -half; k < n; k++) {
    if (k + half < n && Number.isFinite(values[k + half])) {
      sum += values[k + half] - origin;
      count++;
    }
    if (k > half && Number.isFinite(values[k - half - 1])) {
      sum -= values[k - half - 1] - origin;
      count--;
    }
    if (k >= 0) result[k] = count > 0 ? origin + sum / count : NaN;
  }
  return result;
}

/**
 * The median over the same windows as {@link movingAverage}. It removes spikes and keeps edges.
 *
 * @example
 * ```ts
 * import { movingMedian } from "@deadtime/signals";
 *
 * console.log(movingMedian([0, 0, 9, 0, 0, 1, 1, 1], 3)); // 0, 0, 0, 0, 0, 1, 1, 1
 * ```
 */
export function movingMedian(values: ArrayLike<number>, window: number): Float64Array {
  const n = values.length;
  const half = halfWidth(window, n);
  const result = new Float64Array(n);
  const sorted = new Float64Array(2 * half + 1);
  let count = 0;
  for (let k = -half; k < n; k++) {
    if (k > half && Number.isFinite(values[k - half - 1])) {
      const place = lowerBound(sorted, count, values[k - half - 1]);
      sorted.copyWithin(place, place + 1, count--);
    }
    if (k + half < n && Number.isFinite(values[k + half])) {
      const place = lowerBound(sorted, count, values[k + half]);
      sorted.copyWithin(place + 1, place, count++);
      sorted[place] = values[k + half];
    }
    if (k >= 0) result[k] = count > 0 ? (sorted[(count - 1) >> 1] + sorted[count >> 1]) / 2 : NaN;
  }
  return result;
}

function lowerBound(sorted: Float64Array, count: number, value: number): number {
  let low = 0;
  for (let high = count; low < high;) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
