import {
  checkNumber,
  DeadtimeError,
  type ExperimentLike,
  type Hold,
  type PreparedExperiment,
  type PreparedSignal,
  prepareExperiment,
} from "@deadtime/core";
import { mean, sampleTimes, standardDeviation } from "@deadtime/signals";
import { RunningIntegral } from "./running-integral.js";
import { blockSize, outline, type Outline } from "./survey.js";
import type { WindowOptions } from "./types.js";

/** Samples to simulate against. */
export interface Series {
  time: Float64Array;
  input: Float64Array;
  /** `NaN` where missing. */
  output: Float64Array;
  hold: Hold;
  /** The input before the first stamp. */
  level: number;
  /** Whether the output has an unknown constant. */
  offset: boolean;
}

/** One input and one output, less their operating point if there may be offsets. */
export interface Recording extends Series, Outline {
  inputSignal: PreparedSignal;
  outputSignal: PreparedSignal;
  /** What was taken from the output. */
  centre: number;
  /** The output's standard deviation. */
  spread: number;
  /** The usual interval between outputs. */
  period: number;
  inputIntegral: RunningIntegral;
  outputIntegral: RunningIntegral;
  /** The integral of 1 where the output is unknown, if it is anywhere. */
  gapIntegral?: RunningIntegral;
  /** The stretch on which the search runs, and a thinned copy of it that is quick to simulate. */
  from: number;
  to: number;
  sketch: Series;
  minDelay: number;
  maxDelay: number;
}

/** Errors below this share of the output's spread may be those of thinning or quadrature, and decide nothing. */
export const RESOLUTION = 2e-3;
const LONGEST_SKETCH = 4000;

/** One record per output. @throws `not-applicable` for several inputs. */
export function readRecords(data: ExperimentLike, options: WindowOptions): Recording[] {
  const levels = [options.initialInput ?? []].flat().map((value) => checkNumber("initialInput", value));
  let experiment = prepareExperiment(data, { allowConstant: true });
  const { inputs, outputs } = experiment;
  if (inputs.length > 1) {
    throw new DeadtimeError(
      "not-applicable",
      `The modulating method takes one input, and there are ${inputs.length}.`,
      "Choose one with --input, or use --method gsepniv or --method output-error.",
    );
  }
  checkNumber("The number of initialInput values", levels.length, { max: 1 });
  const level = levels[0] ?? inputs[0].values[0];
  const flat = outputs.filter(({ values }) => !(standardDeviation(values) > 0));
  // Core words these two refusals.
  if (inputs[0].values.every((value) => value === level)) experiment = prepareExperiment(data);
  if (flat.length > 0) {
    prepareExperiment({
      time: experiment.time,
      inputs: [{ name: "t", values: experiment.time }],
      outputs: flat,
    });
  }
  return outputs.map((output) => toRecord(experiment, output, level, options));
}

function toRecord(
  experiment: PreparedExperiment,
  outputSignal: PreparedSignal,
  rawLevel: number,
  options: WindowOptions,
): Recording {
  const { time, even } = experiment;
  const { hold = "constant", offset = true, minDelay = 0 } = options;
  const inputSignal = experiment.inputs[0];
  const level = offset ? 0 : rawLevel;
  const centre = offset ? mean(outputSignal.values) : 0;
  const input = inputSignal.values.map((value) => value - (rawLevel - level));
  const output = outputSignal.values.map((value) => value - centre);
  const test = outline(input, output, level);
  const { busy, firstMove } = test;
  const span = time[time.length - 1];

  const complete = !output.some(Number.isNaN);
  const known = (_: number, k: number): boolean => !Number.isNaN(output[k]);
  const [stamps, values] = complete ? [time, output] : [time.filter(known), output.filter(known)];
  const covered = stamps[stamps.length - 1] - stamps[0];
  const period = Math.max(experiment.period, complete ? 0 : covered / (stamps.length - 1));
  const baseline = mean(output.subarray(0, firstMove + 1));
  const inputIntegral = new RunningIntegral(time, input, hold, even, level);
  const before = Number.isNaN(baseline) ? values[0] : baseline;
  const outputIntegral = new RunningIntegral(stamps, values, "linear", even && complete, before);
  const gapIntegral = even && complete ? undefined : findGaps(stamps, span, 4 * period);

  // A long record of a quick plant is searched on a stretch, since thinning it all would hide the plant.
  const size = blockSize(output);
  const width = (size * span) / (time.length - 1);
  const length = Math.max(
    LONGEST_SKETCH * width,
    4 * (options.maxDelay ?? minDelay),
    8 * (options.window ?? 0),
  );
  const from = Math.max(0, Math.min(span - length, time[firstMove] - length / 10));
  const to = Math.min(span, Math.max(from, stamps[0]) + length);
  const room = busy ? 0.6 * (to - from) : 0.9 * (to - time[firstMove]);
  if (!(covered > 0 && minDelay < room)) {
    throw new DeadtimeError(
      "low-excitation",
      `The record of "${outputSignal.name}" ends before the input can show its effect${minDelay > 0 ? ` after ${minDelay} s` : ""}.`,
      "Record for longer after the input moves.",
    );
  }
  const maxDelay = Math.min(room, options.maxDelay ?? (busy ? minDelay + (to - from) / 3 : room));
  const series = { time, input, output, hold, level, offset };
  const record = {
    ...series,
    ...test,
    ...{ inputSignal, outputSignal, centre, spread: standardDeviation(output), period },
    ...{ inputIntegral, outputIntegral, gapIntegral, from, to, minDelay, maxDelay },
    sketch: series,
  };
  if (size > 1) return { ...record, sketch: thin(record, from, to, width) };
  const [first, end] = [time.findIndex((t) => t >= from), time.findLastIndex((t) => t <= to) + 1];
  if (end - first === time.length) return record;
  const [t, u, y] = [time, input, output].map((column) => column.subarray(first, end));
  return { ...record, sketch: { ...series, time: t, input: u, output: y } };
}

/** Means over cells of one `width`: the input's from each stamp on, and the output's around it. */
function thin(record: Recording, from: number, to: number, width: number): Series {
  const rows = Math.floor((to - from) / width + 1e-6);
  const means = (integral: RunningIntegral, first: number): Float64Array =>
    integral.areas(first, width, new Float64Array(rows)).map((area) => area / width);
  const output = means(record.outputIntegral, from - width / 2);
  if (record.gapIntegral) {
    means(record.gapIntegral, from - width / 2).forEach((share, k) => share > 0.2 && (output[k] = NaN));
  }
  output[0] = NaN;
  const { level, offset } = record;
  const time = sampleTimes(rows, width).map((t) => from + t);
  return { time, input: means(record.inputIntegral, from), output, hold: "constant", level, offset };
}

function findGaps(stamps: Float64Array, span: number, longest: number): RunningIntegral | undefined {
  const edges = [0];
  let previous = 0;
  for (const stamp of [...stamps, span]) {
    if (stamp - previous > longest) edges.push(previous, stamp);
    previous = stamp;
  }
  if (edges.length === 1) return undefined;
  const time = Float64Array.from([...edges, span]);
  const missing = time.map((_, k) => (k < edges.length ? k % 2 : 0));
  return new RunningIntegral(time, missing, "constant", false, 0);
}
