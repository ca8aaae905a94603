import { DeadtimeError } from "@deadtime/core";
import {
  blockMeans,
  mean,
  movingAverage,
  restLevel,
  standardDeviation,
  type Series,
} from "@deadtime/signals";

/** A jump of the input. */
export interface Edge {
  time: number;
  size: number;
}

/**
 * A response in the units that the method works in: time is 0 at the input's first edge and 1 at its
 * second, and that first edge has size 1.
 */
export interface Frame extends Series {
  edges: Edge[];
  /** The standard deviation of the output's noise. */
  noise: number;
}

/** Thinning keeps at least this many rows of the first pulse, as long as there are at most so many in all. */
const PULSE_ROWS = 20;
const MOST_ROWS = 5;

const ROUNDING = 1e-9;

export function refuse(reason: string, remedy: string = "Use --method output-error."): never {
  throw new DeadtimeError("not-applicable", reason, remedy);
}

/** The first row at or after an instant; the number of rows if there is none. */
export function rowFrom(time: Float64Array, instant: number): number {
  let row = 0;
  while (row < time.length && time[row] < instant - ROUNDING) row++;
  return row;
}

/** The first row after an instant. */
export function rowAfter(time: Float64Array, instant: number): number {
  return rowFrom(time, instant + 2 * ROUNDING);
}

/** When the input is back on its baseline. */
export function widthOf({ edges }: Frame): number {
  return edges[edges.length - 1].time;
}

/** The frame as about `rows` block means. */
export function thin(frame: Frame, rows: number): Frame {
  const { time, values, noise } = frame;
  const finest = Math.floor((rowFrom(time, 1) - rowFrom(time, 0)) / PULSE_ROWS);
  const size = Math.max(
    Math.ceil(time.length / (MOST_ROWS * rows)),
    Math.min(Math.ceil(time.length / rows), finest),
  );
  if (size <= 1) return frame;
  const means = (x: Float64Array): Float64Array =>
    blockMeans(x.subarray(0, x.length - (x.length % size)), size);
  return { ...frame, time: means(time), values: means(values), noise: noise / Math.sqrt(size) };
}

/** What can be read off a response without a model. */
export interface Outline {
  /** The frame without the long stretches before and after in which nothing happens. */
  active: Frame;
  /** When the output has left its first level, and when it is furthest from its last. */
  onset: number;
  peak: number;
  /** Whether it keeps its first level for a while. */
  still: boolean;
  /** Whether it ends about as far from its first level as it ever gets. */
  stays: boolean;
}

/** Finds the part of the record that holds the response, and the instants that hint at the delay. */
export function outlineOf(frame: Frame): Outline {
  const { time, values, noise } = frame;
  const first = Math.min(rowFrom(time, 0), time.length - 1);
  const before = restLevel(time, values, { at: 0, noise });
  const rest = before.level;
  const final = restLevel(time, values, { noise }).level;
  const wanted = (noise / standardDeviation(values) / 0.02) ** 2;
  const window = Math.max(1, Math.floor(Math.min(wanted, (rowFrom(time, 1) - first) / 4)));
  const y = movingAverage(values, window).subarray(first);
  const t = time.subarray(first);
  const furthest = (level: number): number =>
    y.reduce((row, value, k) => (Math.abs(value - level) > Math.abs(y[row] - level) ? k : row), 0);
  const reach = Math.abs(y[furthest(rest)] - rest);
  const band = Math.max(0.01 * reach, (5 * noise) / Math.sqrt(window));
  const full = y.subarray(0, y.length - window);
  const done = t[full.findLastIndex((value) => Math.abs(value - final) > band)] ?? 0;
  const onset = t[y.findIndex((value) => Math.abs(value - rest) > band)] ?? 0;
  const horizon = 2.5 * Math.max(done, widthOf(frame));
  const level =
    mean(values.subarray(0, before.to).map((value) => (value - rest) ** 2)) <
    (0.02 * reach) ** 2 + 1.5 * noise ** 2;
  const opening = mean(values.subarray(0, window)) - rest;
  const quiet = level && Math.abs(opening) <= band;
  const [from, to] = [quiet ? rowFrom(time, -horizon / 4) : 0, rowFrom(time, horizon)];
  return {
    active: { ...frame, time: time.subarray(from, to), values: values.subarray(from, to) },
    onset,
    still: quiet && onset - time[0] > 0.05,
    peak: t[furthest(final)],
    stays: Math.abs(final - rest) > 0.7 * reach || widthOf(frame) > 1,
  };
}
