// The input of a test of which only the output was logged.
import { createWarning, DeadtimeError, type Warning } from "@deadtime/core";
import { dropMissing, extent, median, noiseLevel } from "@deadtime/signals";
import type { StatedStep } from "../experiment-types.js";
import { listOf, short } from "../text.js";
import type { Track } from "./track.js";

/** Heuristic: an output is at rest within four deviations of its noise, or a five-hundredth of its range. */
const [REST_NOISE, REST_RANGE] = [4, 0.002];

/** Heuristic: a rest of fewer rows than this may as well be the slow start of the response. */
const REST_ROWS = 5;

/** Adds the input of steps that were not recorded, and the rows that make their edges exact and visible. */
export function addSteps(track: Track, steps: readonly StatedStep[]): Track {
  const [first, last] = [track.time[0], track.time[track.time.length - 1]];
  const timed = steps.map(({ size, time = first }) => ({ size, time })).sort((a, b) => a.time - b.time);
  const outside = timed.find(({ time }) => time >= last || time < first - (last - first));
  if (outside) {
    throw new DeadtimeError(
      "invalid-option",
      `The time of --step is ${short(outside.time, 12)} s, but the record runs from ${short(first, 12)} to ${short(last, 12)} s.`,
      "Give the time in seconds on that clock.",
    );
  }
  return timed.reduce(addStep, { ...track, inputs: [new Float64Array(track.time.length)] });
}

/** Adds one step, after all that the track has. */
function addStep(
  { time, inputs: [input], outputs, setpoints }: Track,
  { size, time: when }: Required<StatedStep>,
): Track {
  const slack =
    (1e-6 * (time[time.length - 1] - time[0])) / time.length + 2 * Number.EPSILON * Math.abs(when);
  const at = time.findIndex((stamp) => stamp >= when - slack);
  const onStamp = time[at] <= when + slack;
  // A step at the very start gets a row at the old level; one between stamps gets a row of its own.
  const added = Number(at === 0) + Number(!onStamp);
  const insert = (values: Float64Array, filler: number): Float64Array => {
    const longer = new Float64Array(values.length + added).fill(filler, at, at + added);
    longer.set(values.subarray(0, at));
    longer.set(values.subarray(at), at + added);
    return longer;
  };
  return {
    time: insert(time, onStamp ? time[at] : when),
    inputs: [insert(input, 0).fill(input[input.length - 1] + size, Math.max(at, 1))],
    outputs: outputs.map((values) => insert(values, NaN)),
    setpoints: setpoints.map((values) => insert(values, NaN)),
  };
}

/** The sentence that says what the input is. */
export function stepNote(steps: readonly StatedStep[]): string {
  const each = steps.map(
    ({ size, time }) => `${short(size)} at ${time === undefined ? "the first row" : `${short(time, 12)} s`}`,
  );
  return `The input is ${steps.length > 1 ? "steps" : "a step"} of ${listOf(each, 8)}.`;
}

/** The warning for a step with no time, where the record opens with a rest that could be the delay, or the wait before the step. */
export function unknownDelayWarnings(
  { time: stamps, outputs }: Track,
  [step]: readonly StatedStep[],
): Warning[] {
  if (step.time !== undefined) return [];
  const { time, values } = dropMissing(stamps, outputs[0]);
  if (values.length < 2 * REST_ROWS) return [];
  const [[low, high], level] = [extent(values), median(values.subarray(0, REST_ROWS))];
  const band = Math.max(REST_NOISE * noiseLevel(values), REST_RANGE * (high - low));
  // One row outside the band may be a spike.
  const end = values.findIndex(
    (value, k) => Math.abs(value - level) > band && Math.abs(values[k + 1] - level) > band,
  );
  if (end < REST_ROWS) return [];
  const [from, to] = [time[0], time[end - 1]].map((stamp) => short(stamp, 12));
  return [
    createWarning(
      "unknown-delay",
      `The delay is unknown. The output rests from ${from} to about ${to} s, and the step may have come at any time in that; it was put at the first row, which gives the longest delay.`,
      `Give its time, as --step ${short(step.size)}@TIME.`,
    ),
  ];
}
