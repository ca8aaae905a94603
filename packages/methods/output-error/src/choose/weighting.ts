import { fewestMoves, fitOf, RICH_MOVES } from "../data/dataset.js";
import { type Fit, sizeOf } from "../kernel/model.js";
import { usedResidual } from "../kernel/render.js";
import { fitNoise, type FittedNoise } from "../noise/arma.js";
import { type Feedback, findFeedback } from "../noise/feedback.js";
import { textureOf } from "../noise/texture.js";
import { descend, evaluate, type Search } from "../search/descend.js";
import { findLeftovers, type Leftovers } from "../trust/leftovers.js";
import { LEAST_PENALTY } from "./criterion.js";
import { type Choice, chooseStructure, modelsOf, type Named } from "./structure.js";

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

/** The points of free-run fit that the whitened estimate may give up without further evidence. */
const MAX_FIT_LOSS = 0.25;

/** Below this fit, against a rich input, what is left may be a large disturbance that misleads the plain fit. */
const DISTURBED_FIT = 85;

/** Feedback lets the plain fit absorb some noise, but no more than this factor of the squared error. */
const MAX_BIAS = 2.5;

const MAX_ROUNDS = 8;

/**
 * Decides whether errors are whitened before they are squared. Under feedback they must be, or the model is
 * biased. Against a disturbance it pays. But where the residual is the model's own misfit, as on most real
 * plants, whitening would trade the slow response for the fast, so the plain fit stays.
 */
export function chooseWeighting(plain: Choice, named: Named): Outcome {
  const { search, fit } = plain;
  const { dataset } = search;
  const feedback = findFeedback(dataset, fit);
  const unweighted = { ...plain, freeRun: fit, feedback };
  if (textureOf(fit).white) return unweighted;

  const noise = fitNoise(usedResidual(fit));
  const weighted = whitenedChoice(plain, named, noise);
  const freeRun = evaluate(search, dataset.base, weighted.fit.channels);
  const bestCriterion = Math.min(noise.criterion, weighted.noise.criterion);
  const whitened: Outcome = { ...weighted, freeRun, feedback, bestCriterion };
  if (feedback.length > 0 && freeRun.cost < MAX_BIAS * fit.cost) return whitened;

  const excess =
    (evaluate(weighted.search, dataset.base, fit.channels).cost - weighted.fit.cost) /
    weighted.noise.variance;
  const extra = sizeOf(weighted.fit) - sizeOf(fit);
  const loss = fitOf(dataset, fit.cost) - fitOf(dataset, freeRun.cost);
  const better = excess > INDIFFERENT + LEAST_PENALTY * extra;
  const disturbed =
    excess > 3 * INDIFFERENT && fitOf(dataset, fit.cost) < DISTURBED_FIT && freeRun.cost < 1.4 * fit.cost;
  const affordable =
    fewestMoves(dataset) < RICH_MOVES ? loss < MAX_FIT_LOSS : loss < 2 * MAX_FIT_LOSS || disturbed;
  if (better && affordable && feedback.length === 0) {
    const leftovers = findLeftovers(search, freeRun);
    if (leftovers.dynamics === 0 && leftovers.gainChange === 0) return { ...whitened, leftovers };
  }
  return {
    ...unweighted,
    noise,
    bestCriterion,
    leftovers: feedback.length > 0 ? undefined : findLeftovers(search, fit),
  };
}

/** The prediction-error estimate: the noise and the plant are fitted in turn, then the structure afresh. */
function whitenedChoice(plain: Choice, named: Named, first: FittedNoise): Choice & { noise: FittedNoise } {
  const local = alternate(plain.search, plain.fit, first);
  const { levels, dataset } = plain.search;
  const noise = levels.map((level) =>
    level === dataset.base ? local.noise : fitNoise(usedResidual(local.fit, level)),
  );
  const choice = chooseStructure({ ...plain.search, noise }, named, [local.fit.channels, ...modelsOf(plain)]);
  return { ...choice, ...alternate(choice.search, choice.fit, fitNoise(usedResidual(choice.fit))) };
}

function alternate(
  from: Search,
  start: Fit,
  first: FittedNoise,
): { search: Search; fit: Fit; noise: FittedNoise } {
  const { levels, dataset } = from;
  let noise = first;
  let fit = start;
  for (let round = 1; ; round++) {
    const models = levels.map((level, i) => (level === dataset.base ? noise : (from.noise?.[i] ?? noise)));
    const search = { ...from, noise: models };
    fit = descend(search, dataset.base, fit.channels);
    const next = fitNoise(usedResidual(fit));
    if (round === MAX_ROUNDS || next.criterion > noise.criterion - 0.5) return { search, fit, noise };
    noise = next;
  }
}
