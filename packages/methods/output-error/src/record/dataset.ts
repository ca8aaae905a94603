import { DeadtimeError, type Hold, type PreparedExperiment } from "@deadtime/core";
import { extent, findMoves, type InputMoves, mean, noiseLevel, standardDeviation } from "@deadtime/signals";
import { THRESHOLDS } from "../thresholds.js";
import { Buffers } from "./buffers.js";
import { coarseStepOf } from "./sensor.js";
import { rescaled } from "./series.js";
import { durationOf, type Level, stampOf, type Track, usedSignal, windowOf } from "./track.js";

/** What an input does in one record. */
export interface Activity extends InputMoves {
  /** When it first leaves its starting level; `Infinity` if it never does. */
  firstMove: number;
  /** Its least and greatest value, the starting level among them. */
  extent: [number, number];
}

/** The records of one output, free of units, with the scales that lead back to the user's. */
export interface Dataset {
  base: Level;
  /** Seconds per unit of time. */
  timeScale: number;
  inputNames: string[];
  inputScales: number[];
  outputScale: number;
  /** The size of the sensor's steps, if they are coarse enough for the reading to repeat; else 0. */
  resolution: number;
  /** Per record: its first stamp, in seconds. */
  origins: number[];
  /** Per record: the mean taken off the output. */
  means: number[];
  /** Per record and input: the level taken off the input. */
  levels: number[][];
  /** Per record, in the output's units; undefined unless every record has a set point. */
  setpoints: Float64Array[] | undefined;
  /** Per record and input. */
  activity: Activity[][];
  /** The samples in the fit, which is also the output's sum of squares. */
  samples: number;
  /** The longest record's length. */
  duration: number;
}

export interface DatasetOptions {
  hold: Hold;
  initialInputs: number[] | undefined;
}

/** Scales one output's records. `masks` marks, per record, the rows to leave out besides the missing. */
export function createDataset(
  records: PreparedExperiment[],
  output: number,
  masks: (Uint8Array | undefined)[],
  { hold, initialInputs }: DatasetOptions,
): Dataset {
  const timeScale = Math.min(...records.map((record) => record.period));
  const levels = records.map(
    (record) => initialInputs ?? record.inputs.map((_, j) => earlierLevel(records, record, j, output)),
  );
  const ranges = records.map((record, i) =>
    record.inputs.map((input, j) => rangeOf(input.values, levels[i][j])),
  );
  const inputScales = levels[0].map((_, j) => Math.max(...ranges.map((range) => range[j])) || 1);
  const outputs = records.map((record, i) => summarise(record.outputs[output].values, masks[i]));
  const samples = outputs.reduce((sum, { count }) => sum + count, 0);
  const outputScale = Math.sqrt(outputs.reduce((sum, { squares }) => sum + squares, 0) / samples);
  if (!(outputScale > 0)) {
    throw new DeadtimeError(
      "constant-output",
      `The output "${records[0].outputs[output].name}" does not move, wild values aside.`,
      "Choose the column that responds, or repeat the test with a larger move.",
    );
  }
  const buffers = new Buffers();
  const base = records.map((record, i): Track => ({
    record: i,
    buffers,
    rows: record.time.length,
    step: record.period / timeScale,
    time: record.even ? undefined : rescaled(record.time, 0, 1 / timeScale),
    lead: 0,
    linear: hold === "linear",
    inputs: record.inputs.map((input, j) => rescaled(input.values, levels[i][j], 1 / inputScales[j])),
    levels: levels[i].map((level, j) => level / inputScales[j]),
    output: rescaled(record.outputs[output].values, outputs[i].mean, 1 / outputScale),
    counts: outputs[i].counts,
    weight: 1,
  }));
  const setpoints = records.flatMap(({ setpoint }, i) =>
    setpoint ? [rescaled(setpoint.values, outputs[i].mean, 1 / outputScale)] : [],
  );
  return {
    base,
    timeScale,
    inputNames: records[0].inputs.map(({ name }) => name),
    inputScales,
    outputScale,
    means: outputs.map(({ mean }) => mean),
    levels,
    resolution: Math.min(...base.map(({ output: y }) => coarseStepOf(y))),
    setpoints: setpoints.length === records.length ? setpoints : undefined,
    origins: records.map(({ origin }) => origin),
    activity: base.map((track) => track.inputs.map((u) => activityOf(track, u))),
    samples,
    duration: Math.max(...base.map(durationOf)),
  };
}

