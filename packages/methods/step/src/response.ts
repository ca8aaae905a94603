import { DeadtimeError, type TransferFunction } from "@deadtime/core";
import { blockMeans, mean, movingAverage, restLevel, type Series } from "@deadtime/signals";

/** $K e^{-Ls}/(Ts+1)$. */
export interface Lag {
  K: number;
  T: number;
  L: number;
}

/** The least and the greatest delay. */
export type Bounds = [min: number, max: number];

/** The response to a unit step at time 0, starting from the point (0, 0). */
export interface Response extends Series {
  /** The standard deviation of its noise. */
  noise: number;
}

/** A response cut a little after it has settled, with the level at which the whole record ends. */
export interface Transient extends Response {
  final: number;
}

/** The papers' records last five times $T + L$. A longer tail adds only noise and drift to the integrals. */
const HORIZON = 7;

/** More rows than this add nothing that their block means lack. */
const MAX_ROWS = 20000;

export const ONE_LAG = 1 - Math.exp(-1);

export function refuse(reason: string, remedy: string = "Use --method output-error."): never {
  throw new DeadtimeError("not-applicable", reason, remedy);
}

export function toModel({ K, T, L }: Lag): TransferFunction {
  return { numerator: [K], denominator: [T, 1], delay: L };
}

export function clamp(value: number, [min, max]: Bounds): number {
  return Math.min(max, Math.max(min, value));
}

/** The response as at most `rows` block means after its first point. */
export function thin({ time, values, noise }: Response, rows: number): Response {
  const size = Math.ceil((time.length - 1) / rows);
  const means = (x: Float64Array): Float64Array => Float64Array.of(0, ...blockMeans(x.subarray(1), size));
  return size > 1
    ? { time: means(time), values: means(values), noise: noise / Math.sqrt(size) }
    : { time, values, noise };
}

/** The response as a share of `final`, averaged until its noise is 2 %. */
export function progress({ values, noise }: Response, final: number): Float64Array {
  const window = Math.min(values.length / 10, (noise / final / 0.02) ** 2);
  return movingAverage(values, Math.max(1, Math.floor(window))).map((value) => value / final);
}

/** When the response reaches a share of its final level: the time spent below it, which noise does not bias. */
export function timeToReach(time: Float64Array, shares: Float64Array, share: number): number {
  const done = shares.findIndex((value) => value >= (1 + share) / 2);
  let below = 0;
  for (let k = 1; k <= (done < 0 ? time.length - 1 : done); k++) {
    const low = Math.min(shares[k - 1], shares[k]);
    const high = Math.max(shares[k - 1], shares[k]);
    if (low < share) below += (time[k] - time[k - 1]) * (high <= share ? 1 : (share - low) / (high - low));
  }
  return below;
}

/** How far the response moves from its last eighth but one to its last, beyond noise, as a share of `final`. */
export function lastRise({ values, noise }: Response, final: number): number {
  const rows = Math.ceil(values.length / 8);
  const rise = Math.abs(mean(values.subarray(-rows)) - mean(values.subarray(-2 * rows, -rows)));
  return Math.min(1, (rise - 3 * noise * Math.sqrt(2 / rows)) / Math.abs(final));
}

/** Finds the final level, and leaves out the part of a long record in which nothing more happens. */
export function findTransient(response: Response): Transient {
  const { time, values, noise } = response;
  const final = restLevel(time, values, { noise }).level;
  if (final === 0) refuse("The output ends where it began, so the step has no lasting effect.");
  const shares = progress(response, final);
  const astray = shares.findLastIndex((share) => Math.abs(share - 1) > 0.15);
  const end = Math.max(HORIZON * timeToReach(time, shares, ONE_LAG), 2 * time[astray] || 0);
  const past = time.findIndex((t) => t > end);
  const rows = past < 0 ? time.length : Math.max(past, 12);
  return {
    ...thin({ time: time.subarray(0, rows), values: values.subarray(0, rows), noise }, MAX_ROWS),
    final,
  };
}
