import { type Dataset, fewestMoves, fitOf, horizonOf, RICH_MOVES } from "../data/dataset.js";
import { stampOf } from "../data/track.js";
import { type Baseline, type Fit, sizeOf, timeScaleOf } from "../kernel/model.js";
import { residualsOf } from "../kernel/render.js";
import { textureOf, VARIANCE_FLOOR } from "../noise/texture.js";
import { descend, onLevel } from "../search/descend.js";
import { judgeOf, LEAST_PENALTY } from "./criterion.js";
import { type Choice, chooseStructure, modelsOf, type Named } from "./structure.js";

/** Which baselines the user leaves open. */
export interface StartRule {
  start: "auto" | "rest" | "free";
  /** Whether the inputs' earlier levels are known. */
  levelKnown: boolean;
  drift: boolean;
}

/** The price of each number that a free start adds, and of a drift. */
const START_PENALTY = 4;
const DRIFT_PENALTY = 16;

/** With a rich input a free start can do no harm, and is taken for this many points of fit. */
const WORTH_TAKING = 0.4;

/** In noise variances: motion before the input acts that is beyond doubt, and motion that is likely. */
const CLEAR = 9;
const LIKELY = 2;

/**
 * Decides whether the plant was at rest, and whether it drifts. Assuming rest wrongly biases everything.
 * But after a step or a pulse a free start can mimic the response itself, at an equal or better fit and
 * any gain. So unless the input is rich, the motion that it claims must be seen before the input could act.
 */
export function chooseStart(first: Choice, named: Named, rule: StartRule): Choice {
  if (isSettled(first, rule)) return first;
  const { search, fit: rest } = first;
  const { dataset } = search;
  const tried = new Map<Fit, Choice>();
  const attempt = (baseline: Baseline, earlier: Fit[]): Fit => {
    const coarse = { ...search, baseline, levels: search.levels.slice(0, 1) };
    const choice = chooseStructure(coarse, named, [
      ...earlier.map((fit) => fit.channels),
      ...modelsOf(first),
    ]);
    const fit = descend({ ...search, baseline }, dataset.base, choice.fit.channels, 15);
    tried.set(fit, choice);
    return fit;
  };

  const fits: Fit[] = [];
  if (rule.start === "auto") fits.push(attempt({ start: "state", drift: false }, []));
  if (rule.start !== "rest" && !rule.levelKnown) fits.push(attempt({ start: "full", drift: false }, fits));
  let best = pick(first, fits);
  const start = best.baseline.start;
  if (rule.drift && (!textureOf(best).white || isSlow(dataset, best) || start !== "rest")) {
    for (const each of new Set([rest.baseline.start, start]))
      fits.push(attempt({ start: each, drift: true }, [best]));
    best = pick(first, fits);
  }
  const winner = tried.get(best);
  return winner ? chooseStructure({ ...search, baseline: best.baseline }, named, modelsOf(winner)) : first;
}

/** A lag that outlasts the record may be a drift in disguise. */
function isSlow(dataset: Dataset, { channels }: Fit): boolean {
  return channels.some(
    (channel, j) => channel.shape.poles > 1 && timeScaleOf(channel) > horizonOf(dataset, j) / 4,
  );
}

/** The quick way out: nothing is left but noise, and a free start nearby gains nothing. */
function isSettled({ search, fit }: Choice, rule: StartRule): boolean {
  const { dataset, levels } = search;
  if (dataset.samples < 4 * (sizeOf(fit) + 2)) return true;
  if (!textureOf(fit).white || (rule.drift && isSlow(dataset, fit))) return false;
  if (rule.start === "rest" || fit.cost <= VARIANCE_FLOOR * dataset.samples) return true;
  const coarse = onLevel(search, fit, levels[0]);
  const free = descend(
    { ...search, baseline: { start: "full", drift: false } },
    levels[0],
    coarse.channels,
    1,
  );
  return coarse.cost - free.cost < ((LEAST_PENALTY + START_PENALTY) * fit.cost) / dataset.samples;
}

function priceOf({ baseline, channels, level }: Fit): number {
  const count = channels.reduce(
    (sum, { shape }) =>
      sum + shape.poles + (baseline.start === "full" && shape.poles > 0 ? shape.zeros + 1 : 0),
    0,
  );
  const start = baseline.start === "rest" ? 0 : LEAST_PENALTY + START_PENALTY * count * level.length;
  return start + (baseline.drift ? DRIFT_PENALTY * level.length : 0);
}

function pick({ search, fit: rest }: Choice, fits: Fit[]): Fit {
  const { dataset } = search;
  const allowed = [rest, ...fits.filter((fit) => isCredible(dataset, fit, rest))];
  const judge = judgeOf(search, allowed);
  const score = (fit: Fit): number => judge.score(fit) + priceOf(fit);
  const [best] = [...allowed].sort((a, b) => score(a) - score(b));
  if (fewestMoves(dataset) < RICH_MOVES) return best;
  return allowed
    .filter((fit) => !fit.baseline.drift && fit !== rest)
    .reduce((kept, fit) => {
      const like = descend({ ...search, baseline: fit.baseline }, dataset.base, kept.channels, 0);
      const gained =
        fitOf(dataset, sizeOf(fit) > sizeOf(kept) ? like.cost : fit.cost) - fitOf(dataset, kept.cost);
      return gained > WORTH_TAKING && !textureOf(kept).white ? fit : kept;
    }, best);
}

function isCredible(dataset: Dataset, fit: Fit, rest: Fit): boolean {
  const moves = fewestMoves(dataset);
  if (moves >= RICH_MOVES) return true;
  const explainsAll = textureOf(fit).white;
  const evidence = earlyMotion(dataset, fit, rest);
  const { start, drift } = fit.baseline;
  const asked = rest.baseline.start !== "rest";
  if (start === "full") {
    // The response to a change before the record must begin before any recorded move could have caused it.
    const hidden = dataset.activity.some((inputs) =>
      inputs.some(({ firstMove }, j) => fit.channels[j].delay >= firstMove),
    );
    if (hidden && !(moves > 1 && explainsAll && fit.cost < rest.cost / 2)) return false;
  }
  if (asked && !drift) return true;
  return evidence > CLEAR || (explainsAll && evidence > (moves > 1 ? -LIKELY : LIKELY));
}

/** How much better than a constant a fit describes the rows before any input could act, in noise variances. */
function earlyMotion({ base, activity }: Dataset, fit: Fit, rest: Fit): number {
  const residuals = residualsOf(fit);
  let constant = 0;
  let model = 0;
  let freedom = 0;
  base.forEach((track, i) => {
    const delay = (j: number): number => Math.min(fit.channels[j].delay, rest.channels[j].delay);
    const until = Math.min(...activity[i].map(({ firstMove }, j) => firstMove + delay(j) / 2));
    const rows: number[] = [];
    for (let k = 0; k < track.rows && stampOf(track, k) <= until; k++)
      if (track.counts?.[k] !== 0) rows.push(k);
    const variation = (x: Float64Array): number => {
      const centre = rows.reduce((sum, k) => sum + x[k], 0) / rows.length;
      return rows.reduce((sum, k) => sum + (x[k] - centre) ** 2, 0);
    };
    constant += variation(track.output);
    model += variation(residuals[i]);
    freedom += Math.max(0, rows.length - 1);
  });
  return freedom < 4 ? 0 : (constant - model) / Math.max(model / freedom, VARIANCE_FLOOR);
}
