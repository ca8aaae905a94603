import { autocorrelation } from "@deadtime/signals";
import { sameShape, timeScaleOf } from "../kernel/channel.js";
import { type Fit, startsFree } from "../kernel/model.js";
import { contributionsOf } from "../kernel/render.js";
import { parameterPrice } from "../record/dataset.js";
import { Candidate } from "../search/candidate.js";
import { approach, descend, withChannel } from "../search/descend.js";
import { accountOf } from "../select/select.js";
import { THRESHOLDS } from "../thresholds.js";
import type { Outcome } from "./outcome.js";

/** A minimum within this many standard errors is the estimate itself. */
const APART = 4;

/** A delay this many times the response's own length is not a rival that anyone would suspect. */
const PLAUSIBLE = 10;

/** The other minima of the chosen structure that lose to it by less than the price of one parameter. */
export function rivalMinima(outcome: Outcome, input: number, stdError: number): Fit[] {
  // Least squares has a minimum at each step of a coarse sensor, and the readings' own likelihood has not.
  if (outcome.rounded) return [];
  const { context, entries } = outcome.selection;
  const { dataset } = context;
  const { fit: own } = outcome.chosen;
  const chosen = new Candidate(own.level === dataset.base ? own : approach(context, dataset.base, own));
  const { shape, delay } = chosen.fit.channels[input];
  const delays = [delay];
  const isNew = ({ channels, level }: Fit): boolean =>
    delays.every(
      (known) => Math.abs(channels[input].delay - known) > Math.max(APART * stdError, 1.5 * level[0].step),
    );
  const isAlike = (fit: Fit): boolean =>
    sameShape(fit.channels[input].shape, shape) &&
    accountOf(fit) === accountOf(own) &&
    !fit.wander === !own.wander;
  const limit = chosen.deviance + parameterPrice(dataset) * chosen.inflation;
  const minima = entries.flatMap((entry) => (entry.input === input ? entry.minima.filter(isAlike) : []));
  return minima.flatMap((minimum) => {
    if (!isNew(minimum)) return [];
    const fit = descend(context, dataset.base, withChannel(chosen.fit, input, minimum.channels[input]));
    if (!isNew(fit) || !(new Candidate(fit).deviance < limit)) return [];
    delays.push(fit.channels[input].delay);
    return [fit];
  });
}

/**
 * The delay one period on, or half a period with the opposite gain, if the response repeats. Only a start
 * from rest tells those apart: a free one cannot know how long the input had been running.
 */
export function periodicRival(
  { context: { scan }, chosen: { fit } }: Outcome,
  input: number,
  longest: number,
): number | undefined {
  if (scan.length > 1 || !startsFree(fit)) return undefined;
  const channel = fit.channels[input];
  const steady = contributionsOf(fit, scan)[0][input].subarray(scan[0].rows >> 2);
  const likeness = autocorrelation(steady, steady.length >> 2).map(
    (value, lag) => Math.abs(value) / (1 - lag / steady.length),
  );
  const fallen = likeness.findIndex((value) => value < 0.5);
  const lag = likeness.findIndex(
    (value, k) => fallen > 0 && k > fallen && value > THRESHOLDS.repeats && !(likeness[k + 1] > value),
  );
  const shift = lag * scan[0].step;
  const plausible =
    shift < PLAUSIBLE * (channel.delay + timeScaleOf(channel)) && channel.delay + shift <= longest;
  return lag > 0 && plausible ? channel.delay + shift : undefined;
}
