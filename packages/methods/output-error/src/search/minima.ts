import { type Dynamics, sameShape, type Shape, shapeOf, timeScaleOf } from "../kernel/channel.js";
import { type Fit, type Model, startsFree } from "../kernel/model.js";
import { type Level, rowsOf, stepOf } from "../record/track.js";
import { approach, byCost, descend, limited, type Search, settle, withChannel } from "./descend.js";
import { bestInterval, isKinked } from "./intervals.js";
import { mirrored, seedsFrom } from "./relatives.js";
import type { Seeder } from "./seeds.js";

/** The search for one channel, while the rest of the model keeps its form. */
export interface ChannelSearch {
  search: Search;
  input: number;
  model: Model;
  /** Without it, only the known channels give starts. */
  seeder?: Seeder;
}

/** A minimum goes on to the next level if it is within this many noise variances of the best, and some. */
const MARGIN = 40;
const MAX_MINIMA = 5;

/** Coefficients whose logarithms are this close are neighbours on the grid of poles. */
const SAME_POLES = 0.55;

/** In noise variances: minima this close are equally good. */
const TIE = 4;

/** The minima of one shape on the first level, best first. `known` channels add starts of their own. */
export function coarseMinima(task: ChannelSearch, shape: Shape, known: Dynamics[]): Fit[] {
  const { search, input, model, seeder } = task;
  const [level] = search.levels;
  const from = (seed: Dynamics): Fit => descend(search, level, withChannel(model, input, seed));
  const fits = known.flatMap((channel) => seedsFrom(channel, shape, stepOf(level))).map(from);
  for (const seed of seeder && shape.poles <= 2 && !shape.unstable ? seeder.seeds(shape) : [])
    if (!fits.some(({ channels }) => isBeside(seed, channels[input], stepOf(level)))) fits.push(from(seed));
  fits.sort(byCost);
  if (fits.length > 0) fits.push(...mirrored(fits[0].channels[input]).map(from));
  return contenders(search, input, fits);
}

/** Whether a seed from the scan is, within the scan's own grid, a minimum that has been found. */
function isBeside(seed: Dynamics, minimum: Dynamics, step: number): boolean {
  return (
    Math.abs(seed.delay - minimum.delay) < step + timeScaleOf(minimum) / 8 &&
    seed.a.every(
      (value, k) => value === minimum.a[k] || Math.abs(Math.log(value / minimum.a[k])) < SAME_POLES,
    )
  );
}

/** The same with no simpler fit to start from: past two poles, a shape is reached a pole at a time. */
export function minimaOfAnyOrder(task: ChannelSearch, shape: Shape, known: Dynamics[]): Fit[] {
  const own = known.filter((channel) => sameShape(channel.shape, shape));
  if (shape.unstable || (shape.poles <= 2 && shape.zeros <= 1)) return coarseMinima(task, shape, own);
  const unbounded = { ...task, search: limited(task.search, task.input, { named: {} }) };
  let parents: Dynamics[] = [];
  for (let poles = 2; poles <= Math.max(2, shape.poles - 1); poles++) {
    const before = parents;
    parents = [...new Set([0, Math.min(shape.zeros, poles - 1)])].flatMap((zeros) =>
      coarseMinima(unbounded, shapeOf("tf", poles, zeros, shape.integrators), before)
        .slice(0, 2)
        .map((fit) => fit.channels[task.input]),
    );
  }
  return coarseMinima(task, shape, [...own, ...parents]);
}

/** Takes minima that differ in one input's delay to the next level, dropping those that fall behind. */
export function finerMinima(search: Search, input: number, minima: Fit[]): Fit[] {
  return contenders(
    search,
    input,
    minima.map((fit) =>
      approach(
        search,
        search.levels.find((level) => isFiner(level, fit.level, search.levels)) ?? search.dataset.base,
        fit,
      ),
    ),
  );
}

/** Takes them through all the remaining levels. */
export function finalMinima(search: Search, input: number, minima: Fit[]): Fit[] {
  let fits = minima;
  while (fits[0].level !== search.dataset.base) fits = finerMinima(search, input, fits);
  fits = contenders(
    search,
    input,
    fits.map((fit) => settle(search, fit)),
  );
  const [best] = fits;
  if (isKinked(search, input, best))
    fits = contenders(search, input, [...fits, bestInterval(search, input, best)]);
  if (!startsFree(best)) return fits;
  // Without a start from rest, a periodic input cannot tell delays a period apart: take the shortest.
  const tied = fits.filter((fit) => fit.cost - fits[0].cost < (TIE * fits[0].cost) / rowsOf(best.level));
  const shortest = tied.reduce(
    (a, b) => (b.channels[input].delay < a.channels[input].delay - 2 ? b : a),
    fits[0],
  );
  return [shortest, ...fits.filter((fit) => fit !== shortest)];
}

/** How much worse than `best` a model may be on a coarse level, and still win on the records themselves. */
export function slackOf({ dataset, lost, levels }: Search, best: Fit): number {
  const variance = best.cost / rowsOf(best.level);
  if (best.level === dataset.base) return 0.15 * best.cost + MARGIN * variance;
  const blurred = best.level === levels[0] && !best.wander ? lost / 2 : 0;
  return 0.25 * best.cost + MARGIN * variance + blurred;
}

/** The distinct minima that could still be the best, best first. */
export function contenders(search: Search, input: number, fits: Fit[]): Fit[] {
  const kept: Fit[] = [];
  const [leader, ...rest] = fits.sort(byCost);
  // Of many equal minima, the shortest delays go on.
  const tie = leader && startsFree(leader) ? leader.cost * (1 + (3 * TIE) / rowsOf(leader.level)) : 0;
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

/** A fit may come from a pyramid of its own. */
function isFiner(level: Level, than: Level, levels: Level[]): boolean {
  return levels.includes(than) ? levels.indexOf(level) > levels.indexOf(than) : stepOf(level) < stepOf(than);
}
