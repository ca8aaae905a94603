import type { Gap, Sampling } from "../experiment-types.js";
import { counted, short } from "../text.js";

/** An interval of more than this many periods is a gap. */
const GAP = 5;

/** Measures the spacing of stamps that never go back. There is nothing to measure if they never advance. */
export function measureSampling(time: Float64Array): Sampling | undefined {
  let [count, shortest, longest] = [0, Infinity, 0];
  for (let k = 1; k < time.length; k++) {
    const interval = time[k] - time[k - 1];
    if (interval === 0) continue;
    count++;
    if (interval < shortest) shortest = interval;
    if (interval > longest) longest = interval;
  }
  if (count === 0) return undefined;
  const [from, to] = [time[0], time[time.length - 1]];
  const even = longest - shortest <= 1e-3 * shortest + 4 * Number.EPSILON * Math.abs(to);
  const period = even ? (to - from) / count : medianInterval(time, count);
  const gaps: Gap[] = [];
  let gapCount = 0;
  for (let k = 1; !even && k < time.length; k++) {
    if (time[k] - time[k - 1] > GAP * period && gapCount++ < 20)
      gaps.push({ from: time[k - 1], to: time[k] });
  }
  return { from, to, period, shortest, longest, even, repeated: time.length - 1 - count, gapCount, gaps };
}

/** The median of the `count` intervals above zero, which sort after the others. */
function medianInterval(time: Float64Array, count: number): number {
  const intervals = new Float64Array(time.length - 1);
  for (let k = 0; k < intervals.length; k++) intervals[k] = time[k + 1] - time[k];
  return intervals.sort()[intervals.length - count + (count >> 1)];
}

/** The sentence about a record's gaps, if it has any. `local` dates may have skipped an hour. */
export function gapNotes(sampling: Sampling | undefined, local: boolean): string[] {
  if (!sampling?.gapCount) return [];
  const { gapCount, gaps, longest, period } = sampling;
  const hour = local && gaps.some(({ from, to }) => Math.abs(to - from - 3600 - period) <= period);
  return [
    `The record has ${counted(gapCount, "gap")} of up to ${short(longest)} s, the first after ${short(gaps[0].from, 10)} s; inputs hold across a gap.` +
      (hour ? " One is exactly an hour: if daylight saving began there, pass --dt." : ""),
  ];
}

/** Whether a note is that of {@link gapNotes}. */
export function isGapNote(note: string): boolean {
  return note.includes("; inputs hold across a gap.");
}
