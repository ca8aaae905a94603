import { rowsOf, stepOf } from "../data/track.js";
import { type Dynamics, type Fit, isFree, type Shape, timeScaleOf } from "../kernel/model.js";
import { byCost, descend, lastLevel, refine, replaced, type Search } from "./descend.js";
import { bestInterval, isKinked } from "./intervals.js";
import { mirrored, seedsFrom } from "./relatives.js";
import type { Seeder } from "./seeds.js";

/** The search for one channel while the others keep their shapes. */
export interface ChannelSearch {
  search: Search;
  input: number;
  channels: Dynamics[];
  seeder: Seeder;
}

/** A minimum goes on to the next level if it is within this many noise variances of the best, and some. */
const MARGIN = 40;
const MAX_MINIMA = 5;

/** In noise variances: minima this close are equally good. */
const TIE = 4;

/** The minima of one shape on the first level, best first. `known` channels add starts of their own. */
export function coarseMinima(task: ChannelSearch, shape: Shape, known: Dynamics[]): Fit[] {
  const { search, input, channels, seeder } = task;
  const [level] = search.levels;
  const from = (seed: Dynamics): Fit => descend(search, level, replaced(channels, input, seed));
  const seeds = known.flatMap((channel) => seedsFrom(channel, shape, stepOf(level)));
  if (shape.poles <= 2) seeds.push(...seeder.seeds(shape));
  const fits = seeds.map(from).sort(byCost);
  if (fits.length > 0) fits.push(...mirrored(fits[0].channels[input]).map(from));
  return contenders(task, fits);
}

/** Takes minima to the next level, dropping those that fall behind. */
export function finerMinima(task: ChannelSearch, minima: Fit[]): Fit[] {
  return contenders(
    task,
    minima.map((fit) => refine(task.search, fit)),
  );
}

/** Takes minima through all the remaining levels. */
export function finalMinima(task: ChannelSearch, minima: Fit[]): Fit[] {
  const { search, input } = task;
  let fits = minima;
  while (fits[0].level !== lastLevel(search)) fits = finerMinima(task, fits);
  const [best] = fits;
  if (best.level !== search.dataset.base) return fits;
  if (isKinked(task, best)) fits = contenders(task, [...fits, bestInterval(task, best)]);
  if (!isFree(best.baseline)) return fits;
  // Without a start from rest, a periodic input cannot tell delays a period apart: take the shortest.
  const tied = fits.filter((fit) => fit.cost - fits[0].cost < (TIE * fits[0].cost) / rowsOf(best.level));
  const shortest = tied.reduce(
    (a, b) => (b.channels[input].delay < a.channels[input].delay - 2 ? b : a),
    fits[0],
  );
  return [shortest, ...fits.filter((fit) => fit !== shortest)];
}

/** How much worse than `best` a model may be on a coarse level, and still win on the records themselves. */
export function slackOf({ dataset, lost, levels, noise }: Search, best: Fit): number {
  const variance = best.cost / rowsOf(best.level);
  if (best.level === dataset.base) return 0.15 * best.cost + MARGIN * variance;
  const blurred = best.level === levels[0] && !noise ? lost / 2 : 0;
  return 0.25 * best.cost + MARGIN * variance + blurred;
}

function contenders({ search, input }: ChannelSearch, fits: Fit[]): Fit[] {
  const kept: Fit[] = [];
  const [leader, ...rest] = fits.sort(byCost);
  // Of many equal minima, the shortest delays go on.
  const tie = leader && isFree(leader.baseline) ? leader.cost * (1 + (3 * TIE) / rowsOf(leader.level)) : 0;
  rest.sort(
    (a, b) =>
      Math.max(a.cost, tie) - Math.max(b.cost, tie) || a.channels[input].delay - b.channels[input].delay,
  );
  for (const fit of leader ? [leader, ...rest] : []) {
    const [best = fit] = kept;
    if (kept.length === MAX_MINIMA || fit.cost > best.cost + slackOf(search, best)) break;
    const { delay } = fit.channels[input];
    const near = Math.max(
      0.3 * stepOf(fit.level),
      0.02 * Math.min(search.dataset.duration / 10, timeScaleOf(best.channels[input])),
    );
    if (kept.every((other) => Math.abs(other.channels[input].delay - delay) > near)) kept.push(fit);
  }
  return kept;
}
