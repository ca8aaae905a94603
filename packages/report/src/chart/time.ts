import { timeUnit } from "../units.js";
import type { Chart } from "./types.js";

/** A horizontal axis in the unit that suits the span. Stamps far from zero, such as dates, count from the first. */
export function timeAxis(
  time: ArrayLike<number>,
  name: string = "Time",
  after: string = "",
): Pick<Chart, "label" | "origin" | "unit"> {
  const [first, last] = [time[0], time[time.length - 1]];
  const origin = Math.abs(first) > 20 * (last - first) ? first : 0;
  const unit = timeUnit(last - first);
  return {
    label: `${name} (${unit.name}) ${origin === 0 ? after : "since the first row"}`.trim(),
    origin,
    unit: unit.seconds,
  };
}
