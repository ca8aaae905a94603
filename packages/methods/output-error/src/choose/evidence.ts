import { standardDeviation } from "@deadtime/signals";
import { regress } from "@deadtime/solvers";
import { type Dataset, fewestMoves, fitOf, RICH_MOVES } from "../data/dataset.js";
import { roughness } from "../data/spread.js";
import { stampOf, usedRows } from "../data/track.js";
import { type Baseline, type Fit, isFree, sizeOf, startsFree, timeScaleOf } from "../kernel/model.js";
import { residualsOf, responsesOf } from "../kernel/render.js";
import { textureOf, VARIANCE_FLOOR } from "../noise/texture.js";
import type { Search } from "../search/descend.js";
import { judgeOf, priceOf } from "./criterion.js";

/** With a rich input a free start can do no harm, and is taken for this many points of fit. */
const WORTH_TAKING = 0.4;

/** With several inputs, a more elaborate start is not taken for this many. */
const NOT_WORTH_MORE = 0.6;

/** In noise variances: motion before the input acts that is beyond doubt, and motion that is likely. */
const CLEAR = 9;
const LIKELY = 2;

/** Without white residuals to vouch for it, the claimed motion must be this share of what those rows do. */
const DOMINANT = 0.5;

/** A start that accounts for less than this share of the output cannot be passing for the response. */
const MINOR = 0.05;

/**
 * Decides whether the plant was at rest, and whether it drifts. Assuming rest wrongly biases everything.
 * But after a step or a pulse a free start can mimic the response itself, at an equal or better fit and
 * any gain. So unless the input is rich, the motion that it claims must be seen before the input could act.
 */
export function pickBaseline(search: Search, rest: Fit, others: Fit[]): Fit {
  const { dataset } = search;
  const allowed = [
    rest,
    ...others.filter((fit) => Number.isFinite(fit.cost) && isCredible(dataset, fit, rest)),
  ];
  const { score } = judgeOf(search, allowed);
  const [best, ...runnersUp] = allowed.sort((a, b) => score(a) - score(b));
  if (textureOf(best).white) return best;
  const gain = (fit: Fit): number => fitOf(dataset, fit.cost) - fitOf(dataset, best.cost);
  if (best.channels.length > 1) {
    // Each further input's start is one more curve to bend to the misfit, so the plainest that will do is taken.
    const enough = allowed.filter(
      (fit) => isFree(fit.baseline) === isFree(best.baseline) && gain(fit) > -NOT_WORTH_MORE,
    );
    return enough.sort((a, b) => priceOf(a) - priceOf(b))[0];
  }
  if (fewestMoves(dataset) < RICH_MOVES) return best;
  const harmless = (fit: Fit): boolean =>
    !fit.baseline.drift && (best === rest || sizeOf(fit) <= sizeOf(best));
  return runnersUp.find((fit) => gain(fit) > WORTH_TAKING && harmless(fit)) ?? best;
}

/**
 * Per input, the longest delay at which an unknown earlier level is credible. Its effect begins one delay
 * into the record, so with a free delay it is a disturbance that can be placed anywhere. After a step or
 * a pulse it must begin well before the recorded move.
 */
export function delayCaps(dataset: Dataset, baseline: Baseline, rest: Fit): number[] {
  const rich = fewestMoves(dataset) >= RICH_MOVES;
  return rest.channels.map(({ delay }, j) => {
    if (!baseline.level || !startsFree(baseline, j)) return Infinity;
    if (rich)
      return Math.max(0.1 * dataset.duration, baseline.state && rest.channels.length === 1 ? 1.2 * delay : 0);
    return 0.7 * Math.min(...dataset.activity.map((inputs) => inputs[j].firstMove));
  });
}

