import { autocorrelation } from "@deadtime/signals";
import type { Outcome } from "../choose/weighting.js";
import { RICH_MOVES } from "../data/dataset.js";
import { type Fit, sameShape, startsFree, timeScaleOf } from "../kernel/model.js";
import { responsesOf } from "../kernel/render.js";

/** A rival minimum is within this much of the best by the criterion, and this many errors away from it. */
const RIVAL_SCORE = 7;
const RIVAL_DISTANCE = 4;

/** A response repeats when its correlation with itself returns to this. */
const REPEATS = 0.95;

/** A delay this many times the response's own length is not a rival that anyone would suspect. */
const PLAUSIBLE = 10;

/** The other minima of the chosen structure that the record cannot rule out. */
export function rivalMinima({ search, fit, ladders }: Outcome, input: number, stdError: number): Fit[] {
  const { rungs, judge } = ladders[input];
  const { shape, delay } = fit.channels[input];
  const [best, ...others] = rungs.find(([each]) => sameShape(each.channels[input].shape, shape)) ?? [];
  const apart = Math.max(RIVAL_DISTANCE * stdError, 1.5 * search.dataset.base[0].step);
  return others.filter(
    (other) =>
      judge.misfit(other) - judge.misfit(best) < RIVAL_SCORE &&
      Math.abs(other.channels[input].delay - delay) > apart,
  );
}

/**
 * The delay one period on, or half a period with the opposite gain, if the response repeats. Only a start
 * from rest tells those apart: a free one cannot know how long the input had been running.
 */
export function periodicRival({ search, fit }: Outcome, input: number, longest: number): number | undefined {
  const { scan, dataset } = search;
  if (scan.length > 1 || !startsFree(fit.baseline, input) || dataset.activity[0][input].moves < RICH_MOVES)
    return undefined;
  const channel = fit.channels[input];
  const steady = responsesOf(fit, scan)[0][input].subarray(scan[0].rows >> 2);
  const likeness = autocorrelation(steady, steady.length >> 2).map(
    (value, lag) => Math.abs(value) / (1 - lag / steady.length),
  );
  const fallen = likeness.findIndex((value) => value < 0.5);
  const lag = likeness.findIndex(
    (value, k) => fallen > 0 && k > fallen && value > REPEATS && !(likeness[k + 1] > value),
  );
  const shift = lag * scan[0].step;
  const plausible =
    shift < PLAUSIBLE * (channel.delay + timeScaleOf(channel)) && channel.delay + shift <= longest;
  return lag > 0 && plausible ? channel.delay + shift : undefined;
}
