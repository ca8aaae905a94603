import { DeadtimeError } from "@deadtime/core";
import { describeRange, firstMoves, isStamps, profileOf, typicalMove } from "../cells/profile.js";
import type { ExperimentOptions } from "../experiment-types.js";
import { isIndexName, timeNameRank, wordsOf } from "../names.js";
import type { Column, StatedPeriod, Table } from "../table-types.js";
import { statedSeconds } from "../table/header.js";
import { listColumns, pickColumn } from "../table/pick.js";
import { SECONDS, timeUnitOf } from "../units.js";
import { checkNotFrequencyResponse } from "./frequency-response.js";
import { isEpoch, matchUnit } from "./time-scale.js";

/** A column that adds to the time, and the seconds in each of its units. */
export interface Part {
  /** The column. */
  column: Column;
  /** What to multiply its values by. */
  scale: number;
}

/** Time that stands in the rows. */
export interface TimeColumns {
  /** The column that holds it, or its finest whole part. */
  column: Column;
  /** The dates that go with a clock column. */
  date?: Column;
  /** The columns of hours, minutes and seconds that `column` was summed from. */
  dial?: Part[];
  /** A column of milliseconds or the like that completes it. */
  parts: Part[];
  /** Whether the reader chose it. */
  guessed: boolean;
}

/** Where time comes from: columns, or a sample period. */
export type TimeSource = TimeColumns | StatedPeriod;

/** Finds the time axis. Columns at the `taken` positions have other parts to play. */
export function chooseTime(table: Table, options: ExperimentOptions, taken: readonly number[]): TimeSource {
  const { columns } = table;
  checkNotFrequencyResponse(table, options);
  if (options.dt !== undefined) return { seconds: options.dt, start: 0, label: "" };
  if (options.time !== undefined) {
    const column = pickColumn(columns, options.time, "--time");
    if (isStamps(column) || column.kind === "number") return complete(columns, column, false);
    throw new DeadtimeError(
      "invalid-time",
      `The time column, ${listColumns([column])}, holds no numbers or dates that can be read${column.labels.length > 0 ? `: it has ${describeRange(column)}` : ""}.`,
      "Pass another column to --time, or the sample period to --dt.",
    );
  }
  const free = columns.filter(({ position }) => !taken.includes(position));
  const period = table.period ?? periodInColumn(free);
  const column = guessColumn(free, period, options);
  if (column) return complete(columns, column, true);
  if (period) return period;
  throw new DeadtimeError(
    "time-required",
    `No column is clearly the time. The columns are ${listColumns(columns)}.`,
    "Pass --time COLUMN, or the sample period with --dt SECONDS.",
  );
}

/** Whether a column runs one way at a steady pace, as time and row counters do. */
function isSteady(column: Column): boolean {
  const { count, rises, falls } = profileOf(column);
  if (column.kind !== "number" || rises + falls === 0 || Math.min(rises, falls) > (rises + falls) / 20)
    return false;
  const typical = typicalMove(column.values);
  const moves = firstMoves(column.values);
  if (moves.filter((move) => Math.abs(move - typical) <= typical / 2).length < 0.7 * moves.length)
    return false;
  // A coarse clock rests equally long on each reading; a coarse sensor does not. A clock may be slow to start, though.
  const started = column.values.findIndex((value) => value !== 0);
  let [run, longest] = [0, 0];
  for (let k = started < count / 10 ? started + 1 : 1; k < column.values.length; k++) {
    run = column.values[k] === column.values[k - 1] ? run + 1 : 0;
    longest = Math.max(longest, run);
  }
  return longest <= (1.5 * count) / (rises + falls) + 1;
}

/** Whether a column rises in every row, and by the same amount to a hundredth. */
function isEven(column: Column): boolean {
  const [{ count, rises }, typical] = [profileOf(column), typicalMove(column.values)];
  return (
    count > 8 &&
    rises === count - 1 &&
    firstMoves(column.values).every((move) => Math.abs(move / typical - 1) < 0.01)
  );
}

/** The stamp column that tells the most rows apart. */
export function bestStamps(columns: readonly Column[]): Column | undefined {
  return finest(columns.filter((column) => isStamps(column) && moves(column) > 0));
}

function moves(column: Column): number {
  const { rises, falls } = profileOf(column);
  return Math.abs(rises - falls);
}

function finest(columns: Column[]): Column | undefined {
  const rank = (column: Column): number => moves(column) * (column.cycle === 0 ? 0.5 : 1);
  return columns.reduce<Column | undefined>((a, b) => (a && rank(b) <= 1.05 * rank(a) ? a : b), undefined);
}

