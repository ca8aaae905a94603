/** One recorded column. */
export interface Signal {
  /** The column's name. */
  name: string;
  /** Its unit, if known. */
  unit?: string;
  /** One value per time stamp; `NaN` where it is missing. */
  values: ArrayLike<number>;
}

/** A recorded plant test. */
export interface Experiment {
  /** Stamps in seconds from any origin. They may be uneven or repeat, but never go back. */
  time: ArrayLike<number>;
  /** What was moved. A missing value holds the one before it. */
  inputs: Signal[];
  /** What was measured. A missing value is left out of the fit. */
  outputs: Signal[];
  /** The loop's set point, if it was recorded. A missing value holds the one before it. */
  setpoint?: Signal;
  /** Set when the input was not recorded, but built from the steps that were stated. It may then lack a move. */
  stated?: boolean;
}

/** A test with one input and one output, as plain arrays. They are named `u` and `y`. */
export interface Samples {
  /** Stamps in seconds. */
  time: ArrayLike<number>;
  /** The input at each stamp. */
  input: ArrayLike<number>;
  /** The output at each stamp. */
  output: ArrayLike<number>;
}

/** What every method takes. */
export type ExperimentLike = Experiment | Samples;

/** The input between samples: held from its stamp on, or a straight line to the next. */
export type Hold = "constant" | "linear";

/** A {@link Signal} with its own copy of the values. */
export interface PreparedSignal extends Signal {
  /** Finite for an input; finite or `NaN` for an output. */
  values: Float64Array;
}

/** An {@link Experiment} that has been checked and copied, with its clock started at zero. */
export interface PreparedExperiment extends Experiment {
  /** Seconds since the first row. */
  time: Float64Array;
  /** The inputs, with missing values held. */
  inputs: PreparedSignal[];
  /** The outputs, with `NaN` where missing. */
  outputs: PreparedSignal[];
  /** The set point, with missing values held; absent if none was recorded. */
  setpoint?: PreparedSignal;
  /** The first row's original stamp. */
  origin: number;
  /** The sample period; for uneven stamps, the median interval. */
  period: number;
  /** Whether `time[k]` is `k * period`. */
  even: boolean;
}
