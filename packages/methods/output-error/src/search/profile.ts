import { timeScaleOf } from "../kernel/channel.js";
import type { Fit } from "../kernel/model.js";
import { delayRange, descend, limited, type Search, withChannel } from "./descend.js";

const EVEN_POINTS = 24;

/** Points near the optimum, as shares of the even spacing. */
const CLOSE = [0.1, 0.25, 0.5];

/**
 * The least cost at each of some delays around a fit and its rivals, as a multiple of the fit's. Every
 * other parameter is refitted at each, on the first level, starting from its neighbour.
 */
export function delayProfile(
  search: Search,
  fit: Fit,
  input: number,
  rivals: Fit[],
): { delays: number[]; costs: number[] } {
  const [level] = search.levels;
  const [least, most] = delayRange(search, input);
  const anchors = [fit, ...rivals];
  const { delay } = fit.channels[input];
  const reach = Math.max(
    delay,
    Math.min(timeScaleOf(fit.channels[input]), search.dataset.duration / 8),
    4 * level[0].step,
  );
  const marks = [delay, ...rivals.map((rival) => rival.channels[input].delay)];
  const low = Math.max(least, Math.min(...marks) - reach);
  const high = Math.min(most, Math.max(...marks) + reach);
  const spacing = (high - low) / EVEN_POINTS;
  const points = [
    ...marks,
    ...Array.from({ length: EVEN_POINTS + 1 }, (_, i) => low + i * spacing),
    ...CLOSE.flatMap((share) => [delay - share * spacing, delay + share * spacing]),
  ];
  const delays = [...new Set(points)]
    .filter((value) => value >= least && value <= most)
    .sort((a, b) => a - b);

  const costs = delays.map(() => Infinity);
  const at = (i: number, from: Fit): Fit => {
    const held = limited(search, input, { delay: [delays[i], delays[i]] });
    const result = descend(
      held,
      level,
      withChannel(from, input, { ...from.channels[input], delay: delays[i] }),
      4,
    );
    costs[i] = Math.min(costs[i], result.cost);
    return result;
  };
  anchors.forEach((anchor, m) => {
    const centre = delays.indexOf(marks[m]);
    const first = at(centre, anchor);
    for (const side of [-1, 1]) {
      for (let i = centre + side, from = first; i >= 0 && i < delays.length; i += side) from = at(i, from);
    }
  });
  const lowest = Math.min(...costs);
  // Block means leave out the noise within the blocks, which the fit's own cost has.
  const total = Math.max(fit.cost, 1e-12 * search.dataset.samples);
  const kept = delays.flatMap((_, i) => (Number.isFinite(costs[i]) ? [i] : []));
  return { delays: kept.map((i) => delays[i]), costs: kept.map((i) => 1 + (costs[i] - lowest) / total) };
}
