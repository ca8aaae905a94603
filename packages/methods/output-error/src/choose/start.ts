import { type Dataset, fewestMoves, horizonOf, RICH_MOVES } from "../data/dataset.js";
import { rowsOf } from "../data/track.js";
import { type Baseline, type Fit, SHAPES, sizeOf, timeScaleOf } from "../kernel/model.js";
import { textureOf, VARIANCE_FLOOR } from "../noise/texture.js";
import { descend, onLevel, type Search } from "../search/descend.js";
import { LEAST_PENALTY, START_PENALTY } from "./criterion.js";
import { delayCaps, isCredible, isPlainlyAtRest, pickBaseline } from "./evidence.js";
import { type Choice, chooseStructure, modelsOf, type Named } from "./structure.js";

/** Which baselines the user leaves open. */
export interface StartRule {
  start: "auto" | "rest" | "free";
  /** Whether the inputs' earlier levels are known. */
  levelKnown: boolean;
  drift: boolean;
}

/** The baseline that every search begins with. */
export function firstBaseline({ start }: StartRule): Baseline {
  return { state: start === "free", level: false, drift: false };
}

/** The other starts that the rule allows. Of several inputs, often only one was changed at the first row. */
export function otherStarts({ start, levelKnown }: StartRule, inputs: number): Baseline[] {
  const baseline = (state: boolean, level: boolean, only?: number): Baseline => ({
    state,
    level,
    only,
    drift: false,
  });
  const starts = start === "auto" ? [baseline(true, false)] : [];
  if (start === "rest" || levelKnown) return starts;
  if (start === "auto") {
    for (let only = 0; inputs > 1 && only < inputs; only++) starts.push(baseline(false, true, only));
    starts.push(baseline(false, true));
  }
  return [...starts, baseline(true, true)];
}

/** Searches afresh under each baseline that might apply, and keeps the one that the evidence supports. */
export function chooseStart(first: Choice, named: Named, rule: StartRule): Choice {
  if (isSettled(first, rule) || isPlainlyAtRest(first.search.dataset, first.fit)) return first;
  const { search, fit: rest } = first;
  const { dataset } = search;
  const inputs = rest.channels.length;
  const probes =
    named ??
    (inputs > 1 && search.limits.every((each) => Object.keys(each.named).length === 0)
      ? rest.channels.map(() => SHAPES.sopdt)
      : undefined);
  const tried = new Map<Fit, Choice>();
  const attempt = (under: Search): Fit => {
    const earlier =
      inputs > 1 ? [] : [...modelsOf(first), ...[...tried.keys()].slice(-1).map((fit) => fit.channels)];
    const choice = chooseStructure({ ...under, levels: search.levels.slice(0, 1) }, probes, earlier);
    const fit = descend(under, dataset.base, choice.fit.channels, 15);
    tried.set(fit, { ...choice, search: under });
    return fit;
  };
  const explore = (baseline: Baseline): void => {
    const fit = attempt({ ...search, baseline });
    const caps = delayCaps(dataset, baseline, rest);
    if (fit.channels.some(({ delay }, j) => delay > caps[j]) && !textureOf(fit).white)
      attempt(capped({ ...search, baseline }, caps));
  };

  otherStarts(rule, inputs).forEach(explore);
  let best = pickBaseline(search, rest, [...tried.keys()]);
  if (rule.drift && (!textureOf(best).white || isSlow(dataset, best) || best !== rest)) {
    for (const baseline of new Set([rest.baseline, best.baseline])) explore({ ...baseline, drift: true });
    best = pickBaseline(search, rest, [...tried.keys()]);
  }
  // The full search under the winner may find a model that its evidence no longer supports.
  for (let winner = tried.get(best); winner; winner = tried.get(best)) {
    const { baseline, channels } = best;
    const caps = delayCaps(dataset, baseline, rest).map((cap, j) => Math.max(cap, 1.25 * channels[j].delay));
    const choice = chooseStructure(capped({ ...search, baseline }, caps), named, modelsOf(winner));
    if (!baseline.drift || isCredible(dataset, choice.fit, rest)) return choice;
    tried.delete(best);
    best = pickBaseline(search, rest, [...tried.keys()]);
  }
  return first;
}

function capped(search: Search, caps: number[]): Search {
  const limits = search.limits.map(({ named, delay: [least, most] }, j) => ({
    named,
    delay: [least, Math.max(least, Math.min(most, caps[j]))] as const,
  }));
  return { ...search, limits };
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
  if (
    rule.start === "free" ||
    !textureOf(fit).white ||
    (rule.drift && fit.channels.some(({ shape }) => shape.zeros > 0) && isSlow(dataset, fit))
  )
    return false;
  if (rule.start === "rest" || fit.cost <= VARIANCE_FLOOR * dataset.samples) return true;
  const coarse = onLevel(search, fit, levels[0]);
  const baseline = {
    state: true,
    level: fewestMoves(dataset) >= RICH_MOVES,
    drift: false,
  };
  // Blocks blur the model a little, which any extra term would gain from.
  const variance = Math.max(fit.cost / dataset.samples, coarse.cost / rowsOf(levels[0]));
  const free = descend({ ...search, baseline }, levels[0], coarse.channels, 1);
  return coarse.cost - free.cost < (LEAST_PENALTY + 2 * START_PENALTY) * variance;
}