export function isCredible(dataset: Dataset, fit: Fit, rest: Fit): boolean {
  const moves = fewestMoves(dataset);
  const { white, inflation, samples } = textureOf(fit);
  // Coloured noise that is quick beside the record is no misfit of the slow response.
  const isQuick = 64 * inflation < samples && fit.cost < rest.cost / 3;
  const caps = delayCaps(dataset, fit.baseline, rest);
  const hidden = fit.channels.some(({ delay }, j) => delay > caps[j]);
  if (hidden && !(white && (moves >= RICH_MOVES || (moves > 1 && fit.cost < rest.cost / 2)))) return false;
  // A line helps any misfit a little. It is a drift only if nothing slow is left after it.
  if (fit.baseline.drift && !white && !isQuick) return false;
  // Early motion vouches for a free start, and then cannot vouch for a drift as well.
  if (fit.baseline.drift && !white && isFree(fit.baseline) && moves < RICH_MOVES) return false;
  // With a free start, a lag as slow as the record is a line too, and the two would cancel at any size.
  if (
    fit.baseline.drift &&
    isFree(fit.baseline) &&
    fit.channels.some((channel) => timeScaleOf(channel) > dataset.duration / 2)
  )
    return false;
  if (isFree(rest.baseline) && !fit.baseline.drift) return true;
  const { evidence, share } = earlyMotion(dataset, fit, rest);
  const rich = moves >= RICH_MOVES;
  if (white) return rich || evidence > (moves > 1 ? -LIKELY : isFree(fit.baseline) ? CLEAR : LIKELY);
  if (rich && (isQuick || !hasLeadIn(dataset))) return true;
  if (rich && evidence > -LIKELY && startShare(dataset, fit) < MINOR) return true;
  return evidence > CLEAR && (share > DOMINANT || isQuick);
}

/** Whether every input waits long enough to show what the plant does without it. */
function hasLeadIn({ activity, duration }: Dataset): boolean {
  return activity.flat().every(({ firstMove }) => firstMove > Math.max(8, 0.01 * duration));
}

/** The share of the output's variation that a fit leaves to its start. */
function startShare({ base, samples }: Dataset, fit: Fit): number {
  const residuals = residualsOf(fit);
  const variations = responsesOf(fit, base).map((responses, i) => {
    const start = residuals[i].map((r, k) => responses.reduce((sum, x) => sum - x[k], r + base[i].output[k]));
    return standardDeviation(start) ** 2 * start.length;
  });
  return variations.reduce((sum, value) => sum + value) / samples;
}

/**
 * How much better than a constant a fit describes the rows before any input could act: in noise
 * variances, and as a share of their variation.
 */
function earlyMotion(dataset: Dataset, fit: Fit, rest: Fit): { evidence: number; share: number } {
  const { base, samples } = dataset;
  const residuals = residualsOf(fit);
  let constant = 0;
  let model = 0;
  let freedom = 0;
  base.forEach((track, i) => {
    const delay = (j: number): number => Math.min(fit.channels[j].delay, rest.channels[j].delay);
    const rows = earlyRows(dataset, i, delay);
    const variation = (x: Float64Array): number => {
      const centre = rows.reduce((sum, k) => sum + x[k], 0) / rows.length;
      return rows.reduce((sum, k) => sum + (x[k] - centre) ** 2, 0);
    };
    constant += variation(track.output);
    model += variation(residuals[i]);
    freedom += Math.max(0, rows.length - 1);
  });
  if (freedom < 4) return { evidence: 0, share: 0 };
  // A motion smaller than the misfit elsewhere cannot vouch for a start that reshapes the whole record.
  const variance = Math.max(model / freedom, fit.cost / samples, VARIANCE_FLOOR);
  return { evidence: (constant - model) / variance, share: 1 - model / constant };
}

/** The used rows of one record from before any input could act, given each input's delay. */
function earlyRows({ base, activity }: Dataset, record: number, delay: (input: number) => number): number[] {
  const track = base[record];
  const until = Math.min(...activity[record].map(({ firstMove }, j) => firstMove + delay(j) / 2));
  const rows: number[] = [];
  for (let k = 0; k < track.rows && stampOf(track, k) <= until; k++)
    if (track.counts?.[k] !== 0) rows.push(k);
  return rows;
}

/** Whether no start or drift could be credible: there is one step, and not even a cubic finds motion before it. */
export function isPlainlyAtRest(dataset: Dataset, rest: Fit): boolean {
  const { base } = dataset;
  if (fewestMoves(dataset) > 1 || isFree(rest.baseline)) return false;
  const noise = Math.max(
    VARIANCE_FLOOR,
    roughness(
      usedRows(
        base,
        base.map((track) => track.output),
      ),
    ) ** 2,
  );
  const needed = textureOf(rest).white
    ? LIKELY * noise
    : Math.max(LIKELY * noise, (0.1 * rest.cost) / dataset.samples);
  return base.every((track, i) => {
    const rows = earlyRows(dataset, i, (j) => rest.channels[j].delay);
    if (rows.length < 5) return true;
    const y = rows.map((k) => track.output[k]);
    const powers = [0, 1, 2, 3].map((power) => rows.map((_, k) => (k / rows.length) ** power));
    return regress(powers.slice(0, 1), y).cost - regress(powers, y).cost < needed;
  });
}
