import { fewestMoves, fitOf, RICH_MOVES } from "../data/dataset.js";
import { gainForm } from "../kernel/forms.js";
import { type Dynamics, type Fit, sameShape, sizeOf } from "../kernel/model.js";
import { usedResidual } from "../kernel/render.js";
import { fitNoise, type FittedNoise } from "../noise/arma.js";
import { EXCITED_FIT, type Feedback, findFeedback } from "../noise/feedback.js";
import { textureOf } from "../noise/texture.js";
import { descend, evaluate, type Search } from "../search/descend.js";
import { findLeftovers, type Leftovers } from "../trust/leftovers.js";
import { LEAST_PENALTY, priceOf } from "./criterion.js";

import { type Choice, chooseStructure, type Named } from "./structure.js";
import { type Whitened, whitenGlobally, whitenLocally } from "./whitened.js";

/** The final estimate of one output. */
export interface Outcome extends Choice {
  /** Its channels with the baseline that suits the free run best; `fit` itself unless that was whitened. */
  freeRun: Fit;
  /** The model of a residual that is not white. */
  noise?: FittedNoise;
  /** The least criterion of any model with its noise, for the test against no model at all. */
  bestCriterion?: number;
  feedback: Feedback[];
  leftovers?: Leftovers;
}

/** In noise variances: a plain fit this close to the whitened optimum is as good as it. */
const INDIFFERENT = 14;

/** The points of free-run fit that the whitened estimate may give up; twice that with a rich input, or far from the plain fit. */
const MAX_FIT_LOSS = 0.25;

/** Below this fit, against a rich input, what is left may be a large disturbance that misleads the plain fit. */
const DISTURBED_FIT = 85;

/** It has done so if whitening moves a gain by this share. */
const MISLED = 0.04;

/** A plain fit absorbs some of a disturbance, or of noise fed back, but no more than this factor of the squared error. */
const MAX_ABSORBED = 2.5;

/**
 * Decides whether errors are whitened before they are squared. Under feedback they must be, or the model is
 * biased. Against a disturbance it pays. But where the residual is the model's own misfit, as on most real
 * plants, whitening would trade the slow response for the fast, so the plain fit stays.
 *
 * `first` is the choice before the start was decided, which a disturbance may have swayed.
 */
