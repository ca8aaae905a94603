import { findMoves, median, standardDeviation } from "@deadtime/signals";
import type { Fit } from "../kernel/model.js";
import { contributionsOf } from "../kernel/render.js";
import { followsNoise } from "../noise/feedback.js";
import { innovationsOf } from "../noise/whitener.js";
import { isUncorrelated } from "../noise/whiteness.js";
import { cycleOf, isComputedFrom, isControlLaw, isRelay } from "../record/control-law.js";
import { fitOf, isBusy } from "../record/dataset.js";
import { NORMAL_QUARTILE, rescaled } from "../record/series.js";
import { usedRows, usedSignal } from "../record/track.js";
import { THRESHOLDS } from "../thresholds.js";
import type { Outcome } from "./outcome.js";

/** What the record shows of a loop around one input. */
export interface Loop {
  input: number;
  /** Whether a controller moves the input in answer to the output. */
  closed: boolean;
  /** Whether the recorded set point moves; undefined if none was recorded. */
  setpointMoves: boolean | undefined;
  /** Whether something besides the output moves the input enough to show the plant. */
  excited: boolean;
  /** Whether what the fit saw of the plant is mostly the loop's answer to its own noise, and not to the set point. */
  noiseDriven: boolean;
  /** The period of an oscillation that dominates both, in the dataset's units. */
  cycle: number | undefined;
}

export function loopOf({ context: { dataset }, reference, freeRun }: Outcome, input: number): Loop {
  const { base, activity, setpoints } = dataset;
  const steps = Math.max(0, ...(setpoints ?? []).map((values) => findMoves(values).moves.length));
  const setpointMoves = setpoints && steps > 0;
  const open = { input, closed: false, setpointMoves, excited: true, noiseDriven: false, cycle: undefined };
  // A relay's square wave has the harmonics that show a plant, so it needs no other excitation.
  if (base.some(({ output }, i) => isRelay(activity[i][input].moves, output)))
    return { ...open, closed: true };
  if (!isBusy(dataset, input) || reference.exact) return open;

  const [u, y] = [usedSignal(base, input), usedSignal(base)];
  const { b } = reference.fit.channels[input];
  const poor = fitOf(dataset, freeRun.cost) < THRESHOLDS.excitedFit;
  const gradual = activity.every((inputs) => inputs[input].busy > 0.5);
  const cycle = gradual ? cycleOf(y) && cycleOf(u) : undefined;
  const closed =
    followsNoise(u, reference.errors, poor ? 0 : Math.sign(b[0] ?? 0)) ||
    isComputedFrom(u, y) ||
    (setpoints !== undefined && isControlLaw(u, y, usedRows(base, setpoints))) ||
    // A generator keeps its phase, but a loop that rings by itself does not.
    (cycle !== undefined && (!cycle.steady || setpointMoves === false));
  const excited = setpointMoves || (cycle === undefined && !(closed && (poor || isControlLaw(u, y))));
  // Noise shows the plant as well as any signal, but only if its model is right, and so leaves no correlation.
  const noiseDriven =
    closed &&
    steps > 0 &&
    steps <= THRESHOLDS.fewMoves &&
    !isUncorrelated(reference.errors) &&
    steadyShare(reference.fit, input) > THRESHOLDS.noiseDriven;
  return { input, closed, setpointMoves, excited, noiseDriven, cycle: cycle?.period };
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
