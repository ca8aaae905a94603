import { fitOf, horizonOf } from "../data/dataset.js";
import { gainForm } from "../kernel/forms.js";
import { type Fit, isFree, timeScaleOf } from "../kernel/model.js";
import { textureOf } from "../noise/texture.js";
import { byCost, lastLevel, type Search } from "../search/descend.js";
import type { Judge } from "./criterion.js";

/** A simpler model may not give up more points of fit than this against the best of second order. */
const MAX_FIT_LOSS = 0.75;

/** An input that explains less than this share of the output is weak. */
const WEAK = 0.005;

/** A zero quicker than this share of a row only shifts the response between two rows. */
const UNSEEN = 0.25;

/**
 * Counts what speaks against each of one channel's fits, whatever its score. On a real plant the residual is
 * misfit and disturbance as much as noise, and a likelihood rewards any shape that happens to follow them.
 */
export function doubtsOf(search: Search, fits: Fit[], input: number, judge: Judge): (fit: Fit) => number {
  const { dataset, noise } = search;
  const [simple] = fits
    .filter(
      ({
        channels: {
          [input]: { shape },
        },
      }) => shape.poles <= 2 && shape.zeros === 0,
    )
    .sort(byCost);
  const reference = simple ? fitOf(dataset, simple.cost) : 0;
  const guarded = !noise && reference > 50 && lastLevel(search) === dataset.base;
  const weak = (noise !== undefined || judge.inflation > 1) && isWeak(search, fits, input);
  return (fit) => {
    const channel = fit.channels[input];
    const doubts = [
      guarded && fitOf(dataset, fit.cost) < reference - MAX_FIT_LOSS / (weak ? 1 : fit.channels.length),
      weak && (channel.shape.poles > 1 || channel.delay > dataset.duration / 10),
      channel.shape.zeros === 1 && Math.abs(channel.b[1]) < UNSEEN * Math.abs(channel.b[0]),
      simple !== undefined && hasSlowTail(search, fit, simple, input),
    ];
    return doubts.filter(Boolean).length;
  };
}

/** Whether leaving an input out costs next to nothing. Its own dynamics are then lost in the others' misfit. */
export function isWeak({ dataset }: Search, fits: Fit[], input: number): boolean {
  const without = fits.find(({ channels }) => channels.length > 1 && channels[input].shape.poles === 0);
  return (
    without !== undefined && without.cost - Math.min(...fits.map(({ cost }) => cost)) < WEAK * dataset.samples
  );
}

/**
 * Whether a fit owes much of its gain to a slow lag and a zero that nearly cancels it. Such a pair follows
 * any slow disturbance, so it must leave white noise, or next to nothing, to be believed over a plain model.
 * With a free start it follows the disturbance even without the input, and is not believed at all.
 */
function hasSlowTail({ dataset, noise }: Search, fit: Fit, simple: Fit, input: number): boolean {
  const [channel, plain] = [fit.channels[input], simple.channels[input]];
  if (channel.shape.zeros === 0 || plain.shape.poles === 0) return false;
  if (channel.shape.integrator || plain.shape.integrator) return false;
  const scale = timeScaleOf(channel);
  const horizon = horizonOf(dataset, input);
  const slow = scale > 1.5 * timeScaleOf(plain) && scale > horizon / 12;
  if (!slow || Math.abs(gainForm(channel).gain / gainForm(plain).gain - 1) < 0.25) return false;
  if (isFree(fit.baseline) && scale > horizon / 4) return true;
  const vouched = !noise && textureOf(fit).white && scale < horizon;
  return !vouched && fit.cost > simple.cost / 25;
}