export function chooseWeighting(chosen: Choice, first: Choice, named: Named): Outcome {
  const { search } = chosen;
  const { dataset } = search;
  const feedback = findFeedback(dataset, chosen.fit);
  if (textureOf(chosen.fit).white) return { ...chosen, freeRun: chosen.fit, feedback };

  const rich = fewestMoves(dataset) >= RICH_MOVES;
  const lossOf = ({ freeRun }: Whitened): number =>
    fitOf(dataset, chosen.fit.cost) - fitOf(dataset, freeRun.cost);
  const disturbed = (origin: Choice): boolean =>
    rich && fitOf(dataset, simplest(origin).cost) < DISTURBED_FIT;
  const plainNoise = fitNoise(usedResidual(chosen.fit));
  const local = whitenLocally(chosen, plainNoise);
  const hopeless = !rich && feedback.length === 0 && lossOf(local) > 4 * MAX_FIT_LOSS;
  let origin = chosen;
  let weighted = hopeless ? local : whitenGlobally(chosen, local, named);
  if (first !== chosen && disturbed(first)) {
    const other = whitenGlobally(first, whitenLocally(first, fitNoise(usedResidual(first.fit))), named);
    if (scoreOf(other) < scoreOf(weighted) && gainShift(other.fit, weighted.fit) > 3 * MISLED)
      [origin, weighted] = [first, other];
  }
  const bestCriterion = Math.min(plainNoise.criterion, weighted.noise.criterion);
  const consistent = weighted.freeRun.cost < MAX_ABSORBED * simplest(origin).cost;
  if (feedback.length > 0 && consistent) {
    const explained = fitOf(dataset, weighted.freeRun.cost) >= EXCITED_FIT;
    return {
      ...weighted,
      bestCriterion,
      feedback: feedback.map(({ input, excited }) => ({ input, excited: excited && explained })),
    };
  }

  const excess =
    (evaluate(weighted.search, dataset.base, chosen.fit.channels).cost - weighted.fit.cost) /
    weighted.noise.variance;
  const better = excess > INDIFFERENT + LEAST_PENALTY * (sizeOf(weighted.fit) - sizeOf(chosen.fit));
  // A named structure may simply be too small, so there the evidence must be stronger.
  const misled =
    disturbed(origin) &&
    consistent &&
    excess > (named ? 4 : 2) * INDIFFERENT &&
    gainShift(weighted.fit, chosen.fit) > MISLED;
  const affordable = lossOf(weighted) < (rich || excess > 3 * INDIFFERENT ? 2 : 1) * MAX_FIT_LOSS || misled;
  if (better && affordable && feedback.length === 0) {
    const leftovers = findLeftovers(search, weighted.fit);
    if (leftovers.dynamics === 0 && leftovers.gainChange === 0)
      return { ...weighted, feedback, bestCriterion, leftovers };
  }

  const fit = betterOf(chosen, weighted);
  const noise = fit === chosen.fit ? plainNoise : fitNoise(usedResidual(fit));
  const leftovers = feedback.length > 0 ? undefined : findLeftovers(search, fit);
  if (named && leftovers) leftovers.dynamics = Math.max(leftovers.dynamics, missedDynamics(search, fit));
  // Feedback that the noise model could not account for leaves the plain fit biased.
  const unresolved = feedback.map(({ input }) => ({ input, excited: false }));
  return { ...chosen, fit, freeRun: fit, feedback: unresolved, noise, bestCriterion, leftovers };
}

/** The largest relative difference between two fits' gains. */
function gainShift(a: Fit, b: Fit): number {
  const gainOf = (channel: Dynamics): number => (channel.shape.poles === 0 ? 0 : gainForm(channel).gain);
  return Math.max(
    ...a.channels.map((channel, j) => Math.abs(gainOf(b.channels[j]) / gainOf(channel) - 1) || 0),
  );
}

/** What a named structure leaves that another explains, if that is most of it, over the output's variation. */
function missedDynamics(search: Search, fit: Fit): number {
  const { dataset, limits } = search;
  if (fitOf(dataset, fit.cost) > 95 || limits.length > 1) return 0;
  const { cost } = chooseStructure({ ...search, limits: [{ ...limits[0], named: {} }] }, undefined).fit;
  return cost < fit.cost / 5 ? Math.sqrt((fit.cost - cost) / dataset.samples) : 0;
}

function scoreOf({ noise, fit }: Whitened): number {
  return noise.criterion + LEAST_PENALTY * sizeOf(fit) + priceOf(fit);
}

/** The chosen fit, or for one input the best without a zero, which cannot have bent to a slow disturbance. */
function simplest({ fit, ladders }: Choice): Fit {
  const plain = ladders[0].rungs
    .map(([each]) => each)
    .filter(({ channels: [{ shape }] }) => shape.zeros === 0 && shape.poles > 0);
  const inverse = fit.channels.every(({ b }) => b.length < 2 || b[0] * b[1] < 0);
  return ladders.length > 1 || inverse || plain.length === 0
    ? fit
    : plain.reduce((a, b) => (b.cost < a.cost ? b : a));
}

/** Whitened errors see the small edges on a large ramp, so their delay is also a start for the plain fit. */
function betterOf({ search, fit }: Choice, weighted: Whitened): Fit {
  const { channels } = weighted.fit;
  if (!channels.every(({ shape }, j) => sameShape(shape, fit.channels[j].shape))) return fit;
  const other = descend(search, fit.level, channels);
  return other.cost < 0.99 * fit.cost ? other : fit;
}
