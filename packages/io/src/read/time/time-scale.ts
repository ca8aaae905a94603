import { DeadtimeError } from "@deadtime/core";
import { profileOf, typicalMove } from "../cells/profile.js";
import type { TimeUnit } from "../experiment-types.js";
import { wordsOf } from "../names.js";
import type { Column, Table } from "../table-types.js";
import { quote, short } from "../text.js";
import { isUnit, SECONDS, timeUnitOf } from "../units.js";

/** How the numbers of a time column become seconds. */
export interface Scale {
  /** Converts one number. */
  seconds(value: number): number;
  /** Set when the numbers are dates or clock readings, so that time counts from the first row. */
  calendar?: "local" | "clock";
  /** What was assumed, if the file and the options left it open. */
  note?: string;
  /** Set when nothing told the unit. */
  assumed?: boolean;
}

const UNIT_NAMES: Record<TimeUnit, string> = {
  ns: "nanoseconds",
  us: "microseconds",
  ms: "milliseconds",
  s: "seconds",
  min: "minutes",
  h: "hours",
  d: "days",
};

/** The spreadsheet and MATLAB day numbers of 1 January 1970. */
const DAY_ZEROS = [25569, 719529];

/** The sample periods, in seconds, that people set. */
const USUAL_PERIODS = [
  0.1, 0.2, 0.25, 0.5, 1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 60, 120, 300, 600, 900, 1200, 1800, 3600,
];

function epochUnit(column: Column): TimeUnit | undefined {
  const { min, max } = profileOf(column);
  return (["s", "ms", "us", "ns"] as const).find(
    (unit) => min * SECONDS[unit] > 9e8 && max * SECONDS[unit] < 4.3e9,
  );
}

/** Whether numbers look like time since 1970, or since 1904 as LabVIEW counts it. */
export function isEpoch(column: Column): boolean {
  return epochUnit(column) !== undefined;
}

/** The seconds that a column of stamps gains for each unit of a numeric one, and the relative doubt in that. */
function paceOf(column: Column, stamps: Column): { pace: number; doubt: number } {
  const both = (value: number, k: number): boolean => !Number.isNaN(value + stamps.values[k]);
  const [first, last] = [column.values.findIndex(both), column.values.findLastIndex(both)];
  const counted = column.values[last] - column.values[first];
  let span = stamps.values[last] - stamps.values[first];
  if (span * counted < 0 && stamps.cycle) span += Math.sign(counted) * stamps.cycle;
  return { pace: span / counted, doubt: Math.min(0.5, 0.02 + typicalMove(stamps.values) / Math.abs(span)) };
}

/** The unit in which a numeric column keeps pace with a column of stamps. */
export function matchUnit(column: Column, stamps: Column): TimeUnit | undefined {
  const { pace, doubt } = paceOf(column, stamps);
  return (Object.keys(SECONDS) as TimeUnit[]).find((unit) => Math.abs(pace / SECONDS[unit] - 1) < doubt);
}

/** The conversion for numbers that are seconds already. */
export function unchanged(value: number): number {
  return value;
}

function times(factor: number): Scale["seconds"] {
  if (factor === 1) return unchanged;
  // Dividing by 1000 is exact more often than multiplying by 0.001.
  const divisor = Math.round(1 / factor);
  return Math.abs(divisor * factor - 1) < 1e-12 ? (value) => value / divisor : (value) => value * factor;
}

/** Works out what the numbers in a time column mean. `stamps` is another column that tells the time. */
export function scaleOf(
  column: Column,
  given: TimeUnit | undefined,
  table: Table,
  stamps: Column | undefined,
): Scale {
  if (given) return { seconds: times(SECONDS[given]) };
  const name = quote(column.name);
  const { min, max, counts } = profileOf(column);
  if (stamps && min > 2.5e10 && max < 7.4e10 && Math.abs(paceOf(column, stamps).pace / 0.0864 - 1) < 0.1) {
    return dayNumbers(
      DAY_ZEROS[0],
      1e6,
      `${name} counts millionths of a day, as ${quote(stamps.name)} shows.`,
    );
  }
  const multiple = /\d/.test(column.header) && /[([] *x? *(\d[\d.]*) *(\p{L}+) *[)\]]/u.exec(column.header);
  const multipleOf = multiple && timeUnitOf(multiple[2]);
  if (multiple && multipleOf) return { seconds: times(Number(multiple[1]) * SECONDS[multipleOf]) };
  const inName = wordsOf(column.name)
    .filter((word, k, all) => word.length > 1 || k === all.length - 1)
    .map(timeUnitOf)
    .filter((unit) => unit !== undefined);
  // "Time of day" and "Seconds of day" name no unit with their last word.
  const stated = timeUnitOf(column.unit ?? "") ?? (/of.?day/i.test(column.name) ? inName.at(-2) : inName[0]);
  const scaled = /\d *[/^] *-?\d/.test(column.header) && stated;
  if (stated && !scaled) return { seconds: times(SECONDS[stated]) };
  if (counts && table.period && /^(sequence|samples?|points?|index)$/i.test(column.unit ?? "")) {
    const { seconds, start, label } = table.period;
    return {
      seconds: (value) => start + value * seconds,
      note: `${name} counts samples, one per ${quote(label)}.`,
    };
  }
  // A stated period that is a thousandth of the first column's step shows that the file counts in milliseconds.
  const [first] = table.columns;
  const step = table.period && profileOf(first).falls === 0 ? typicalMove(first.values) : NaN;
  const counting = (["ms", "us", "ns"] as const).find(
    (unit) => Math.abs((step * SECONDS[unit]) / (table.period?.seconds ?? NaN) - 1) < 0.02,
  );
  if (counting && (column === first || column.header === first.header))
    return {
      seconds: times(SECONDS[counting]),
      note: `${name} is in ${UNIT_NAMES[counting]}, as ${quote(table.period?.label ?? "")} shows.`,
    };
  const matched = stamps && matchUnit(column, stamps);
  if (matched)
    return {
      seconds: times(SECONDS[matched]),
      note: `${name} is in ${UNIT_NAMES[matched]}, as ${quote(stamps.name)} shows.`,
    };
  if (
    scaled ||
    (column.unit && (isUnit(column.unit) || /^(tick|sample|cycle|frame|scan|step)s?$/i.test(column.unit)))
  ) {
    throw new DeadtimeError(
      "ambiguous-time",
      `The time column ${quote(column.header)} is in a unit that does not say how long it is.`,
      "Pass --time-unit, or the sample period with --dt.",
    );
  }
  const epoch = epochUnit(column);
  if (epoch)
    return {
      seconds: times(SECONDS[epoch]),
      note: `${name} looks like epoch time, and was taken as ${UNIT_NAMES[epoch]}; pass --time-unit if it is not.`,
    };
  return (
    calendarScale(column) ??
    durationScale(column, table) ?? {
      seconds: unchanged,
      assumed: true,
      note: `${name} has no unit, and was taken as seconds; pass --time-unit if it is not.`,
    }
  );
}

