import type { Shape } from "../kernel/channel.js";
import type { Fit, Model } from "../kernel/model.js";
import { byCost, type Search } from "./descend.js";
import { coarseMinima } from "./minima.js";
import { Seeder } from "./seeds.js";

const MAX_ORDERS = 4;
const MAX_SWEEPS = 3;

/**
 * A first model of several inputs, on the first level. The channels are added one at a time, each by a
 * scan of all its delays beside those already there, and are then searched again in turn. An input that
 * comes first may take another's response for its own, so several get to come first.
 */
export function firstModel(search: Search, empty: Model, shapes: Shape[]): Fit {
  const count = shapes.length;
  const place = (current: Fit | undefined, input: number): Fit => {
    const model = current ?? empty;
    const seeder = new Seeder(search, input, model, { withZeros: false });
    return coarseMinima({ search, input, model, seeder }, shapes[input], [model.channels[input]])[0];
  };
  const attempts = shapes.slice(0, MAX_ORDERS).map((_, first) => {
    let fit = place(undefined, first);
    for (let i = 1; i < count; i++) fit = place(fit, (first + i) % count);
    for (let sweep = 0, before = Infinity; sweep < MAX_SWEEPS && fit.cost < 0.98 * before; sweep++) {
      before = fit.cost;
      for (let i = 0; i < count; i++) fit = place(fit, (first + i) % count);
    }
    return fit;
  });
  return attempts.sort(byCost)[0];
}
