// One file may hold several tests that lie hours apart. What the input did between them is not known.
import type { Experiment, Signal } from "@deadtime/core";
import { profileOf, typicalMove } from "../cells/profile.js";
import type { ExperimentOptions } from "../experiment-types.js";
import { needsInput } from "../options.js";

/** The note on a record that was cut. It takes the place of that on gaps. */
export const BURSTS_NOTE =
  "The record is cut at long pauses across which the output jumps, since the input during them is not known.";

/** Heuristic: a pause between tests lasts at least this many periods, and longer than the test on one side of it. */
const PAUSE = 100;

/** Heuristic: a test has at least this many rows. */
const FEWEST_ROWS = 20;

/** Heuristic: an output has jumped if it moved by ten usual moves, and by a twentieth of its range. */
const [JUMP_MOVES, JUMP_RANGE] = [10, 0.05];

/**
 * An experiment, cut at each long pause across which an output jumps. Where none does, the plant was at rest, as when
 * a historian stores only changes, and holding the input is right.
 */
export function burstsOf(experiment: Experiment, options: ExperimentOptions): Experiment[] {
  if (options.keepGaps || options.mode !== undefined || !needsInput(options)) return [experiment];
  const time = experiment.time as Float64Array;
  const period = typicalMove(time);
  const edges = [0];
  for (let k = 1; k < time.length; k++) if (time[k] - time[k - 1] >= PAUSE * period) edges.push(k);
  if (edges.length === 1) return [experiment];
  edges.push(time.length);

  const outputs = experiment.outputs.map(({ values: stored }) => {
    const values = stored as Float64Array;
    const { min, max } = profileOf({ values });
    return { values, least: Math.max(JUMP_MOVES * typicalMove(values), JUMP_RANGE * (max - min)) };
  });
  const starts = edges.filter((at, e) => {
    const [from, to] = [edges[e - 1], edges[e + 1]];
    if (!(at - from >= FEWEST_ROWS && to - at >= FEWEST_ROWS)) return e === 0;
    const shorter = Math.min(time[at - 1] - time[from], time[to - 1] - time[at]);
    const jumps = outputs.some(({ values, least }) => {
      const [before, after] = [
        values.subarray(from, at).findLast(Number.isFinite),
        values.subarray(at, to).find(Number.isFinite),
      ];
      return Math.abs(Number(after) - Number(before)) > least;
    });
    return jumps && time[at] - time[at - 1] > shorter;
  });
  if (starts.length === 1) return [experiment];
  return starts.map((start, k) => {
    const cut = (signal: Signal): Signal => ({
      ...signal,
      values: (signal.values as Float64Array).subarray(start, starts[k + 1]),
    });
    return {
      time: time.subarray(start, starts[k + 1]),
      inputs: experiment.inputs.map(cut),
      outputs: experiment.outputs.map(cut),
      ...(experiment.setpoint && { setpoint: cut(experiment.setpoint) }),
    };
  });
}