function guessColumn(
  columns: Column[],
  period: StatedPeriod | undefined,
  options: ExperimentOptions,
): Column | undefined {
  const numbers = columns.filter((column) => column.kind === "number" && profileOf(column).count > 1);
  const hasTimeUnit = ({ unit }: Column): boolean => timeUnitOf(unit ?? "") !== undefined;
  const oneWay = (column: Column): boolean =>
    moves(column) > 0.8 * (profileOf(column).rises + profileOf(column).falls);
  const isCounter = (column: Column): boolean => profileOf(column).counts && !hasTimeUnit(column);
  const named = numbers.filter((column) => {
    if (!oneWay(column)) return false;
    if (timeNameRank(column.name) === 2 || hasTimeUnit(column)) return true;
    const weak =
      timeNameRank(column.name) === 1 && column.unit === undefined && !(period && isCounter(column));
    return weak && (/^(t|tout)$/.test(column.name) || (isSteady(column) && !/^T ?\d+$/.test(column.name)));
  });
  const epochs = numbers.filter((column) => isEpoch(column) && oneWay(column) && !isIndexName(column.name));

  const stamps = bestStamps(columns);
  if (stamps) {
    // A device's own count is finer and steadier than the stamps of what logged it, if the two agree.
    const agreed = finest([...named, ...epochs].filter((column) => matchUnit(column, stamps) !== undefined));
    const better = agreed && (moves(agreed) > moves(stamps) || stamps.kind === "clock" || options.timeUnit);
    if (stamps.kind !== "date" || named.length === 0) return better ? agreed : stamps;
  }
  const sure = finest(named) ?? finest(epochs);
  if (sure) return sure;
  // A column that is called time but does not run like it is taken, so that its fault is reported.
  const broken = columns.find(
    (column) =>
      column.kind !== "empty" &&
      column.kind !== "text" &&
      /^(time|timestamp|t)$/.test(column.name.toLowerCase()) &&
      column.name !== "T",
  );
  if (broken) return broken;
  // A vector such as `tvec` that rises evenly is a recorded time, wherever it stands, and outranks a stated period.
  const even = numbers.find(
    (column) =>
      (/^t(?!e?mp)/.test(column.name) || (period && column === numbers[0] && column.header === "")) &&
      isEven(column) &&
      !(isCounter(column) && column.header === ""),
  );
  if (even || period) return even;
  const [first, second] = numbers;
  const isIndex = (column: Column): boolean =>
    isIndexName(column.name) || (column.header === "" && columns.some(({ header }) => header !== ""));
  const fits = (column: Column | undefined): column is Column =>
    column !== undefined &&
    column.unit === undefined &&
    moves(column) > Math.min(30, 0.7 * profileOf(column).count) &&
    // A solver's steps are uneven, but they never rest.
    (isSteady(column) ||
      (column === first &&
        numbers.length > 2 &&
        column.header === "" &&
        profileOf(column).rises === column.values.length - 1)) &&
    !(isIndex(column) && (isCounter(column) || column.header !== ""));
  if (first && isCounter(first) && fits(second)) return second;
  const leads =
    first &&
    columns.filter(({ position, kind }) => position < first.position && kind === "text").length ===
      first.position - 1;
  return leads && fits(first) ? first : undefined;
}

/** A column such as `Ts` that holds one number. */
function periodInColumn(columns: Column[]): StatedPeriod | undefined {
  for (const column of columns) {
    const { count, min, max } = profileOf(column);
    // `Ts` in every row is more likely a temperature.
    const stated = count === 1 || (min === max && column.name.toLowerCase() !== "ts");
    const seconds =
      column.kind === "number" && stated ? statedSeconds(column.name, column.unit, min) : undefined;
    if (seconds) return { seconds, start: 0, label: column.name };
  }
  return undefined;
}

/** Adds the columns that hold the rest of the time: its date, its hours and minutes, or its fraction of a second. */
export function complete(columns: readonly Column[], chosen: Column, guessed: boolean): TimeColumns {
  const beside = (column: Column, kind: Column["kind"]): Column | undefined =>
    [columns[column.position - 2], columns[column.position]].find((other) => other?.kind === kind);
  const column = (chosen.kind === "date" && beside(chosen, "clock")) || chosen;
  const date = column.kind === "clock" && profileOf(column).max < 86401 ? beside(column, "date") : undefined;

  const unitOf = ({ name }: Column): string | undefined =>
    /^(millitm|msecs?)$/i.test(name) ? "ms" : timeUnitOf(wordsOf(name).join("").replace(/^time/, ""));
  const part = (unit: keyof typeof SECONDS, below: number): Part[] =>
    columns
      .filter(
        (other) =>
          other.kind === "number" &&
          unitOf(other) === unit &&
          profileOf(other).min >= 0 &&
          profileOf(other).max < below,
      )
      .map((other) => ({ column: other, scale: SECONDS[unit] }))
      .slice(0, 1);
  const whole = ({ values }: Column): boolean => values.every((value) => !(value % 1));
  const wraps = ({ column: other }: Part): boolean =>
    profileOf(other).falls > 0 && profileOf(other).rises > 0;
  const fraction = [...part("ms", 1e3), ...part("us", 1e6), ...part("ns", 1e9)].filter(
    (other) => other.column !== column && (wraps(other) || isStamps(column)),
  );
  const parts = fraction.length > 0 && whole(column) ? fraction.slice(0, 1) : [];

  const [hours, minutes, seconds] = [part("h", 24), part("min", 60), part("s", 61)].map(([found]) => found);
  const split = [hours, minutes, seconds].filter((found) => found !== undefined);
  const inParts =
    hours &&
    minutes &&
    whole(hours.column) &&
    whole(minutes.column) &&
    split.some((found) => found.column === column);
  if (!inParts) return { column, date, parts, guessed };
  const values = column.values.map((_, k) =>
    split.reduce((sum, found) => sum + found.scale * found.column.values[k], 0),
  );
  return { column: { ...column, kind: "clock", cycle: 86400, values }, dial: split, parts, guessed };
}
