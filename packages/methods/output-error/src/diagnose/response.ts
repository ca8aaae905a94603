import { dot } from "@deadtime/linalg";
import { mean, standardDeviation } from "@deadtime/signals";
import { actingInputs } from "../kernel/model.js";
import { contributionsOf } from "../kernel/render.js";
import { devianceOf, fitWander } from "../noise/fit-wander.js";
import { correlationFactor } from "../noise/inflation.js";
import { innovationsOf } from "../noise/whitener.js";
import { parameterPrice } from "../record/dataset.js";
import { plusMultiple, rescaled } from "../record/series.js";
import { usedRows } from "../record/track.js";
import type { Candidate } from "../search/candidate.js";
import type { Selection } from "../select/select.js";
import type { Context } from "../terms/kind.js";
import { reweigh } from "../terms/wander.js";
import { THRESHOLDS } from "../thresholds.js";

/**
 * By how much a model beats no response at all: noise and wander alone, and those with the
 * model's other terms. Errors that gather after the moves speak for a response, so only
 * their correlation is allowed for.
 */
export function responseMargin({ context, ranked }: Selection, shown: Candidate): number {
  const margin = marginOf(context, shown);
  if (margin > THRESHOLDS.responseMargin || shown.complete) return margin;
  // No response at all is judged under its likeliest wander, so the model must have its own too. And where
  // misfit hides the response, a richer candidate may show it.
  const [richest] = ranked.map(({ candidate }) => candidate).sort((a, b) => a.deviance - b.deviance);
  const plain = { ...context, allowance: undefined };
  return Math.max(margin, ...[shown, richest].map((each) => marginOf(context, reweigh(plain, each))));
}

function marginOf(context: Context, chosen: Candidate): number {
  const { base } = context.dataset;
  const { fit, residuals } = chosen;
  const limit = parameterPrice(context.dataset) * 3 * actingInputs(fit).length;
  const outputs = base.map(({ output }) => output);
  if (chosen.complete && fit.terms.length === 0)
    return devianceOf(innovationsOf(base, outputs, undefined)) - chosen.deviance - limit;

  const responses = contributionsOf(fit).map((parts) =>
    parts.slice(0, fit.channels.length).reduce((sum, part) => plusMultiple(sum, 1, part)),
  );
  const beside = residuals.map((residual, i) => {
    const left = plusMultiple(residual, -1, responses[i]);
    return rescaled(left, mean(usedRows([base[i]], [left])));
  });
  const alternatives = [outputs.map((y) => rescaled(y, 0, -1)), ...(fit.terms.length > 0 ? [beside] : [])];
  const statistics = alternatives.map((series) =>
    Math.max(
      evidenceFor(chosen, series, fitWander(base, series).deviance - chosen.deviance),
      // Differences of a smooth record say little, but no wander is as like a response as a clean step test is.
      2 * THRESHOLDS.plainIndependent * Math.log(standardDeviation(usedRows(base, series)) / chosen.spread),
    ),
  );
  return Math.min(...statistics) - limit;
}

/** A gain in deviance over a model that leaves `residuals`, divided by how much the errors' correlation inflates it. */
function evidenceFor(better: Candidate, residuals: Float64Array[], gain: number): number {
  const { errors, arma, fit, noise, exact } = better;
  if (exact) return gain;
  const others = innovationsOf(fit.level, residuals, noise).values;
  const inflation = Math.max(1, correlationFactor(plusMultiple(others, -1, errors), errors, arma));
  const independent = Math.max(THRESHOLDS.misfitShapes, errors.length / inflation);
  return Math.max(0, Math.min(gain, independent * Math.log(dot(others, others) / dot(errors, errors))));
}
