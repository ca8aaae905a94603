import type { Column } from "../table-types.js";
import { listOf, quote, short } from "../text.js";
import { formatStamp } from "./stamp.js";

/** How a column's values move from one row to the next, passing over missing ones. */
export interface Profile {
  /** The values that are present. */
  count: number;
  /** The least of them. */
  min: number;
  /** The greatest of them. */
  max: number;
  /** The moves up. */
  rises: number;
  /** The moves down. */
  falls: number;
  /** The size of a typical move, weighted by size, as a share of the range. */
  jump: number;
  /** The size of the largest move, as a share of the range. */
  largest: number;
  /** Whether every move is by exactly one, in one direction. */
  counts: boolean;
}

const profiles = new WeakMap<Float64Array, Profile>();

/** Measures a column in one pass. */
export function profileOf({ values }: Pick<Column, "values">): Profile {
  const known = profiles.get(values);
  if (known) return known;
  // Variables that are taken out of an array would be boxed, which makes the loop several times slower.
  let count = 0,
    rises = 0,
    falls = 0,
    ones = 0,
    travel = 0,
    squares = 0,
    largest = 0;
  let min = Infinity,
    max = -Infinity,
    last = NaN;
  for (let k = 0; k < values.length; k++) {
    const value = values[k];
    if (Number.isNaN(value)) continue;
    count++;
    if (value < min) min = value;
    if (value > max) max = value;
    const move = Math.abs(value - last);
    if (move > 0) {
      if (value > last) rises++;
      else falls++;
      if (move === 1) ones++;
      if (move > largest) largest = move;
      travel += move;
      squares += move * move;
    }
    last = value;
  }
  const counts = count > 3 && ones >= 0.95 * (count - 1) && Math.min(rises, falls) === 0;
  const profile = {
    count,
    min,
    max,
    rises,
    falls,
    counts,
    jump: squares / travel / (max - min),
    largest: largest / (max - min),
  };
  profiles.set(values, profile);
  return profile;
}

/** The median of the moves between neighbours, in size, over the first thousand; `NaN` if there is none. */
export function typicalMove(values: Float64Array): number {
  const moves = firstMoves(values).sort();
  return moves[moves.length >> 1] ?? NaN;
}

/** The sizes of the first thousand moves between neighbours. */
export function firstMoves(values: Float64Array): Float64Array {
  const moves: number[] = [];
  for (let k = 1, last = values[0]; k < values.length && moves.length < 1000; k++) {
    if (Math.abs(values[k] - last) > 0) moves.push(Math.abs(values[k] - last));
    if (!Number.isNaN(values[k])) last = values[k];
  }
  return new Float64Array(moves);
}

/** Whether a column holds dates or clock readings. */
export function isStamps({ kind }: Column): boolean {
  return kind === "datetime" || kind === "date" || kind === "clock";
}

/** Whether a column can be an input or an output. */
export function isSignal({ kind }: Column): boolean {
  return kind === "number" || kind === "boolean";
}

/** A column's range, or its first labels, as text. */
export function describeRange(column: Column): string {
  const { count, min, max } = profileOf(column);
  if (column.kind === "text") return listOf(column.labels.map(quote), 3);
  if (count === 0) return "empty";
  const { origin = 0, kind, zoned } = column;
  const write = (value: number): string => {
    if (isSignal(column)) return short(value);
    const text = formatStamp(origin + value, kind === "clock" ? "clock" : zoned ? "zoned" : "local");
    return kind === "date" ? text.slice(0, 10) : text;
  };
  return min === max ? `always ${write(min)}` : `${write(min)} to ${write(max)}`;
}
