import { checkChoice, checkNumber, DeadtimeError, type Hold } from "@deadtime/core";

/** The even stamps $0, T, 2T, \dots$, each computed by one product so that no error builds up. */
export function sampleTimes(count: number, period: number): Float64Array {
  checkNumber("count", count, { integer: true, min: 0, max: 2 ** 30 });
  checkNumber("period", period, { above: 0 });
  const time = new Float64Array(count);
  for (let k = 0; k < count; k++) time[k] = k * period;
  return time;
}

/** Throws `invalid-time` unless the stamps are finite and never go back. */
export function checkTime(time: ArrayLike<number>): void {
  for (let k = 0; k < time.length; k++) {
    if (Number.isFinite(time[k]) && (k === 0 || time[k] >= time[k - 1])) continue;
    throw new DeadtimeError(
      "invalid-time",
      `Time is ${time[k]} at row ${k + 1}.`,
      "Give finite stamps in rising order.",
    );
  }
}

/** Checks the stamps, and that there is one value for each and at least one. */
export function checkSeries(time: ArrayLike<number>, values: ArrayLike<number>): void {
  if (time.length !== values.length || time.length === 0) {
    throw new DeadtimeError(
      "invalid-option",
      `There are ${values.length} values for ${time.length} time stamps.`,
      "Give one value per stamp, and at least one.",
    );
  }
  checkTime(time);
}

/** Whether `hold` asks for straight lines between samples, as it does by default. */
export function isLinear(hold: Hold = "linear"): boolean {
  return checkChoice("hold", hold, ["constant", "linear"]) === "linear";
}

/** Instants closer than this differ only by rounding. */
export function timeSlack(time: ArrayLike<number>): number {
  const last = time.length - 1;
  if (last < 1) return 0;
  const size = Math.max(Math.abs(time[0]), Math.abs(time[last]));
  return (1e-7 * (time[last] - time[0])) / last + 2 * Number.EPSILON * size;
}

/** The last row stamped at or before `instant`; 0 if there is none. */
export function rowAt(time: ArrayLike<number>, instant: number): number {
  let low = 0;
  let high = time.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >>> 1;
    if (time[middle] <= instant) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The straight line from `row` to the next at `instant`, level beyond the record's ends. */
export function interpolate(
  time: ArrayLike<number>,
  values: ArrayLike<number>,
  row: number,
  instant: number,
): number {
  if (row === time.length - 1 || instant <= time[row]) return values[row];
  return (
    values[row] + ((values[row + 1] - values[row]) * (instant - time[row])) / (time[row + 1] - time[row])
  );
}
