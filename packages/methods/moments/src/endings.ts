import { movingAverage, type Series } from "@deadtime/signals";
import { signalMoments } from "./moments.js";
import { fitTails, tailMoments, tailValues, type Tail } from "./tail.js";

/** The size of a response, seen through its noise. */
export interface Envelope {
  /** The largest smoothed $|y|$ from each row on, as a share of `peak`. */
  shares: Float64Array;
  peak: number;
  /** The share that noise alone reaches. */
  floor: number;
  /** The share left at the record's end; 0 if that is within the noise. */
  left: number;
}

/** One way to end the integration, and the moments that it gives. */
export interface Ending {
  end: number;
  moments: number[];
  tail?: Tail;
  /** The share of the area that lies beyond `end`. */
  extrapolated: number;
}

/** The response must have fallen to this share of its peak before its decay can be seen. */
export const DECAYING = 0.7;

/** A ringing response may happen to end near a crossing, so its end is the rows from this share on. */
export const LAST = 0.97;

/** Drift can hide the response well above the noise, so ends at these shares of the peak are tried too. */
const EARLIER = [0.01, 0.04, 0.15, 0.35];

/** They go no higher than this many times what noise or drift is seen to reach, so clean moments stay exact. */
const REACH = 40;

/** Below this share of the peak a tail is rounding. */
const NEGLIGIBLE = 1e-9;

function largestFromEachRow(values: Float64Array, window: number): Float64Array {
  const sizes = movingAverage(values, window).map(Math.abs);
  // The last means are of half as many rows, so they take the value of the last full one.
  const full = Math.max(0, sizes.length - 1 - (window >> 1));
  sizes.fill(sizes[full], full);
  for (let k = full - 1; k >= 0; k--) sizes[k] = Math.max(sizes[k], sizes[k + 1]);
  return sizes;
}

/** Averages a response until noise reaches 3 % of its peak, but over no more than half its pulse's `rows`. */
export function envelopeOf(values: Float64Array, noise: number, rows: number): Envelope {
  const reach = noise * (Math.sqrt(2 * Math.log(values.length)) + 0.5);
  const widest = Math.max(rows / 2, values.length / 100);
  for (let window = 1; ; window = 2 * window + 1) {
    const sizes = largestFromEachRow(values, window);
    const peak = sizes[0];
    const floor = reach / Math.sqrt(window) / peak;
    if (floor > 0.03 && 2 * window + 1 <= widest) continue;
    const last = sizes[Math.floor(LAST * (sizes.length - 1))] / peak;
    return { shares: sizes.map((size) => size / peak), peak, floor, left: last > floor ? last : 0 };
  }
}

/** The moments of all that was recorded. */
export function wholeRecord({ time, values }: Series): Ending {
  return { end: time[time.length - 1], moments: signalMoments(time, values), extrapolated: 0 };
}

/** The ways to end the integration of a response whose pulse ends at `width`, the latest first. */
export function findEndings(response: Series, { shares, floor, left }: Envelope, width: number): Ending[] {
  const { time, values } = response;
  const last = time.length - 1;
  const rowUnder = (share: number): number => {
    const row = shares.findIndex((size, k) => size <= share && time[k] >= width);
    return row < 0 ? last : row;
  };
  const slice = (from: number, to: number): Series => ({
    time: time.subarray(from, to + 1),
    values: values.subarray(from, to + 1),
  });
  const decaying = rowUnder(DECAYING);
  const lowest = Math.min(0.3, Math.max(floor, NEGLIGIBLE));
  const blur = Math.max(lowest, left);
  return [lowest, ...EARLIER.filter((share) => share > 1.5 * blur && share < REACH * blur)].flatMap(
    (share) => {
      const end = rowUnder(share);
      const recorded = wholeRecord(slice(0, end));
      const from = Math.max(decaying, Math.min(rowUnder(10 * Math.max(share, left)), (decaying + end) >> 1));
      const extended = fitTails(slice(from, Math.min(last, 2 * end - from + 2))).map((tail): Ending => {
        const seen = time.subarray(from, end + 1);
        const [all, overlap] = [tailMoments(tail), signalMoments(seen, tailValues(tail, seen))];
        const moments = recorded.moments.map((moment, k) => moment + all[k] - overlap[k]);
        return {
          end: recorded.end,
          moments,
          tail,
          extrapolated: Math.abs((all[0] - overlap[0]) / moments[0]),
        };
      });
      return extended.length > 0 && left > 0 ? extended : [...extended, recorded];
    },
  );
}
