import type { Experiment } from "@deadtime/core";

/** The most that the reader takes on. Past any of them it throws `too-large`. */
export interface Limits {
  /** The file's size. */
  bytes: number;
  /** Rows of data. */
  rows: number;
  /** Columns, and tags in a file with one row per tag. */
  columns: number;
  /** Rows times columns. */
  cells: number;
  /** Characters in one line. */
  lineLength: number;
  /** Bytes in a workbook or archive once unpacked, and in a JSON document. */
  unpackedBytes: number;
}

/** The order of day, month and year in a date. */
export type DateOrder = "dmy" | "mdy" | "ymd";

/** How to read a file. Each is worked out from the content unless given. */
export interface ReadOptions {
  /** A workbook's sheet: its name, else its 1-based position. */
  sheet?: string | number;
  /** The decimal mark, which settles numbers such as `1,234`: `.` or `,`, also spelled `point` or `comma`. */
  decimal?: string;
  /** Settles dates such as `01/02/2025`. */
  dateOrder?: DateOrder;
  /** A WHATWG encoding label, such as `windows-1250` or `shift_jis`. */
  encoding?: string;
  /** What separates the cells: the text itself, or `tab`, `space`, `comma`, `semicolon` or `pipe`. */
  delimiter?: string;
  /** `true`: the first line read holds the names. `false`: no line does. */
  header?: boolean;
  /** The number of lines to ignore at the top. */
  skip?: number;
  /** Limits to use in place of the default {@link limits}. */
  limits?: Partial<Limits>;
}

/** The parts of a `DeadtimeError`, as plain data. */
export interface Problem {
  /** The error's code. */
  code: string;
  /** What is wrong. */
  reason: string;
  /** What to do about it. */
  remedy: string;
}

/** What a column holds: `clock` is a time of day or a duration, and `datetime` is a date with a time. */
export type ColumnKind = "number" | "boolean" | "datetime" | "date" | "clock" | "text" | "empty";

/** One column of a {@link Table}. */
export interface Column {
  /** Its header less the unit, or `column 3` when it has none. */
  name: string;
  /** Its header as written; empty when it has none. */
  header: string;
  /** What other header rows call it. */
  aliases: string[];
  /** Its 1-based position among the fields of a row. */
  position: number;
  /** Its unit, from the header, a units row or the cells. */
  unit?: string;
  /** What it holds. */
  kind: ColumnKind;
  /**
   * One per row, `NaN` where missing. Booleans are 0 and 1, dates are seconds since `origin`, clocks are
   * seconds since midnight, and text is an index into `labels`.
   */
  values: Float64Array;
  /** The distinct texts in its cells, up to the limit on columns. In a numeric column they count as missing. */
  labels: string[];
  /** For dates: the start of the first row's day, in seconds since 1970. */
  origin?: number;
  /** For dates: whether they state a time zone. */
  zoned?: boolean;
  /** For dates: set when day and month could be swapped, which changes no interval. */
  orderUnknown?: boolean;
  /** For clocks: the seconds after which they start again, or 0 for `12:30`, which may be hours or minutes. */
  cycle?: number;
  /** Why the values cannot be trusted as read. Using the column throws it. */
  problem?: Problem;
}

/** How a file is written. */
export interface Layout {
  /** The kind of file. */
  container: "text" | "json" | "xlsx";
  /** The text's encoding, when bytes were given. */
  encoding?: string;
  /** What separates the cells of a text file; a space stands for any run of blanks. */
  delimiter?: string;
  /** The decimal mark, if any number has one. */
  decimal?: "." | ",";
  /** The 1-based line that holds the names. */
  headerLine?: number;
  /** The 1-based line of the first row of data. */
  firstLine: number;
  /** The sheet that was read. */
  sheet?: string;
}

/** Lines that were left out for one reason. */
export interface Skipped {
  /** What they are, such as `repeated header`. */
  reason: string;
  /** How many. */
  count: number;
  /** The 1-based numbers of the first few. */
  lines: number[];
}

/** One sheet of a workbook. */
export interface Sheet {
  /** Its name. */
  name: string;
  /** Its rows of data; 0 when it holds no table. */
  rows: number;
  /** The names of its columns. */
  columns: string[];
}

/** A sample period that a file states outside its rows. */
export interface StatedPeriod {
  /** The period in seconds. */
  seconds: number;
  /** The first row's time in seconds. */
  start: number;
  /** What the file calls it. */
  label: string;
}

/** A file's typed columns, in the file's own order of rows. It survives `structuredClone`. */
export interface Table {
  /** How the file is written. */
  layout: Layout;
  /** The number of rows. */
  rows: number;
  /** The columns, from left to right. */
  columns: Column[];
  /** The 1-based line on which each row stands. */
  lines: Uint32Array;
  /** The lines that are not rows. */
  skipped: Skipped[];
  /** The sample period, if the head of the file states it. */
  period?: StatedPeriod;
  /** Every sheet, for a workbook. */
  sheets?: Sheet[];
  /** What the reader decided on the way. */
  notes: string[];
  /** Why this may not be the table that was meant. {@link toExperiment} throws it. */
  problem?: Problem;
}

/** A column or tag: its name (case, spaces and the unit do not matter), else its 1-based position. */
export type ColumnRef = string | number;

