/** The fit of a model to a coarse sensor's steps, by their own likelihood. */
import type { Fit, Model } from "../kernel/model.js";
import { residualsOf } from "../kernel/render.js";
import { likeliestScale, workingLevel } from "../noise/rounding.js";
import type { Dataset } from "../record/dataset.js";
import { type Level, usedRows, usedSignal } from "../record/track.js";
import type { Candidate } from "./candidate.js";
import { approach, descend, type Search } from "./descend.js";

const MAX_ROUNDS = 20;

/** The rounds end when one gains less deviance than this. */
const PRECISION = 0.1;

export interface Rounded {
  /** On the working rows, from which its standard errors follow. */
  fit: Fit;
  /** Of the readings themselves. */
  deviance: number;
}

/** Whether a model leaves little but the rounding, which is half a step at most. */
export function isWithinRounding({ resolution }: Dataset, candidate: Candidate): boolean {
  return resolution > 0 && candidate.spread < resolution / 2 && !candidate.exact;
}

/** Starts from the model as it is given. Undefined if it cannot be fitted. */
export function fitRounded(search: Search, { channels, terms }: Model): Rounded | undefined {
  const { base, resolution } = search.dataset;
  let fit = descend(search, base, { channels, terms }, 0);
  let best: { fit: Fit; scale: number; deviance: number } | undefined;
  for (let round = 0, scale = resolution, before = Infinity; round < MAX_ROUNDS; round++) {
    const residuals = residualsOf(fit, base);
    const noise = likeliestScale(
      usedRows(base, residuals),
      resolution,
      scale,
      fit.linear.length + fit.theta.length,
    );
    if (round > 0 && noise.deviance < (best?.deviance ?? Infinity)) best = { fit, ...noise };
    if (!(noise.deviance < before - PRECISION)) break;
    ({ scale, deviance: before } = noise);
    const level = workingLevel(base, residuals, resolution, scale);
    fit = approach(onLevel(search, level), level, fit);
  }
  if (!best) return undefined;
  // The working errors' variance is known, and their mean square says less of it than the scale does.
  const cost = usedSignal(best.fit.level).length * best.scale ** 2;
  return { fit: { ...best.fit, cost }, deviance: best.deviance };
}

/** The same search, with working rows in place of the readings. */
export function onLevel<S extends Search>(search: S, base: Level): S {
  return { ...search, dataset: { ...search.dataset, base } };
}
