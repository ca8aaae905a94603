/** The fit of a model to a coarse sensor's steps, by their own likelihood. */
import { type Fit, hasRunaway, type Model } from "../kernel/model.js";
import { residualsOf } from "../kernel/render.js";
import { likeliestScale, workingLevel } from "../noise/rounding.js";
import type { Dataset } from "../record/dataset.js";
import { usedRows } from "../record/track.js";
import { Candidate } from "./candidate.js";
import { approach, descend, type Search } from "./descend.js";

const MAX_ROUNDS = 20;

/** The rounds end when one gains less deviance than this. */
const PRECISION = 0.1;

export interface Rounded {
  /** On the working rows, from which its standard errors follow. */
  candidate: Candidate;
  /** Of the readings themselves. */
  deviance: number;
}

/** Whether a model leaves little but the rounding, which is half a step at most. */
export function isWithinRounding({ resolution, base }: Dataset, candidate: Candidate): boolean {
  return (
    resolution > 0 &&
    candidate.spread < resolution / 2 &&
    !candidate.exact &&
    base.every(({ lead }) => lead === 0) &&
    !hasRunaway(candidate.fit)
  );
}

/** Starts from least squares. Undefined unless the rounding and white noise explain the readings. */
export function fitRounded(search: Search, { channels, terms }: Model): Rounded | undefined {
  const { dataset } = search;
  const { base, resolution } = dataset;
  let fit = descend(search, base, { channels, terms });
  let best: ({ fit: Fit } & ReturnType<typeof likeliestScale>) | undefined;
  for (let round = 0, scale = resolution, before = Infinity; round < MAX_ROUNDS; round++) {
    const residuals = residualsOf(fit, base);
    const noise = likeliestScale(usedRows(base, residuals), resolution, scale);
    if (round > 0 && noise.deviance < (best?.deviance ?? Infinity)) best = { fit, ...noise };
    if (!(noise.deviance < before - PRECISION)) break;
    ({ scale, deviance: before } = noise);
    const level = workingLevel(base, residuals, resolution, scale);
    fit = approach({ ...search, dataset: { ...dataset, base: level } }, level, fit);
  }
  if (!best) return undefined;
  const { white, errors } = new Candidate(best.fit);
  if (!(white || best.noiseless)) return undefined;
  // The working errors' variance is known, and their mean square says less of it than the scale does.
  return {
    candidate: new Candidate({ ...best.fit, cost: errors.length * best.scale ** 2 }),
    deviance: best.deviance,
  };
}
