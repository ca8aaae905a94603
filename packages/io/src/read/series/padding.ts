// Zeros that are no measurements: the end of an array that was never filled, and a clock that had not been set.
import { isSignal, profileOf, typicalMove } from "../cells/profile.js";
import { timeNameRank } from "../names.js";
import type { Column, Table } from "../table-types.js";
import { counted } from "../text.js";

/** A record has at least this many rows before its padding. */
const FILLED = 8;

/** Heuristic: a clock was unset if it leaps from zero by this many of its usual steps. */
const LEAP = 1000;

/** A table with only the rows from `start` up to `end`. */
export function sliceTable(table: Table, start: number, end: number): Table {
  const columns = table.columns.map((column) => ({ ...column, values: column.values.subarray(start, end) }));
  return { ...table, rows: end - start, lines: table.lines.subarray(start, end), columns };
}

/** A table without such zeros, and with a note on those that it had. */
export function withoutPadding(table: Table): Table {
  const [start, end] = table.shape ? [0, table.rows] : [unsetRows(table), filledRows(table)];
  if (end - start === table.rows || end - start < FILLED) return table;
  const notes = [...table.notes];
  if (start > 0)
    notes.push(
      `Left out the first ${counted(start, "row")}, whose time is 0 until the clock leaps to its reading.`,
    );
  if (end < table.rows)
    notes.push(
      `Left out the last ${counted(table.rows - end, "row")}, from line ${table.lines[end]}: every signal drops to exactly 0 there, as in an array that was not filled to its end.`,
    );
  return { ...sliceTable(table, start, end), notes };
}

function isClock(column: Column): boolean {
  const { count, rises } = profileOf(column);
  return timeNameRank(column.name) === 2 || rises === count - 1;
}

/** The rows before every signal is 0 for good, if no plant could have come to rest that way; otherwise all. */
function filledRows({ columns, rows }: Table): number {
  const numbers = columns.filter(
    (column) => isSignal(column) && profileOf(column).max > profileOf(column).min,
  );
  const padded = numbers.filter(({ values }) => values[rows - 1] === 0);
  if (padded.length === 0 || numbers.some((column) => !padded.includes(column) && !isClock(column)))
    return rows;
  const ends = padded.map(({ values }) => values.findLastIndex((value) => Math.abs(value) > 0) + 1);
  const end = Math.max(...ends);
  const last = padded.filter((_, c) => ends[c] === end).map(({ values }) => values.subarray(0, end));
  const drop = (values: Float64Array): number => {
    const { min, max, largest } = profileOf({ values });
    return Math.abs(values[end - 1]) / (largest * (max - min));
  };
  // A plant takes time to answer, so its signals do not reach 0 in one row; nor does one alone by twice its largest move.
  const together =
    last.length > 1 && last.some((values) => drop(values) > 0.5) && ends.every((other) => other === end);
  return together || last.some((values) => drop(values) > 2) ? end : rows;
}

/** The rows at the top in which a clock reads 0, if there are several and it then leaps. */
function unsetRows({ columns }: Table): number {
  const clock = columns.find(({ name }) => timeNameRank(name) === 2 || name === "t") ?? columns[0];
  if (clock.kind !== "number" || clock.values[0] !== 0 || clock.values[1] !== 0) return 0;
  const start = clock.values.findIndex((value) => value !== 0);
  const rest = clock.values.subarray(start);
  const { count, rises, falls } = profileOf({ values: rest });
  return rises > 0.9 * count && falls === 0 && rest[0] > LEAP * typicalMove(rest) ? start : 0;
}
