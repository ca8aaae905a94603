// The other plants that a record allows, and the limit that a loop must keep to on them.
import { DeadtimeError, type Channel } from "@deadtime/core";
import { checkModel } from "@deadtime/lti";
import { withSlope } from "./curve.js";
import type { Loop } from "./loop.js";
import { outline, withDelay, type Outline } from "./sweep.js";

/** A plausible plant, with the gain that the model has at the operating point. */
export interface Plausible {
  plant: Outline;
  /** Where it comes from, as a noun phrase. */
  basis: string;
}

/**
 * The peak sensitivity above which a loop is much less robust than one of `ms`. The upper end of the usual range
 * for Ms is 2 (Åström and Hägglund, 2004), and a loop that aims higher gets the same quarter more that 1.6 does.
 */
export function msLimitOnPlausible(ms: number): number {
  return Math.max(2, 1.25 * ms);
}

/** Checks a channel's plausible plants, and puts them at this slope of its curve. */
export function readPlausible({ plausible }: Pick<Channel, "plausible">, slope: number): Plausible[] {
  const list = plausible ?? [];
  if (!Array.isArray(list)) {
    throw new DeadtimeError(
      "invalid-model",
      "The channel's plausible plants are not a list.",
      "Pass what identify returns.",
    );
  }
  return list
    .map((each, k) => ({
      plant: outline(withSlope(checkModel(each), slope)),
      basis: String(each.basis || `plausible plant ${k + 1}`),
    }))
    .filter(({ plant }) => plant.gain !== 0);
}

/**
 * The plants on which the default design keeps Ms in bounds. Continuous settings often end up in the controller that
 * logged the record, whose hold adds half of its period to the delay, so each plant is also taken with that.
 */
export function guardsOf({ plausible, plant, period, source }: Loop): Plausible[] {
  const half = period > 0 ? 0 : (source?.period ?? 0) / 2;
  if (half === 0 || plausible.length === 0) return plausible;
  const later = [{ plant, basis: "the model" }, ...plausible].map((each) => ({
    plant: withDelay(each.plant, half),
    basis: `${each.basis}, with half a sample more delay`,
  }));
  return [...later, ...plausible];
}
