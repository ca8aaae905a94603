import { timeScaleOf } from "../kernel/channel.js";
import type { Fit } from "../kernel/model.js";
import { movesOf } from "../record/dataset.js";
import { rowsOf, stepOf } from "../record/track.js";
import { approach, byCost, delayRange, limited, type Search, settle, withChannel } from "./descend.js";

const MAX_MOVES = 8;

/** A descent in another interval is finished if its first steps come within this many noise variances of the best. */
const HOPEFUL = 5;

/**
 * Whether the cost may have a minimum in each interval between rows. It does when the response is quick or
 * jumps, and when it sets in sharply and either the input is restless or the errors are differenced.
 */
export function isKinked({ dataset, limits }: Search, input: number, fit: Fit): boolean {
  const channel = fit.channels[input];
  const { poles, zeros, integrators } = channel.shape;
  const rows = timeScaleOf(channel) / stepOf(fit.level);
  if (integrators > 0 || poles === 0 || !limits) return false;
  if (rows <= 4 || poles === zeros) return true;
  if (poles > zeros + 1) return false;
  const restless = 10 * movesOf(dataset, input) > dataset.duration;
  return restless ? rows < 200 : rows < 30 && fit.wander !== undefined;
}

/** Descends from the middle of the neighbouring intervals, and moves on while one of them is better. */
export function bestInterval(search: Search, input: number, start: Fit): Fit {
  const step = stepOf(start.level);
  const tried = new Set<number>();
  let best = start;
  for (let moves = 0, moved = true; moved && moves < MAX_MOVES; moves++) {
    const { level, channels } = best;
    const { shape, a, b, delay } = channels[input];
    // A lag that has shrunk to nothing has no slope to come back by.
    const vanished = shape.poles === 1 && !shape.unstable && a[0] > 2 / step;
    const reach = shape.poles === shape.zeros ? 3 : 1;
    const here = Math.floor(delay / step);
    const fits = [best];
    const onEdge = Math.abs(delay / step - here - 0.5) > 0.45;
    if (!vanished && !onEdge) tried.add(here);
    for (let interval = Math.max(0, here - reach); interval <= here + reach; interval++) {
      if (tried.has(interval)) continue;
      tried.add(interval);
      const seed = {
        shape,
        a: vanished ? [2 / step] : a,
        b: vanished ? [] : b,
        delay: (interval + 0.5) * step,
      };
      const within = shape.poles === shape.zeros ? confined(search, input, interval * step, step) : search;
      const near = approach(within, level, withChannel(best, input, seed));
      fits.push(near.cost < best.cost * (1 + HOPEFUL / rowsOf(level)) ? settle(within, near) : near);
    }
    moved = fits.sort(byCost)[0] !== best;
    [best] = fits;
  }
  return best;
}

/** With feedthrough the cost jumps from one interval to the next, so a descent must stay within its own. */
function confined(search: Search, input: number, from: number, step: number): Search {
  const [least, most] = delayRange(search, input);
  const clamp = (value: number): number => Math.max(least, Math.min(most, value));
  const delay = [clamp(from + 0.01 * step), clamp(from + step)] as const;
  return limited(search, input, { delay });
}
