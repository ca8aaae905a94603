// Heuristics that tell from its values which part a signal plays.
import { firstMoves, profileOf, typicalMove } from "../cells/profile.js";
import type { Series } from "../series/series.js";
import { isEpoch } from "../time/time-scale.js";

/** Whether a signal rests between large moves, or makes one move that spans most of its range. */
export function steps(series: Series): boolean {
  const { count, rises, falls, jump, largest } = profileOf(series);
  if (rises + falls <= 0.7 * count && (jump >= 0.99 || (rises + falls <= count / 4 && jump >= 0.15)))
    return true;
  return (
    rises + falls > count / 4 &&
    largest > 0.7 &&
    jump < 0.6 &&
    hasTwoPlateaus(series.values, profileOf(series))
  );
}

/** Whether a measured signal spends nearly all its time, and some of it at each, near its two extremes. */
function hasTwoPlateaus(
  values: Float64Array,
  { min, max, count }: { min: number; max: number; count: number },
): boolean {
  const band = (max - min) / 5;
  const low = values.reduce((sum, value) => sum + Number(value < min + band), 0);
  const high = values.reduce((sum, value) => sum + Number(value > max - band), 0);
  return low + high > 0.99 * count && Math.min(low, high) > 0.02 * count;
}

/**
 * Whether one signal makes a sudden move that the other does not, as a controller's output does at a change of set
 * point. The largest move of Gaussian noise is about six times its median, so ten is no noise.
 */
export function kicks(series: Series, other: Series): boolean {
  const { min, max, largest } = profileOf(series);
  return largest > 2 * profileOf(other).largest && largest * (max - min) > 10 * typicalMove(series.values);
}

/** Whether two signals nearly always move against each other within a row, as a controller does with its measurement. */
export function oppose({ values: a }: Series, { values: b }: Series): boolean {
  let [against, along] = [0, 0];
  for (let k = 1; k < a.length && a.length === b.length; k++) {
    const product = (a[k] - a[k - 1]) * (b[k] - b[k - 1]);
    if (product < 0) against++;
    else if (product > 0) along++;
  }
  return against >= 20 && against > 5 * along;
}

/** Whether a signal runs one way in nearly every row, and at a steadier pace than a measured one would. */
export function ramps(series: Series): boolean {
  const { count, rises, falls } = profileOf(series);
  if (count < 20 || Math.max(rises, falls) < 0.95 * (count - 1)) return false;
  const [moves, usual] = [firstMoves(series.values), typicalMove(series.values)];
  return moves.filter((move) => Math.abs(move - usual) <= usual / 10).length >= 0.95 * moves.length;
}

/** Whether a signal is a clock or a counter, whatever its name: it rises in nearly every row, at a steady pace or as epoch time. */
export function ticks(series: Series): boolean {
  const { count, rises, counts } = profileOf(series);
  return counts || (count >= 20 && rises >= 0.95 * (count - 1) && (isEpoch(series) || ramps(series)));
}

/**
 * Whether one trace follows another as a loop follows its set point: in the same unit, and to within a thirtieth of its
 * own range for a third of the time. The time at zero does not count, since signals in any unit agree there.
 */
export function follows(measured: Float64Array, target: Float64Array): boolean {
  const band = (Math.max(...measured) - Math.min(...measured)) / 30;
  let [away, close] = [0, 0];
  for (let k = 0; k < target.length; k++) {
    if (Math.abs(target[k]) <= 3 * band) continue;
    away++;
    if (Math.abs(measured[k] - target[k]) <= band) close++;
  }
  return close >= Math.max(away / 3, target.length / 10);
}
