import type { Buffers } from "./buffers.js";
import { rescaled } from "./series.js";

/** When a series was sampled, and how many samples stand behind each row. Time counts sample periods. */
export interface Sampling {
  rows: number;
  /** The interval between rows; the typical one if `time` is given. */
  step: number;
  /** The stamps, when they are uneven. */
  time: Float64Array | undefined;
  /** How long after its stamp a row's output stands: a block mean stands at the block's centre. */
  lead: number;
  /** The samples behind each row, 0 for a row left out; undefined when every row has `weight`. */
  counts: Float64Array | undefined;
  weight: number;
  /** The Kalman filter's gains for the last wander that these rows were weighed under. */
  gains?: Gains[];
}

/** What the Kalman filter of one wander does at each used row. */
export interface Gains {
  rate: number;
  ratio: number;
  /** Three per row: the wander's decay since the row before, the gain, and the innovation's inverse deviation. */
  values: Float64Array;
  /** The last row in `values`. On even rows the gain settles, and that row's serves for all that follow. */
  last: number;
  logDeterminant: number;
}

/**
 * One record at one resolution, free of units: each input is its deviation from the level before the
 * record over its range, and the output has zero mean and unit variance.
 */
export interface Track extends Sampling {
  /** Which of the records this is. */
  record: number;
  /** Whether the inputs run straight between stamps, instead of being held. */
  linear: boolean;
  inputs: Float64Array[];
  /** Per input: the level that was taken off it, over its range. */
  levels: number[];
  output: Float64Array;
  /** The rows that these are block means of. */
  fine?: Track;
  /** A unit step at the first row, made when first needed. */
  ones?: Float64Array;
  /** What actuators are run on, likewise. */
  commands?: CommandSeries[];
  buffers: Buffers;
}

/** The values of an input, with their stamps if those are uneven, and their rows if some were left out. */
export interface CommandSeries {
  values: Float64Array;
  time: Float64Array | undefined;
  rows?: Int32Array;
  /** Room for an actuator's position at each. */
  work: Float64Array;
}

/** Every record at one resolution. */
export type Level = Track[];

export function stampOf(track: Sampling, row: number): number {
  return track.time ? track.time[row] : row * track.step;
}

export function durationOf(track: Sampling): number {
  return stampOf(track, track.rows - 1);
}

export function stepOf(level: Level): number {
  return Math.min(...level.map((track) => track.step));
}

export function rowsOf(level: Sampling[]): number {
  return level.reduce((sum, track) => sum + track.rows, 0);
}

/** Joins one series per track into one, without the rows that are left out. */
export function usedRows(level: Sampling[], series: Float64Array[]): Float64Array {
  if (level.length === 1 && !level[0].counts) return series[0];
  const joined = new Float64Array(rowsOf(level));
  let size = 0;
  level.forEach(({ rows, counts }, i) => {
    const values = series[i];
    for (let k = 0; k < rows; k++) if (!counts || counts[k] > 0) joined[size++] = values[k];
  });
  return joined.subarray(0, size);
}

/** The used rows of the records' outputs, or of one of their inputs. */
export function usedSignal(level: Level, input?: number): Float64Array {
  return usedRows(
    level,
    level.map((track) => (input === undefined ? track.output : track.inputs[input])),
  );
}

/** The rows from `first` up to `end`, with time counted from the first of them. */
export function windowOf(track: Track, first: number, end: number): Track {
  const { time } = track;
  return {
    ...track,
    rows: end - first,
    time: time && rescaled(time.subarray(first, end), time[first]),
    inputs: track.inputs.map((u) => u.subarray(first, end)),
    output: track.output.subarray(first, end),
    counts: track.counts?.subarray(first, end),
    gains: undefined,
    ones: undefined,
    commands: undefined,
  };
}
