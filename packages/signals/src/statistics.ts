import { checkNumber } from "@deadtime/core";

/** The standard deviation of a normal variable over its median absolute deviation. */
export const MAD_TO_SD = 1.482602218505602;

/** The mean of the values that are not `NaN`; `NaN` if there is none. */
export function mean(values: ArrayLike<number>): number {
  let origin = 0;
  let sum = 0;
  let count = 0;
  for (let k = 0; k < values.length; k++) {
    if (Number.isNaN(values[k])) continue;
    // Summing about the first value keeps the digits that a large offset would take.
    if (count++ === 0 && Number.isFinite(values[k])) origin = values[k];
    sum += values[k] - origin;
  }
  return origin + sum / count;
}

/** The sample standard deviation (over $n - 1$), skipping `NaN`; 0 for one value and `NaN` for none. */
export function standardDeviation(values: ArrayLike<number>): number {
  const centre = mean(values);
  let sum = 0;
  let count = 0;
  for (let k = 0; k < values.length; k++) {
    if (Number.isNaN(values[k])) continue;
    sum += (values[k] - centre) ** 2;
    count++;
  }
  return count === 0 ? NaN : Math.sqrt(sum / Math.max(1, count - 1));
}

/** The middle of the values that are not `NaN`, in linear time; `NaN` if there is none. */
export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

/**
 * The quantile at `probability`, from 0 to 1, interpolated between ranks as NumPy does by default.
 * It skips `NaN`, and is `NaN` if nothing is left.
 *
 * @example
 * ```ts
 * import { quantile } from "@deadtime/signals";
 *
 * console.log(quantile([4, NaN, 1, 3, 2], 0.25)); // 1.75
 * ```
 */
export function quantile(values: ArrayLike<number>, probability: number): number {
  checkNumber("probability", probability, { min: 0, max: 1 });
  const kept = present(values);
  if (kept.length === 0) return NaN;
  const position = probability * (kept.length - 1);
  const rank = Math.floor(position);
  select(kept, rank);
  if (position === rank) return kept[rank];
  let next = Infinity;
  for (let k = rank + 1; k < kept.length; k++) if (kept[k] < next) next = kept[k];
  return blend(kept[rank], next, position - rank);
}

function blend(a: number, b: number, fraction: number): number {
  return a === b ? a : (1 - fraction) * a + fraction * b;
}

/** A copy without the `NaN`s. */
export function present(values: ArrayLike<number>): Float64Array {
  const kept = new Float64Array(values.length);
  let count = 0;
  for (let k = 0; k < values.length; k++) if (!Number.isNaN(values[k])) kept[count++] = values[k];
  return kept.subarray(0, count);
}

/** The least and the greatest value, skipping `NaN`. */
export function extent(values: ArrayLike<number>): [number, number] {
  let low = Infinity;
  let high = -Infinity;
  for (let k = 0; k < values.length; k++) {
    if (values[k] < low) low = values[k];
    if (values[k] > high) high = values[k];
  }
  return [low, high];
}

/** Hoare's selection. Patterns that defeat its pivot are sorted instead, so it is never quadratic. */
function select(a: Float64Array, rank: number): void {
  let left = 0;
  let right = a.length - 1;
  for (let budget = 8 * a.length; left < right; budget -= right - left) {
    if (budget < 0) {
      a.subarray(left, right + 1).sort();
      return;
    }
    const pivot = Math.max(
      Math.min(a[left], a[right]),
      Math.min(Math.max(a[left], a[right]), a[(left + right) >>> 1]),
    );
    let i = left;
    let j = right;
    while (i <= j) {
      while (a[i] < pivot) i++;
      while (a[j] > pivot) j--;
      if (i > j) break;
      const kept = a[i];
      a[i++] = a[j];
      a[j--] = kept;
    }
    if (j < rank) left = i;
    if (rank < i) right = j;
  }
}
