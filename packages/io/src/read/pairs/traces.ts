// Signals cut down to a few hundred points on one even grid, so that comparing them costs the same however long the file is.
import { DeadtimeError } from "@deadtime/core";
import { profileOf } from "../cells/profile.js";
import type { Series } from "../series/series.js";
import type { Column, Table } from "../table-types.js";
import { type Axis, axisOf, offsetBetween } from "../time/axis.js";
import { complete, type TimeSource } from "../time/time-source.js";

/** Gives a series on the grid: its first value, and then its mean in each interval. */
export type Tracer = (series: Series) => Float64Array;

/** No more rows than this are read for each point of the grid. */
const ROWS_PER_POINT = 64;

/** The tracer of some series, with at most `most` points. Where they share their rows, the rows are taken as evenly spaced. */
export function createTracer(
  all: readonly Series[],
  times: Map<Table, TimeSource> | undefined,
  most: number,
): Tracer {
  const longest = Math.max(1, ...all.map(({ values }) => values.length));
  const points = Math.min(most, longest);
  let placeOf: Places | undefined;
  const known = new Map<Series, Float64Array>();
  return (series) => {
    placeOf ??= placesByTime(all, times) ?? placesByRow(times);
    if (!known.has(series)) known.set(series, trace(series.values, placeOf(series), points));
    return known.get(series) as Float64Array;
  };
}

/**
 * Two series of one table around a point of their traces, on a grid as fine as their rows allow. Nothing if they have
 * their own stamps, or if the traces are nearly as fine already.
 */
export function zoom(
  pair: Series[],
  point: number,
  points: number,
  times: Map<Table, TimeSource> | undefined,
): Float64Array[] | undefined {
  const { length } = pair[0].values;
  if (length < 2 * points || pair.some(({ table, rows, clock }) => table !== pair[0].table || rows || clock))
    return undefined;
  const placeOf = placesByRow(times)(pair[0]);
  const share = (point - 1) / points;
  const middle = Math.round(length * (placeOf(0) < 0.5 ? share : 1 - share));
  const half = Math.ceil(Math.max(points / 2, (2 * length) / points));
  return pair.map((series) => {
    const values = series.values.subarray(Math.max(0, middle - half), middle + half);
    return trace(values, placesByRow(times)({ ...series, values }), points);
  });
}

/** How far through the record a series' value lies, from 0 to 1. */
type Places = (series: Series) => (index: number) => number;

function placesByRow(times: Map<Table, TimeSource> | undefined): Places {
  return ({ table, values: { length } }) => {
    const source = times?.get(table);
    const clock = source && "column" in source ? profileOf(source.column) : undefined;
    return clock && clock.falls > clock.rises
      ? (k) => (length - 0.5 - k) / length
      : (k) => (k + 0.5) / length;
  };
}

/** The places of series that have their own stamps; nothing if they have none, or if those cannot be read. */
function placesByTime(all: readonly Series[], times: Map<Table, TimeSource> | undefined): Places | undefined {
  if (!times || all.every(({ table, rows, clock }) => table === all[0].table && !rows && !clock))
    return undefined;
  const keyOf = ({ clock, table }: Series): Column | Table => clock ?? table;
  const axes = new Map<Column | Table, Axis & { offset: number }>();
  try {
    for (const series of all) {
      const { table, clock } = series;
      const source = clock ? complete(table.columns, clock, true) : times.get(table);
      if (!source) return undefined;
      if (axes.has(keyOf(series))) continue;
      const axis = axisOf(table, source, undefined, []);
      const [first = axis] = axes.values();
      axes.set(keyOf(series), { ...axis, offset: offsetBetween(axis, first, []) });
    }
  } catch (error) {
    if (error instanceof DeadtimeError) return undefined;
    throw error;
  }
  const ends = [...axes.values()].flatMap(({ seconds, offset }) => {
    const { min, max } = profileOf({ values: seconds });
    return [min + offset, max + offset].filter(Number.isFinite);
  });
  const [from, to] = [Math.min(...ends), Math.max(...ends)];
  return (series) => {
    const { seconds, offset } = axes.get(keyOf(series)) as Axis & { offset: number };
    const { rows } = series;
    return (k) => (seconds[rows ? rows[k] : k] + offset - from) / (to - from);
  };
}

function trace(values: Float64Array, placeOf: (index: number) => number, points: number): Float64Array {
  const [sums, counts, lasts] = [0, 0, 0].map(() => new Float64Array(points));
  const latest = new Float64Array(points).fill(-Infinity);
  // A column that is mostly empty has too few values to pass over any.
  const stride = Math.ceil(profileOf({ values }).count / (ROWS_PER_POINT * points)) || 1;
  let [earliest, level] = [Infinity, 0];
  for (let k = 0; k < values.length; k += stride) {
    const place = placeOf(k);
    if (!Number.isFinite(values[k] + place)) continue;
    const point = Math.min(points - 1, Math.floor(place * points));
    sums[point] += values[k];
    counts[point]++;
    if (place < earliest) [earliest, level] = [place, values[k]];
    if (place >= latest[point]) {
      latest[point] = place;
      lasts[point] = values[k];
    }
  }
  const result = new Float64Array(points + 1).fill(level);
  for (let point = 0; point < points; point++) {
    result[point + 1] = counts[point] > 0 ? sums[point] / counts[point] : level;
    if (counts[point] > 0) level = lasts[point];
  }
  return result;
}
