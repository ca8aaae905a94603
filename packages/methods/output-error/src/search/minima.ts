import { type Level, rowsOf } from "../data/track.js";
import { type Dynamics, type Fit, type Shape, timeScaleOf } from "../kernel/model.js";
import { textureOf } from "../noise/texture.js";
import { byCost, descend, lastLevel, refine, replaced, type Search } from "./descend.js";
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
const MAX_MINIMA = 4;

function stepOf(level: Level): number {
  return Math.min(...level.map((track) => track.step));
}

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

/** Takes minima through the remaining levels, dropping those that fall behind. */
export function finalMinima(task: ChannelSearch, minima: Fit[]): Fit[] {
  const { search, input } = task;
  let fits = minima;
  while (fits[0].level !== lastLevel(search))
    fits = contenders(
      task,
      fits.map((fit) => refine(search, fit)),
    );
  const [best] = fits;
  const channel = best.channels[input];
  const step = stepOf(best.level);
  const rows = timeScaleOf(channel) / step;
  if (best.level !== search.dataset.base || channel.shape.integrator || rows > 30) return fits;
  if (rows > 4 && (channel.shape.poles > channel.shape.zeros + 1 || textureOf(best).white)) return fits;
  // A quick response, or a misfit with a sharp onset, has a minimum in each interval between rows.
  const neighbours = [-1, 1].map((side) =>
    descend(
      search,
      best.level,
      replaced(best.channels, input, { ...channel, delay: channel.delay + side * 0.8 * step }),
    ),
  );
  return contenders(task, [...fits, ...neighbours]);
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
  for (const fit of fits.sort(byCost)) {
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