/**
 * Recognises a duration in days, as a spreadsheet keeps it and pandas writes it to a workbook. Its step is then no round
 * number, but is one in seconds. Only a workbook is suspected where a clock of 24 Hz or more could step the same way.
 */
function durationScale(column: Column, { layout }: Table): Scale | undefined {
  const move = typicalMove(column.values);
  const near = (value: number, target: number): boolean => Math.abs(value / target - 1) < 1e-3;
  const period = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, ...USUAL_PERIODS].find((usual) =>
    near(move * 86400, usual),
  );
  if (Math.abs(move / Number(move.toPrecision(3)) - 1) < 1e-6) return undefined;
  if (period && period <= (layout.container === "xlsx" ? 60 : 10))
    return {
      seconds: (value) => Math.round(value * 864e8) / 1e6,
      note: `${quote(column.name)} was taken as days, as spreadsheets keep a duration; pass --time-unit if it is not.`,
    };
  if (layout.container !== "xlsx" || !(period || move < 7e-4)) return undefined;
  throw new DeadtimeError(
    "ambiguous-time",
    `${quote(column.name)} has no unit and steps by about ${short(move, 3)}, which may be seconds, or days as a workbook keeps a duration.`,
    "Pass --time-unit d or --time-unit s.",
  );
}

function dayNumbers(zero: number, perDay: number, note: string): Scale {
  return { seconds: (value) => Math.round((value / perDay - zero) * 864e5) / 1000, calendar: "local", note };
}

/** Recognises numbers that spell a date: spreadsheet day numbers, 20250414115458, or 115458 for a clock. */
function calendarScale(column: Column): Scale | undefined {
  const { min, max, count, rises, falls } = profileOf(column);
  const taken = (what: string): string =>
    `${quote(column.name)} was taken as ${what}; pass --time-unit if it is not.`;
  const move = typicalMove(column.values);
  const near = (value: number, target: number): boolean => Math.abs(value / target - 1) < 0.005;
  const isRound =
    near(move, Number(move.toPrecision(1))) || near(move / 2.5, 10 ** Math.round(Math.log10(move / 2.5)));
  const isUsual = USUAL_PERIODS.some((period) => near(move * 86400, period));
  const zero = DAY_ZEROS.find((day) => min > day + 3650 && max < day + 40000);
  if (zero && (/dat[eu]/i.test(column.name) || (move < 9e-4 && !near(move, 5e-4)) || (isUsual && !isRound))) {
    return dayNumbers(zero, 1, taken("day numbers, as spreadsheets keep dates"));
  }
  if (
    min > 0.01 &&
    max < 2 &&
    max - min < min * 10 &&
    [1, 2, 5, 10, 30, 60].some((period) => Math.abs((move * 86400) / period - 1) < 1e-3)
  ) {
    return {
      ...dayNumbers(0, 1, taken("fractions of a day, as spreadsheets keep the time")),
      calendar: "clock",
    };
  }

  const digits = (value: number, place: number): number => Math.floor(value / place) % 100;
  const clock = (value: number): number =>
    3600 * digits(value, 1e4) + 60 * digits(value, 100) + (value % 100);
  const isClock = (value: number): boolean =>
    !(value % 100 >= 60 || digits(value, 100) >= 60 || digits(value, 1e4) >= 24);
  const spelled = min > 1.97e13 && max < 2.1e13;
  // A plain count would have visited 60 to 99 on its way past several hundreds.
  const skipsForty =
    min >= 0 &&
    max < 240000 &&
    max - min > 100 &&
    move < 40 &&
    rises + falls > 20 &&
    count > 20 &&
    (max - min) / move > 1.3 * (rises + falls);
  if (!(spelled || skipsForty) || !column.values.every(isClock)) return undefined;
  if (!spelled) return { seconds: clock, calendar: "clock", note: taken("a clock written hhmmss") };
  const day = (value: number): number =>
    Date.UTC(Math.floor(value / 1e10), digits(value, 1e8) - 1, digits(value, 1e6)) / 1000;
  return {
    seconds: (value) => day(value) + clock(value),
    calendar: "local",
    note: taken("dates written yyyymmddhhmmss"),
  };
}
