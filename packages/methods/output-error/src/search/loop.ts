import { findMoves, median, standardDeviation } from "@deadtime/signals";
import { advanceOf, type Fit } from "../kernel/model.js";
import { contributionsOf } from "../kernel/render.js";
import { followsNoise } from "../noise/feedback.js";
import { innovationsOf } from "../noise/whitener.js";
import { isUncorrelated } from "../noise/whiteness.js";
import { cycleOf, isComputedFrom, isControlLaw, isRelay } from "../record/control-law.js";
import { type Dataset, isBusy } from "../record/dataset.js";
import { NORMAL_QUARTILE, rescaled } from "../record/series.js";
import { usedRows, usedSignal } from "../record/track.js";
import { THRESHOLDS } from "../thresholds.js";
import type { Candidate } from "./candidate.js";

/** What the record shows of a loop around one input. */
export interface Loop {
  input: number;
  /** Whether a controller moves the input in answer to the output. */
  closed: boolean;
  /** Whether the recorded set point moves; undefined if none was recorded. */
  setpointMoves: boolean | undefined;
  /** Whether something besides the output moves the input enough to show the plant. */
  excited: boolean;
  /** The period of an oscillation that dominates both, in the dataset's units. */
  cycle: number | undefined;
}

export function loopOf(dataset: Dataset, first: Candidate, input: number): Loop {
  const { base, activity, setpoints } = dataset;
  const setpointMoves = setpoints && setpointSteps(dataset) > 0;
  const open = { input, closed: false, setpointMoves, excited: true, cycle: undefined };
  // A relay's square wave has the harmonics that show a plant, so it needs no other excitation.
  if (base.some(({ output }, i) => isRelay(activity[i][input].moves, output)))
    return { ...open, closed: true };
  if (!isBusy(dataset, input) || first.exact) return open;

  const [u, y] = [usedSignal(base, input), usedSignal(base)];
  const gradual = activity.every((inputs) => inputs[input].busy > 0.5);
  const cycle = gradual ? cycleOf(y) && cycleOf(u) : undefined;
  const answersAtOnce = advanceOf(first.fit) > 0 && 100 * (1 - first.spread) > THRESHOLDS.excitedFit;
  const closed =
    followsNoise(u, first.errors, answersAtOnce ? Math.sign(first.fit.channels[input].b[0]) : 0) ||
    isComputedFrom(u, y) ||
    (setpoints !== undefined && isControlLaw(u, y, usedRows(base, setpoints))) ||
    // A generator keeps its phase, but a loop that rings by itself does not.
    (cycle !== undefined && (!cycle.steady || setpointMoves === false));
  const excited = setpointMoves || (cycle === undefined && !(closed && isControlLaw(u, y)));
  return { input, closed, setpointMoves, excited, cycle: cycle?.period };
}

export function setpointSteps({ setpoints = [] }: Dataset): number {
  return Math.max(0, ...setpoints.map((values) => findMoves(values).moves.length));
}

/** Whether what a fit saw of the plant is mostly the loop's answer to its own noise, and not to the set point. */
export function isNoiseDriven(
  dataset: Dataset,
  { fit, errors }: Candidate,
  { closed, input }: Loop,
): boolean {
  const steps = setpointSteps(dataset);
  // Noise shows the plant as well as any signal, but only if its model is right, and so leaves no correlation.
  return (
    closed &&
    steps > 0 &&
    steps <= THRESHOLDS.fewMoves &&
    !isUncorrelated(errors) &&
    steadyShare(fit, input) > THRESHOLDS.noiseDriven
  );
}

/** The share of a channel's weighted response that goes on all the time: its variance by the median, over that by the mean. */
function steadyShare(fit: Fit, input: number): number {
  const { values } = innovationsOf(
    fit.level,
    contributionsOf(fit).map((parts) => parts[input]),
    fit.wander,
  );
  const steady = median(rescaled(values, median(values)).map(Math.abs)) / NORMAL_QUARTILE;
  return (steady / standardDeviation(values)) ** 2;
}
