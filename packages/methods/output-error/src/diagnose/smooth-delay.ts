/**
 * Differenced errors turn the start of a first-order response into a jump. Where that jump is no larger than
 * the noise, finding the delay is a change-point problem: the likelihood is as rough as a random walk, its
 * maximum strays, and its curvature says nothing of how far (Ibragimov and Has'minskii, 1981). Weighting over
 * a few standard errors of the delay makes the cost smooth again, and the sandwich pays for the mismatch.
 */
import { timeScaleOf } from "../kernel/channel.js";
import { actingInputs } from "../kernel/model.js";
import { steadyFilter } from "../noise/whitener.js";
import { Candidate } from "../search/candidate.js";
import { descend, type Search } from "../search/descend.js";
import { THRESHOLDS } from "../thresholds.js";
import { covarianceOfValues } from "./covariance.js";

const MAX_ROUNDS = 3;

export function withSmoothDelay(search: Search, winner: Candidate): Candidate {
  const { base } = search.dataset;
  const sharp = actingInputs(winner.fit).filter(
    (j) => winner.fit.channels[j].shape.poles - winner.fit.channels[j].shape.zeros === 1,
  );
  let current =
    winner.noise === winner.fit.wander
      ? winner
      : new Candidate(winner.fit, winner.fit.wander, winner.residuals);
  for (let round = 0; round < MAX_ROUNDS && sharp.length > 0 && current.fit.wander; round++) {
    const { wander } = current.fit;
    const matrix = covarianceOfValues(current, (channels) => sharp.map((j) => channels[j].delay));
    // The input with the best delay sets the weighting: a faint one must not blur it.
    const wanted = THRESHOLDS.delayMemory * Math.sqrt(Math.min(...matrix.map((row, i) => row[i])));
    // A wander that outlasts the response, or leaves errors that are not white, may be misfit. It must stay weighed down up to the crossover.
    const { channels } = winner.fit;
    const slow = sharp.filter(
      (j) => !winner.white || wander.rate * (channels[j].delay + timeScaleOf(channels[j])) < 1,
    );
    const needed = Math.min(wanted, ...slow.map((j) => channels[j].delay / 3));
    const memory = 1 / (1 - steadyFilter(wander, base[0]).theta);
    if (!(needed > memory)) break;
    // A ratio of r makes the filter remember about √r rows.
    const ratio = Math.min(search.dataset.duration, 1.2 * needed) ** 2;
    current = new Candidate(
      descend(search, base, { ...current.fit, wander: { ...wander, ratio: Math.max(ratio, wander.ratio) } }),
    );
  }
  return current;
}
