import { DeadtimeError } from "@deadtime/core";

/** Throws `invalid-experiment` unless two signals are equally long. */
export function checkPaired(first: ArrayLike<number>, second: ArrayLike<number>): void {
  if (first.length === second.length) return;
  throw new DeadtimeError(
    "invalid-experiment",
    `The two signals have ${first.length} and ${second.length} values.`,
    "Give one value of each per row, with NaN where it is missing.",
  );
}

/** Over the rows that both signals have: their number, the squared error and the squared spread of `measured`. */
function sums(
  measured: ArrayLike<number>,
  simulated: ArrayLike<number>,
): { count: number; error: number; spread: number } {
  checkPaired(measured, simulated);
  let [count, error, origin, sum, square] = [0, 0, 0, 0, 0];
  for (let k = 0; k < measured.length; k++) {
    if (!Number.isFinite(measured[k]) || Number.isNaN(simulated[k])) continue;
    // Measuring from the first value keeps a large offset out of the squares.
    if (count++ === 0) origin = measured[k];
    error += (measured[k] - simulated[k]) ** 2;
    sum += measured[k] - origin;
    square += (measured[k] - origin) ** 2;
  }
  if (count > 0) return { count, error, spread: square - (sum * sum) / count };
  throw new DeadtimeError(
    "too-few-rows",
    "No row has both a measured and a simulated value.",
    "Check that these are the right columns.",
  );
}

/**
 * $100\,(1 - \lVert y - \hat y \rVert / \lVert y - \bar y \rVert)$ over the rows where neither is `NaN`:
 * 100 is perfect, 0 is no better than the mean, and a simulation that overflowed gives `-Infinity`.
 *
 * @throws `constant-output` if the measurement never moves, since there is then nothing to explain.
 * @example
 * ```ts
 * import { fitPercent } from "@deadtime/metrics";
 *
 * console.log(fitPercent([0, 1, NaN, 3, 4], [0.1, 0.9, 2, 3.1, 3.9]));
 * ```
 */
export function fitPercent(measured: ArrayLike<number>, simulated: ArrayLike<number>): number {
  const { error, spread } = sums(measured, simulated);
  if (spread > 0) return 100 * (1 - Math.sqrt(error / spread));
  throw new DeadtimeError(
    "constant-output",
    "The measured output never moves, so it has no fit in percent.",
    "Use a stretch in which it responds, or the mean squared error.",
  );
}

/** The mean of $(y - \hat y)^2$ over the rows where neither is `NaN`. */
export function meanSquaredError(measured: ArrayLike<number>, simulated: ArrayLike<number>): number {
  const { count, error } = sums(measured, simulated);
  return error / count;
}
