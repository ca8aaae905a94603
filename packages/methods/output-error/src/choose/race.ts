import { rowsOf, stepOf } from "../data/track.js";
import { type Fit, sizeOf, timeScaleOf } from "../kernel/model.js";
import { byCost, descend, lastLevel } from "../search/descend.js";
import { type ChannelSearch, finalMinima, finerMinima, slackOf } from "../search/minima.js";
import { LEAST_PENALTY } from "./criterion.js";

/** Blocks this much shorter than a response hide nothing that another parameter could gain from. */
const RESOLVED = 8;

/**
 * Takes the minima of several shapes through the levels side by side. A shape drops out when it falls far
 * behind, or gains nothing on a simpler one; it is then costed once on the last level, as a runner-up.
 */
export function race(task: ChannelSearch, entrants: Fit[][]): Fit[][] {
  const { search, input } = task;
  const last = lastLevel(search);
  const finished: Fit[][] = [];
  let running = entrants;
  while (running[0][0].level !== last) {
    const fits = running.map(([fit]) => fit).sort(byCost);
    const [leader] = fits;
    const resolved = RESOLVED * stepOf(leader.level) < timeScaleOf(leader.channels[input]);
    const little = (0.4 * LEAST_PENALTY * leader.cost) / rowsOf(leader.level);
    // On blocks as long as the response, the richer shapes win only by fitting the blur.
    const blurred =
      !leader.channels[input].shape.integrator &&
      timeScaleOf(leader.channels[input]) < 2 * stepOf(leader.level);
    const slack = slackOf(search, leader) + (blurred ? 0.1 * search.dataset.samples : 0);
    const close = fits.filter((fit) => !(fit.cost > leader.cost + slack));
    const needless = (fit: Fit): boolean =>
      resolved && close.some((other) => sizeOf(other) < sizeOf(fit) && other.cost - fit.cost < little);
    running = running.filter(([fit]) => {
      if (close.includes(fit) && !needless(fit)) return true;
      finished.push([descend(search, last, fit.channels, 0)]);
      return false;
    });
    running = running.map((minima) => finerMinima(task, minima));
  }
  return [...running.map((minima) => finalMinima(task, minima)), ...finished];
}
