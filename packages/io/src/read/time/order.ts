import { DeadtimeError } from "@deadtime/core";
import { profileOf, typicalMove } from "../cells/profile.js";
import { listOf } from "../text.js";

/** Time may step back by this many samples, with a twentieth of one to spare for jitter. As far forward is not yet a gap. */
const SAMPLES = 5.05;

/** With fewer stamps than this, or steps back at over a tenth of them, there is no sample period to go by. */
const FEWEST_STAMPS = 20;

/** A clock's stamps, for some rows of a table. */
export interface Stamps {
  /** The time column's name, quoted. */
  name: string;
  /** Each row's time; `NaN` where it has none. */
  seconds: Float64Array;
  /** Whether the clock may change with daylight saving. */
  local: boolean;
  /** The line on which a row stands. */
  lineOf(row: number): number;
  /** A time as the file writes it. */
  show(seconds: number): string;
}

/** Stamps that never go back. */
export interface Ordered {
  /** A new array of them. */
  time: Float64Array;
  /** The row of each; absent if that is every row, as it stands. */
  order?: Uint32Array;
  /** Whether rows beyond a jump of the clock were left out. */
  cut?: boolean;
}

/** The values at some indices, or at all, as a new array. */
export function gather(values: Float64Array, indices: Uint32Array | undefined): Float64Array {
  if (!indices) return values.slice();
  const picked = new Float64Array(indices.length);
  for (let k = 0; k < indices.length; k++) picked[k] = values[indices[k]];
  return picked;
}

/** The stamp of the oldest row, whichever way the rows run. */
export function firstStamp(seconds: Float64Array): number {
  const { rises, falls } = profileOf({ values: seconds });
  return (falls > rises ? seconds.findLast(Number.isFinite) : seconds.find(Number.isFinite)) ?? 0;
}

/**
 * Puts the rows that have a stamp oldest first, and mends steps back of a few samples. A larger jump back is an
 * error, unless `window` lies on one side of it.
 */
export function orderStamps(stamps: Stamps, window: [from: number, to: number], notes: string[]): Ordered {
  const { name, seconds, lineOf, show } = stamps;
  const { count, rises, falls } = profileOf({ values: seconds });
  if (count === seconds.length && falls === 0) return { time: seconds.slice() };
  const order = new Uint32Array(count);
  for (let k = 0, at = 0; k < seconds.length; k++) if (!Number.isNaN(seconds[k])) order[at++] = k;
  if (falls > rises) {
    order.reverse();
    notes.push("The rows run newest first, and were reversed.");
  }
  const time = gather(seconds, order);
  const period = count >= FEWEST_STAMPS && Math.min(rises, falls) <= count / 10 ? typicalMove(time) : 0;
  const { mended, jumps } = mendSteps(time, order, period);
  if (mended.length > 0)
    notes.push(
      `Time in ${name} steps back by five samples or less (line ${listOf(mended.map(lineOf), 3)}); those rows were kept, in order of time.`,
    );
  if (jumps.length === 0) return { time, order };

  const stretch = stretchFor(time, jumps, window);
  if (stretch) {
    const lines = [order[stretch[0]], order[stretch[1] - 1]].map(lineOf).sort((a, b) => a - b);
    notes.push(
      `Time in ${name} jumps back, so only lines ${lines.join(" to ")} were read: they hold the stretch that was asked for.`,
    );
    return { time: time.subarray(...stretch), order: order.subarray(...stretch), cut: true };
  }
  const [k] = jumps;
  const hour = stamps.local && Math.abs(time[k - 1] - time[k] - 3300) <= 300;
  const stacked = Math.abs(lineOf(order[k]) - lineOf(order[k - 1])) > 1 && time[k] <= time[0];
  const likeness = hour
    ? ", as when daylight saving ends"
    : stacked
      ? ", as where a second table or run begins"
      : "";
  throw new DeadtimeError(
    "time-goes-back",
    `Time in ${name} goes back from ${show(time[k - 1])} to ${show(time[k])} at line ${lineOf(order[k])}${likeness}.`,
    "Keep the rows on one side of that line, or choose them with --from and --to; or, if the sampling is even and only the clock is wrong, pass --dt SECONDS.",
  );
}

/** Mends small steps back in place. Returns their rows, and the indices at which time jumps further. */
function mendSteps(
  time: Float64Array,
  order: Uint32Array,
  period: number,
): { mended: number[]; jumps: number[] } {
  const [mended, jumps]: number[][] = [[], []];
  for (let k = 1; k < time.length; k++) {
    const back = time[k - 1] - time[k];
    if (back <= 0) continue;
    if (!(back <= SAMPLES * period)) {
      jumps.push(k);
      continue;
    }
    mended.push(order[k]);
    // A stamp that fills a hole came late, and takes its place. Any other is the clock's slip, and its row stays.
    const [stamp, row] = [time[k], order[k]];
    let place = k - 1;
    while (place > Math.max(jumps.at(-1) ?? 0, k - 4 * SAMPLES) && time[place - 1] > stamp) place--;
    const late = time[place] - stamp > period / 2 && !(stamp - time[place - 1] < period / 2);
    if (late) {
      time.copyWithin(place + 1, place, k);
      order.copyWithin(place + 1, place, k);
      [time[place], order[place]] = [stamp, row];
    } else time[k] = time[k - 1];
  }
  return { mended, jumps };
}

/** The stretch between jumps that holds the window. Others may repeat under half of it, but must add nothing. */
function stretchFor(
  time: Float64Array,
  jumps: number[],
  [from, to]: [number, number],
): [number, number] | undefined {
  if (from === -Infinity && to === Infinity) return undefined;
  const [best, ...others] = [0, ...jumps]
    .map((start, k) => {
      const end = jumps[k] ?? time.length;
      return { start, end, low: Math.max(from, time[start]), high: Math.min(to, time[end - 1]) };
    })
    .filter(({ low, high }) => high > low)
    .sort((a, b) => b.high - b.low - (a.high - a.low));
  const repeats = ({ low, high }: typeof best): boolean =>
    low >= best.low && high <= best.high && high - low < (best.high - best.low) / 2;
  return best && others.every(repeats) ? [best.start, best.end] : undefined;
}
