import { DeadtimeError } from "./error.js";
import type { Experiment, ExperimentLike, PreparedExperiment, PreparedSignal, Signal } from "./experiment.js";

/** Fewer rows than this cannot give a model and its uncertainty. */
const MIN_ROWS = 8;

/** Stamps within this fraction of a period from a regular grid are on it, give or take rounding. */
const EVEN_TOLERANCE = 1e-3;

/** Squares of values outside 1/this … this leave the range of a double. */
const LARGEST = 1e120;

/**
 * Checks a test and copies it into the form that the methods work on.
 *
 * @throws `invalid-experiment`, `invalid-time`, `too-few-rows`, `constant-output`, or
 * `constant-input` when an input never moves (unless `allowConstant` is set).
 * @example
 * ```ts
 * import { prepareExperiment } from "@deadtime/core";
 *
 * const time = [10, 11, 12, 13, 14, 15, 16, 17];
 * const test = prepareExperiment({ time, input: [0, 1, 1, 1, 1, 1, 1, 1], output: [0, 0, 0, 4, 6, 7, 8, 8] });
 * console.log(test.origin, test.period, test.even); // 10 1 true
 * ```
 */
export function prepareExperiment(
  data: ExperimentLike,
  options: {
    /** Accept signals that never move, as when the input's earlier level is known from elsewhere. */
    allowConstant?: boolean;
  } = {},
): PreparedExperiment {
  const experiment = asExperiment(data);
  const rows = experiment.time.length;
  if (rows < MIN_ROWS) {
    throw new DeadtimeError(
      "too-few-rows",
      `The record has ${rows} rows.`,
      `A model needs at least ${MIN_ROWS}.`,
    );
  }
  const clock = prepareTime(experiment.time);
  const prepare = (role: Role, signal: Signal): PreparedSignal =>
    prepareSignal(signal, role, rows, options.allowConstant ?? false);
  return {
    ...clock,
    inputs: experiment.inputs.map((signal) => prepare("input", signal)),
    outputs: experiment.outputs.map((signal) => prepare("output", signal)),
  };
}

type Role = "input" | "output";

function isList(value: unknown): boolean {
  return typeof value === "object" && value !== null && "length" in value;
}

function asExperiment(data: ExperimentLike): Experiment {
  if (typeof data === "object" && data !== null && isList(data.time)) {
    const experiment =
      "input" in data
        ? {
            time: data.time,
            inputs: [{ name: "u", values: data.input }],
            outputs: [{ name: "y", values: data.output }],
          }
        : data;
    const complete = (signals: Signal[]): boolean =>
      Array.isArray(signals) && signals.length > 0 && signals.every((signal) => isList(signal?.values));
    if (complete(experiment.inputs) && complete(experiment.outputs)) return experiment;
  }
  throw new DeadtimeError(
    "invalid-experiment",
    "The experiment lacks its time, an input or an output.",
    "Pass { time, input, output } as arrays, or { time, inputs, outputs } with a list of { name, values } for each.",
  );
}

function prepareTime(stamps: ArrayLike<number>): Omit<PreparedExperiment, "inputs" | "outputs"> {
  const rows = stamps.length;
  const origin = stamps[0];
  const span = stamps[rows - 1] - origin;
  const mean = span / (rows - 1);
  const rounding = 2 * Number.EPSILON * Math.max(Math.abs(origin), Math.abs(stamps[rows - 1]));
  const tolerance = EVEN_TOLERANCE * mean + rounding;
  const time = new Float64Array(rows);
  let even = true;
  for (let k = 0; k < rows; k++) {
    time[k] = stamps[k] - origin;
    if (!Number.isFinite(stamps[k]) || (k > 0 && time[k] < time[k - 1])) {
      const fault = Number.isFinite(stamps[k]) ? `goes back from ${stamps[k - 1]} to` : "is";
      throw new DeadtimeError(
        "invalid-time",
        `Time ${fault} ${String(stamps[k])} at row ${k + 1}.`,
        "Give finite stamps in rising order.",
      );
    }
    if (Math.abs(time[k] - k * mean) > tolerance) even = false;
  }
  if (!(span > 1e-20 && span < 1e20)) {
    throw new DeadtimeError(
      "invalid-time",
      `The record lasts ${span} s.`,
      "Check the time column and its unit.",
    );
  }
  if (!even) return { time, origin, period: medianInterval(time), even };
  for (let k = 0; k < rows; k++) time[k] = k * mean;
  return { time, origin, period: mean, even };
}

function medianInterval(time: Float64Array): number {
  const intervals = new Float64Array(time.length);
  let count = 0;
  for (let k = 1; k < time.length; k++) if (time[k] > time[k - 1]) intervals[count++] = time[k] - time[k - 1];
  return intervals.subarray(0, count).sort()[count >> 1];
}

function prepareSignal(signal: Signal, role: Role, rows: number, allowConstant: boolean): PreparedSignal {
  const label = `The ${role} "${signal.name}"`;
  const source = signal.values;
  if (source.length !== rows) {
    throw new DeadtimeError(
      "invalid-experiment",
      `${label} has ${source.length} values for ${rows} time stamps.`,
      "Give one value per stamp, with NaN where it is missing.",
    );
  }
  const values = new Float64Array(rows);
  let low = Infinity;
  let high = -Infinity;
  let present = 0;
  for (let k = 0; k < rows; k++) {
    const value = source[k];
    values[k] = Number.isFinite(value) ? value : NaN;
    if (!Number.isFinite(value)) continue;
    present++;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  const needed = role === "output" ? MIN_ROWS : 1;
  if (present < needed) {
    throw new DeadtimeError(
      "too-few-rows",
      `${label} has ${present} numbers in ${rows} rows.`,
      `A model needs at least ${needed}: check that this is the right column.`,
    );
  }
  if (high > LARGEST || low < -LARGEST || (high > low && high - low < 1 / LARGEST)) {
    throw new DeadtimeError(
      "invalid-experiment",
      `${label} runs from ${low} to ${high}, which is too extreme to compute with.`,
      "Rescale it, and write missing values as NaN.",
    );
  }
  if (low === high && !allowConstant) {
    throw new DeadtimeError(
      `constant-${role}`,
      `${label} never moves: it is ${low} throughout.`,
      role === "input"
        ? "Choose the column that was changed; if it was stepped at the first row, give its earlier level with --initial-input (initialInput)."
        : "Choose the column that responds, or repeat the test with a larger move.",
    );
  }
  if (role === "input" && present < rows) holdMissing(values);
  return { name: signal.name, ...(signal.unit === undefined ? {} : { unit: signal.unit }), values };
}

function holdMissing(values: Float64Array): void {
  let last = values.find((value) => !Number.isNaN(value)) ?? 0;
  for (let k = 0; k < values.length; k++) {
    if (Number.isNaN(values[k])) values[k] = last;
    last = values[k];
  }
}