/** The unit of a time column that holds bare numbers. */
export type TimeUnit = "ns" | "us" | "ms" | "s" | "min" | "h" | "d";

/** A step that was made but not recorded. */
export interface StepOption {
  /** How far the input moved. */
  size: number;
  /** When, in seconds on the experiment's clock. Default: at the first row. */
  time?: number;
}

/** Which columns make the experiment. Each is guessed when it is obvious. */
export interface ExperimentOptions {
  /** The time column. */
  time?: ColumnRef;
  /** The sample period in seconds, in place of a time column. */
  dt?: number;
  /** The time column's unit, in place of what its header says. */
  timeUnit?: TimeUnit;
  /** What was moved. */
  inputs?: readonly ColumnRef[];
  /** What was measured. */
  outputs?: readonly ColumnRef[];
  /** The input, for a record that holds only the output. */
  step?: StepOption;
}

/** A column that was given a part in the experiment. */
export interface Role {
  /** The column's or tag's name. */
  name: string;
  /** Its 1-based position. */
  position: number;
  /** Whether the reader chose it. */
  guessed: boolean;
}

/** The columns that make the experiment. */
export interface Roles {
  /** Absent when time comes from a sample period. */
  time?: Role;
  /** Empty when the input is a given step. */
  inputs: Role[];
  /** The outputs. */
  outputs: Role[];
}

/** An experiment, and how it came out of a table. */
export interface Reading {
  /** Its time is in seconds: on the record's own clock for numbers, and since the first row for dates and clocks. */
  experiment: Experiment;
  /** The columns used. */
  roles: Roles;
  /** The date or time of day at time 0, in ISO 8601 form, when the file has one. */
  start?: string;
  /** How the file was read, a sentence each. Names in them have been through {@link printable}. */
  notes: string[];
}

/** A column or tag in an {@link Inspection}. */
export interface ColumnSummary {
  /** Its name. */
  name: string;
  /** Its 1-based position. */
  position: number;
  /** Its unit. */
  unit?: string;
  /** What it holds. */
  kind: ColumnKind;
  /** The cells that hold a value. */
  count: number;
  /** The cells that do not. */
  missing: number;
  /** The least value, for numbers and booleans. */
  min?: number;
  /** The greatest value, for numbers and booleans. */
  max?: number;
  /** Its range as text, or the first few labels of a text column. */
  range: string;
  /** Its part in the experiment. */
  role?: "time" | "input" | "output";
  /** Why it cannot be used as read. */
  problem?: Problem;
}

/** A stretch with no rows, over five periods long. */
export interface Gap {
  /** The time of the row before it, in seconds. */
  from: number;
  /** The time of the row after it, in seconds. */
  to: number;
}

/** How a record was sampled. Times are in seconds. */
export interface Sampling {
  /** The first row's time. */
  from: number;
  /** The last row's time. */
  to: number;
  /** The date or time of day at time 0, when the file has one. */
  start?: string;
  /** The median interval. */
  period: number;
  /** The shortest interval above zero. */
  shortest: number;
  /** The longest interval. */
  longest: number;
  /** Whether every interval is the period, within a thousandth. */
  even: boolean;
  /** The rows that repeat the stamp before them. */
  repeated: number;
  /** The number of gaps. */
  gapCount: number;
  /** The first twenty gaps. */
  gaps: Gap[];
}

/** The kind of test that one input makes. */
export interface TestSummary {
  /** The input's name. */
  input: string;
  /** The kind, as `describeInput` of `@deadtime/signals` names it. */
  kind: string;
}

/** What was read, and how, as plain JSON. */
export interface Inspection {
  /** How the file is written. */
  layout: Layout;
  /** `wide`: a column per signal. `paired`: a stamp column beside each. `long`: a row per tag and stamp. */
  shape: "wide" | "paired" | "long";
  /** The number of rows. */
  rows: number;
  /** The file's columns. */
  columns: ColumnSummary[];
  /** The tags of a `long` file, which take the place of columns as inputs and outputs. */
  tags?: ColumnSummary[];
  /** The roles that are known; a list is empty when `problems` says why. */
  roles: Roles;
  /** Absent when time is unknown. */
  sampling?: Sampling;
  /** The kind of test, for each input. */
  tests: TestSummary[];
  /** The lines that are not rows. */
  skipped: Skipped[];
  /** Every sheet, for a workbook. */
  sheets?: Sheet[];
  /** How the file was read. */
  notes: string[];
  /** What stands between this table and an experiment; empty when nothing does. */
  problems: Problem[];
}

/** One row of a live record. */
export interface Row {
  /** Seconds, on the same clock as {@link Reading.experiment}. */
  time: number;
  /** The inputs; a missing one holds its last value. */
  inputs: number[];
  /** The outputs; `NaN` where missing. */
  outputs: number[];
}

/** Turns lines of text into rows as they arrive, in constant memory. */
export interface RowReader {
  /** Takes one line and returns the rows that are ready: none until five rows have shown the layout. */
  push(line: string): Row[];
  /** Ends the record and returns any rows still held back. */
  end(): Row[];
  /** The columns used, once the first rows have been returned. */
  readonly roles: Roles | undefined;
  /** How the lines are read, once the first rows have been returned. */
  readonly notes: string[];
  /** The lines that were not rows, so far. */
  readonly skipped: Skipped[];
}
