/** The largest magnitude among `count` entries, `stride` apart; 0 for none. */
export function largestMagnitude(
  values: ArrayLike<number>,
  start: number = 0,
  count: number = values.length,
  stride: number = 1,
): number {
  let largest = 0;
  for (let i = 0, at = start; i < count; i++, at += stride) {
    const size = Math.abs(values[at]);
    if (size > largest) largest = size;
  }
  return largest;
}

/** A power of two near `size` whose reciprocal is finite. Dividing by it rounds nothing. */
export function binaryUnit(size: number): number {
  return size === 0 ? 1 : 2 ** Math.max(-1022, Math.min(1022, Math.round(Math.log2(size))));
}

/** Multiplies `count` entries by `factor`, in place. */
export function scaleEntries(
  values: Float64Array,
  factor: number,
  start: number = 0,
  count: number = values.length,
): void {
  for (let i = start; i < start + count; i++) values[i] *= factor;
}

/** Scales entries in place so that the largest is near 1, and returns the factor that undoes it. */
export function normalize(values: Float64Array, start: number = 0, count: number = values.length): number {
  const unit = binaryUnit(largestMagnitude(values, start, count));
  scaleEntries(values, 1 / unit, start, count);
  return unit;
}
