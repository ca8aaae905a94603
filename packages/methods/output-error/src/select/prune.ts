/** The pruning, which is for speed alone. An infinite `optimism` in the thresholds switches it off. */
import { type Dynamics, timeScaleOf } from "../kernel/channel.js";
import { type Fit, hasRunaway, type Model } from "../kernel/model.js";
import { type Level, rowsOf, stepOf } from "../record/track.js";
import type { Candidate } from "../search/candidate.js";
import { approach, descend } from "../search/descend.js";
import { slackOf } from "../search/minima.js";
import { shapeLabel } from "../terms/dynamics.js";
import type { Context } from "../terms/kind.js";
import { THRESHOLDS } from "../thresholds.js";
import { freeRunCost, misfitOf, priceOf, type Score } from "./score.js";

/** Blocks this much shorter than a response hide nothing that another parameter could gain from. */
const RESOLVED = 8;

/** A fit that leaves this share of a free run's errors may shed its wander, and gain far more than its cost shows. */
export const SHEDS = 0.25;

/** The deviance that an unfinished descent may still gain. */
const UNFINISHED = 2;

export interface Forecast {
  score: Score;
  /** The least that its score could turn out to be. */
  least: number;
}

/** Forecasts the scores of fits on any level that were made from one candidate, and under its weighting. */
export function forecaster(context: Context, parent: Candidate, score: Score): (fit: Fit) => Forecast {
  const { dataset, allowance } = context;
  const { optimism } = THRESHOLDS;
  const floor = THRESHOLDS.varianceFloor * dataset.samples;
  const references = new Map<Level, { reference: Fit; before: number }>();
  const runs = Boolean(allowance?.freeRunRows) && !hasRunaway(parent.fit);
  const freeRun = (fit: Fit): number =>
    runs ? descend(context, fit.level, { ...fit, wander: undefined }, 0).cost : 1;

  return (fit) => {
    const { level } = fit;
    // Block means hide a loop's action, which is all that shows a plant that runs away.
    const comparable =
      hasRunaway(fit) === hasRunaway(parent.fit) && (level === dataset.base || !hasRunaway(fit));
    if (fit.wander !== parent.fit.wander || !comparable) return { score, least: -Infinity };
    const reference =
      references.get(level)?.reference ??
      (level === dataset.base ? parent.fit : approach(context, level, parent.fit));
    const before = references.get(level)?.before ?? freeRun(reference);
    references.set(level, { reference, before });

    // Block means keep the differences between two fits' costs.
    const cost = Math.max(floor, parent.fit.cost, reference.cost);
    const gain = dataset.samples * Math.log(cost / Math.max(floor, cost + fit.cost - reference.cost));
    if (formOf(fit) === formOf(reference) && Math.abs(gain) < 1) return { score, least: Infinity };

    const after = Math.min(before, freeRun(fit));
    const [now, then] = [after, before].map((left) => freeRunCost(context, left / dataset.samples));
    const price = priceOf(
      context,
      { ...fit, wander: parent.noise },
      misfitOf(context, parent, parent.deviance - gain),
    );
    const rest = score.total + now - then + price - score.price;
    const isResolved = (channel: Dynamics): boolean =>
      channel.shape.poles === 0 ||
      channel.shape.integrators > 0 ||
      RESOLVED * stepOf(level) < timeScaleOf(channel);
    const resolved = level === dataset.base || [...fit.channels, ...reference.channels].every(isResolved);
    const hidden = resolved ? 0 : rowsOf(level) * Math.log1p(slackOf(context, fit) / fit.cost);
    const least = rest - (gain > 0 ? gain * optimism : gain / optimism) - optimism * (hidden + UNFINISHED);
    return { score: { total: rest - gain, price }, least: after < SHEDS * before ? -Infinity : least };
  };
}

function formOf({ channels, terms }: Model): string {
  return [...channels.map(({ shape }) => shapeLabel(shape)), ...terms.map(({ label }) => label)].join();
}
