/**
 * A slow random disturbance. It adds no column: it changes how the errors are weighed, from the whole record
 * alike towards the time just after each move, where the delay and the lags show. A model's own slow misfit
 * is weighed down in the same way, which keeps it right near the phase crossover.
 */
import { hasRunaway } from "../kernel/model.js";
import { burg } from "../noise/arma.js";
import { fitWander, WANDER_PRECISION } from "../noise/fit-wander.js";
import { innovationsOf, steadyFilter, type Wander } from "../noise/whitener.js";
import { parameterPrice } from "../record/dataset.js";
import { Candidate } from "../search/candidate.js";
import { descend } from "../search/descend.js";
import { THRESHOLDS } from "../thresholds.js";
import type { Context } from "./kind.js";

const MAX_ROUNDS = 5;

/** Fits the wander, or none if it does not pay, and the model in turn, until they agree: `closely`, or enough to rank it. */
export function reweigh(context: Context, start: Candidate, closely: boolean = false): Candidate {
  const rough = Math.max(10 * WANDER_PRECISION * start.errors.length, (context.allowance?.freeRunRows ?? 0) / 50);
  const enough = closely ? WANDER_PRECISION * start.errors.length : Math.max(1, rough);
  let current = start;
  for (let round = 0; round < MAX_ROUNDS && current.deviance < Infinity; round++) {
    const judged = withLikeliestNoise(context, current);
    const { fit, noise } = judged;
    if (noise ? fit.wander && current.deviance - judged.deviance < enough : !fit.wander) return judged;
    const wander = noise && weightingFor(context, judged, noise);
    current = new Candidate(descend(context, context.dataset.base, { ...fit, wander }), noise);
  }
  return current;
}

/** The same fit, judged under the wander that makes its residuals likeliest, or under none if none pays. */
function withLikeliestNoise({ dataset, closedLoop, sums }: Context, candidate: Candidate): Candidate {
  const { base } = dataset;
  const { fit, residuals, noise: before } = candidate;
  const plain = before ? new Candidate(fit, null, residuals) : candidate;
  if (plain.exact || (plain.white && !(closedLoop && plain.inflation > 1))) return plain;
  const [{ wander }] = (closedLoop || sums ? [false, true] : [false])
    .map((twice) => fitWander(base, residuals, twice === !!before?.twice ? before : undefined, twice))
    .sort((a, b) => a.deviance - b.deviance);
  if (closedLoop) wander.lags = burg(innovationsOf(base, residuals, wander).values).phi;
  const weighted = new Candidate(fit, wander, residuals);
  // A wander has two parameters.
  return plain.deviance - weighted.deviance > 2 * parameterPrice(dataset) ? weighted : plain;
}

/**
 * The weighting under which least squares lowers the score. That has a term for the free run, which adds a constant
 * $c$ to the filter's $(\omega^2 + \rho^2)/(\omega^2 + \beta^2)$. The sum is the filter of a wander that returns sooner.
 */
function weightingFor({ allowance }: Context, judged: Candidate, noise: Wander): Wander {
  const { fit, errors, deviance, spread } = judged;
  if (!allowance?.weightingRows || hasRunaway(fit)) return noise;
  const [track] = fit.level;
  const whole =
    (allowance.weightingRows * Math.exp(deviance / errors.length)) /
    errors.length /
    (spread ** 2 + THRESHOLDS.unseen ** 2);
  // A filter that runs twice takes the root in each pass.
  const c = noise.twice ? Math.sqrt(whole) : whole;
  const corner = (1 - steadyFilter(noise, track).theta) / track.step;
  const rate = Math.sqrt((noise.rate ** 2 + c * Math.max(corner, noise.rate) ** 2) / (1 + c));
  return { ...noise, rate, ratio: noise.ratio * (1 + c) };
}
