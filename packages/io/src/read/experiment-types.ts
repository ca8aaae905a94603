import type { Experiment, Hold, Warning } from "@deadtime/core";
import type { PidLaw } from "@deadtime/signals";
import type { ColumnKind, Layout, Problem, Sheet, Skipped } from "./table-types.js";

/** A column or tag: its name (case, spaces and the unit do not matter), else its 1-based position. */
export type ColumnRef = string | number;

/** The unit of a time column that holds bare numbers. */
export type TimeUnit = "ns" | "us" | "ms" | "s" | "min" | "h" | "d";

/** A step that was made but not recorded. */
export interface StatedStep {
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
  step?: StatedStep;
  /** Several such steps, which add up. Only the first may lack its time. */
  steps?: readonly StatedStep[];
  /** The loop's set point. */
  setpoint?: ColumnRef;
  /** The controller's mode, in words such as `AUTO` and `MAN` or in numbers. */
  mode?: ColumnRef;
  /** The controller in use, for a record without its output. That is then rebuilt, and is the input. */
  pid?: PidLaw;
  /** One run of a file that has several: its name, else its 1-based position. */
  run?: string | number;
  /** Keep a log whole, where tests that lie far apart in it would otherwise become runs. */
  keepGaps?: boolean;
  /** What an input with its own stamps does between them. With `linear`, pass the same to the fit. */
  hold?: Hold;
  /** Where the fit will begin. Rows are not cut here, but a jump of the clock or a run outside the stretch is passed over. */
  from?: number;
  /** Where the fit will end. */
  to?: number;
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
  /** The set point. */
  setpoint?: Role;
}

/** An experiment, and how it came out of a table. */
export interface Reading {
  /** Its time is in seconds: on the record's own clock for numbers, and since the first row for dates and clocks. */
  experiment: Experiment;
  /** The controller's mode at each row of `experiment`, if its column was named. Words are indices into `labels`. */
  mode?: {
    /** One per row; `NaN` where missing. */
    values: Float64Array;
    /** Absent when the column holds numbers. */
    labels?: string[];
  };
  /** Every run, if the file holds several. The first is `experiment`, and as a rule the longest. */
  runs?: {
    /** Its name in the file. */
    name: string;
    /** Its time and signals. */
    experiment: Experiment;
  }[];
  /** What makes the reading doubtful, if anything does. They belong with the model's own. */
  warnings?: Warning[];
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
  /** Set for numbers that tell the time or count the rows, and so are no signal. */
  clock?: boolean;
  /** A signal's course in up to 24 values, for a sparkline. */
  outline?: number[];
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

/** An input and an output, each by its name, or by its position where several columns share that. */
export interface ColumnPair {
  /** The input; `step` or `controller output` where the options build it. */
  input: string;
  /** Another column that moves the same output, and belongs in the model as well. */
  secondInput?: string;
  /** The output. */
  output: string;
}

/** One table of several. */
export interface TableSummary {
  /** Its name. */
  name: string;
  /** Its rows. */
  rows: number;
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
  /** The tags of a `long` file, or the series of joined tables, which take the place of columns as inputs and outputs. */
  tags?: ColumnSummary[];
  /** The runs, if there are several. The rest describes the first. */
  runs?: TableSummary[];
  /** The tables that are aligned by time, if there are several. */
  joined?: TableSummary[];
  /** The roles that are known; a list is empty when `problems` says why. */
  roles: Roles;
  /** The likely pairs of columns, best first. `roles` holds the one that is taken, if one clearly leads. */
  pairs: ColumnPair[];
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
  /** What makes the reading doubtful, if anything does. */
  warnings?: Warning[];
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
