import { NO_EFFECT, runsAway, sameShape, timeScaleOf } from "../kernel/channel.js";
import type { Fit, Model } from "../kernel/model.js";
import { holdOf } from "../record/dataset.js";
import { delayRange, limited, withChannel } from "../search/descend.js";
import { rescan } from "./dynamics.js";
import type { Context, Kind } from "./kind.js";

/**
 * Loads or a curve can mislead a fit into pairing each move with some later one's response, or into a lag as slow
 * as the record. If it may have, this is the best fit that answers each move before the next.
 */
export function promptFit(context: Context, fit: Model): Fit | undefined {
  const { dataset, limits = [] } = context;
  const hold = holdOf(dataset, 0);
  const [channel] = fit.channels;
  const [least, most] = delayRange(context, 0);
  const quick = channel.shape.integrators === 0 && channel.delay + timeScaleOf(channel) < hold / 2;
  if (limits.length !== 1 || hold / 2 < least || runsAway(channel.shape) || quick) return undefined;
  const model = withChannel(fit, 0, NO_EFFECT);
  const near = { ...context, ...limited(context, 0, { delay: [least, Math.min(most, hold / 2)] }) };
  const [found] = rescan(near, model, 0, model, {});
  const [{ shape, delay }] = found.channels;
  return sameShape(shape, channel.shape) && Math.abs(delay - channel.delay) < hold / 10 ? undefined : found;
}

export const prompt: Kind = {
  propose(context, { fit, noise }) {
    const found = noise && promptFit(context, { ...fit, wander: noise });
    return found ? [{ label: "a quicker response", minima: () => [found] }] : [];
  },
};
