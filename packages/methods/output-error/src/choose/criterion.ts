import { informationCriteria } from "@deadtime/metrics";
import { type Fit, isFree, sizeOf, startsFree } from "../kernel/model.js";
import { textureOf, VARIANCE_FLOOR } from "../noise/texture.js";
import { byCost, type Search } from "../search/descend.js";

/** A parameter must gain at least this much, which chance gives it in under 1 record of 100. */
export const LEAST_PENALTY = 7;

/** The price of each number that a free start adds, and of a drift. */
export const START_PENALTY = 4;
const DRIFT_PENALTY = 16;

/** Ranks fits of one level: lower is better. */
export interface Judge {
  score(fit: Fit): number;
  /** The score without the price of the parameters. */
  misfit(fit: Fit): number;
  inflation: number;
}

/**
 * Schwarz's criterion over the *effective* number of samples, which the best fit's residual gives. Taking
 * correlated samples for independent ones would always pick the largest model. Whitened errors need no allowance.
 */
export function judgeOf(search: Search, fits: Fit[], allowForCorrelation: boolean = true): Judge {
  const [best] = [...fits].sort(byCost);
  const { dataset, noise } = search;
  const plain = noise || !allowForCorrelation;
  const { inflation, samples } =
    plain && best.level === dataset.base ? { inflation: 1, samples: dataset.samples } : textureOf(best);
  const effective = Math.max(1, plain ? samples : samples / inflation);
  const floor = (noise ? 1e-6 : 1) * VARIANCE_FLOOR * dataset.samples;
  const criterion = (fit: Fit, parameters: number): number => {
    const { bic } = informationCriteria(Math.max(fit.cost, floor), { samples: effective, parameters });
    return bic + parameters * Math.max(0, LEAST_PENALTY - Math.log(effective));
  };
  return {
    inflation: plain ? 1 : inflation,
    misfit: (fit) => criterion(fit, 0),
    score: (fit) => criterion(fit, sizeOf(fit)) + priceOf(fit),
  };
}

/** What a baseline adds to a model's criterion. */
export function priceOf({ baseline, channels, level }: Fit): number {
  const count = channels.reduce((sum, { shape: { poles, zeros } }, j) => {
    if (poles === 0 || !startsFree(baseline, j)) return sum;
    return sum + (baseline.state ? poles : 0) + (baseline.level ? zeros + 1 : 0);
  }, 0);
  const start = isFree(baseline) ? LEAST_PENALTY + START_PENALTY * count * level.length : 0;
  return start + (baseline.drift ? DRIFT_PENALTY * level.length : 0);
}