/** The deviance that one more parameter must gain. */
export function parameterPrice({ samples }: Dataset): number {
  return Math.max(THRESHOLDS.parameterPrice, Math.log(samples));
}

/** The longest time for which any record shows the effect of an input. */
export function horizonOf({ base, activity }: Dataset, input: number): number {
  return Math.max(0, ...base.map((track, i) => durationOf(track) - activity[i][input].firstMove));
}

/** The most moves that an input makes in any one record. */
export function movesOf({ activity }: Dataset, input: number): number {
  return Math.max(...activity.map((inputs) => inputs[input].moves.length));
}

/** For how long an input stays after a move, on average. */
export function holdOf(dataset: Dataset, input: number): number {
  return horizonOf(dataset, input) / movesOf(dataset, input);
}

/** Whether an input moves all the time, as a controller's output or a test signal does. */
export function isBusy({ activity }: Dataset, input: number): boolean {
  return activity.some((inputs) => inputs[input].busy > THRESHOLDS.busyInput);
}

/** A time in one of the records, in seconds on that record's own clock. */
export function clockTime({ origins, timeScale }: Dataset, record: number, time: number): number {
  return origins[record] + timeScale * time;
}

/** The fit, in percent, that a sum of squared errors stands for. */
export function fitOf({ samples }: Dataset, cost: number): number {
  return 100 * (1 - Math.sqrt(Math.max(0, cost) / samples));
}

/**
 * An input's level before a record: its first value. But among several runs, one in which no input moves while
 * the output does was stepped at its first row, from the level that the runs with moves start on.
 */
function earlierLevel(
  records: PreparedExperiment[],
  record: PreparedExperiment,
  input: number,
  output: number,
): number {
  const own = record.inputs[input].values[0];
  const isStill = ({ inputs }: PreparedExperiment): boolean =>
    inputs.every(({ values }) => values.every((value) => value === values[0]));
  if (records.length === 1 || !isStill(record)) return own;
  const starts = new Set(
    records.filter((other) => !isStill(other)).map(({ inputs }) => inputs[input].values[0]),
  );
  const { values } = record.outputs[output];
  return starts.size === 1 && standardDeviation(values) > 3 * noiseLevel(values) ? [...starts][0] : own;
}

export function activityOf(track: Track, u: Float64Array): Activity {
  const found = findMoves(u, 0);
  const firstMove =
    found.first < u.length ? stampOf(track, Math.max(0, found.first - Number(track.linear))) : Infinity;
  const [low, high] = extent(u);
  return { ...found, firstMove, extent: [Math.min(0, low), Math.max(0, high)] };
}

function rangeOf(values: Float64Array, level: number): number {
  const [low, high] = extent(values);
  return Math.max(high, level) - Math.min(low, level);
}

interface Summary {
  mean: number;
  squares: number;
  count: number;
  counts: Float64Array | undefined;
}

function summarise(y: Float64Array, mask: Uint8Array | undefined): Summary {
  let counts: Float64Array | undefined;
  let origin = 0;
  let count = 0;
  let sum = 0;
  let squares = 0;
  for (let k = 0; k < y.length; k++) {
    if (Number.isNaN(y[k]) || (mask !== undefined && mask[k] !== 0)) {
      (counts ??= new Float64Array(y.length).fill(1))[k] = 0;
      continue;
    }
    if (count++ === 0) origin = y[k];
    const value = y[k] - origin;
    sum += value;
    squares += value * value;
  }
  return { mean: origin + sum / count, squares: squares - (sum * sum) / count, count, counts };
}

/** Whether every record rests before its first move, with an output that surely changes by little meanwhile. */
export function startsFlat({ base, activity }: Dataset): boolean {
  return base.every((track, i) => {
    const rest = usedSignal([windowOf(track, 0, Math.min(...activity[i].map(({ first }) => first)))]);
    if (rest.length < 8) return false;
    const third = Math.floor(rest.length / 3);
    const thirds = [0, 1, 2].map((part) => mean(rest.subarray(part * third, (part + 1) * third)));
    const [low, high] = extent(thirds);
    return high - low + (2 * standardDeviation(rest)) / Math.sqrt(third) < THRESHOLDS.flatStart;
  });
}
