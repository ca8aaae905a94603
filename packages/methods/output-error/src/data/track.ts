/**
 * One record at one resolution, free of units: time counts sample periods, each input is its deviation
 * from the level before the record over its range, and the output has zero mean and unit variance.
 */
export interface Track {
  rows: number;
  /** The interval between rows; the typical one if `time` is given. */
  step: number;
  /** The stamps, when they are uneven. */
  time: Float64Array | undefined;
  /** How long after its stamp a row's output stands: a block mean stands at the block's centre. */
  lead: number;
  /** Whether the inputs run straight between stamps, instead of being held. */
  linear: boolean;
  inputs: Float64Array[];
  output: Float64Array;
  /** The samples behind each row, 0 for a row left out; undefined when every row has `weight`. */
  counts: Float64Array | undefined;
  weight: number;
}

/** Every record at one resolution. */
export type Level = Track[];

export function stampOf(track: Track, row: number): number {
  return track.time ? track.time[row] : row * track.step;
}

export function durationOf(track: Track): number {
  return stampOf(track, track.rows - 1);
}

export function stepOf(level: Level): number {
  return Math.min(...level.map((track) => track.step));
}

export function rowsOf(level: Level): number {
  return level.reduce((sum, track) => sum + track.rows, 0);
}

/** Joins one series per track into one, without the rows that are left out. */
export function usedRows(level: Level, series: Float64Array[]): Float64Array {
  if (level.length === 1 && !level[0].counts) return series[0];
  const joined = new Float64Array(rowsOf(level));
  let size = 0;
  level.forEach(({ rows, counts }, i) => {
    const values = series[i];
    for (let k = 0; k < rows; k++) if (!counts || counts[k] > 0) joined[size++] = values[k];
  });
  return joined.subarray(0, size);
}
