import type { Criterion } from "../kernel/criterion.js";

/** The most delays at which one input's profile is taken. */
export const PROFILE_POINTS = 2048;

/** A dip is promising if it is within this share of the profile's range from the lowest. */
const PROMISING = 0.25;

/** The criterion along one input's delay, the others held. */
export interface Profile {
  /** The lowest point. */
  best: number;
  /** Up to two promising dips besides the one that the given delay lies in, lowest first. */
  others: number[];
  /** The cost below which a point is promising. */
  ceiling: number;
}

/** Scans input `j`'s delay in steps of a period, or longer ones if there would be too many. */
export function scanDelay(criterion: Criterion, delays: number[], j: number): Profile {
  const least = criterion.lower[j];
  const width = criterion.upper[j] - least;
  const step = Math.max(criterion.frame.period, width / PROFILE_POINTS);
  const at = (i: number): number => least + Math.min(width, i * step);
  const point = Float64Array.from(delays);
  const costs = new Float64Array(Math.ceil(width / step - 1e-6) + 1);
  let [low, high] = [0, 0];
  for (let i = 0; i < costs.length; i++) {
    point[j] = at(i);
    costs[i] = criterion.value(point);
    if (costs[i] < costs[low]) low = i;
    high = Math.max(high, costs[i]);
  }
  const lowerNeighbour = (i: number): number => {
    const side = i > 0 && !(costs[i + 1] < costs[i - 1]) ? i - 1 : i + 1;
    return costs[side] < costs[i] ? side : i;
  };
  let own = Math.min(costs.length - 1, Math.round((delays[j] - least) / step));
  while (lowerNeighbour(own) !== own) own = lowerNeighbour(own);
  const ceiling = costs[low] + PROMISING * (high - costs[low]);
  const dips: number[] = [];
  for (let i = 0; i < costs.length; i++)
    if (costs[i] < ceiling && i !== own && lowerNeighbour(i) === i) dips.push(i);
  dips.sort((a, b) => costs[a] - costs[b]);
  return { best: at(low), others: dips.slice(0, 2).map(at), ceiling };
}
