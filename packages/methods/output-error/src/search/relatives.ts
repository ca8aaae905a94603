import { multiplyPolynomials } from "@deadtime/linalg";
import { type Dynamics, sameShape, type Shape, timeScaleOf } from "../kernel/channel.js";

function withLag({ a }: Dynamics, shape: Shape, lag: number, delay: number): Dynamics {
  return { shape, a: multiplyPolynomials([...a, 1], [1 / lag, 1]).slice(0, -1), b: [], delay };
}

/** Starts for a shape, made from a fitted channel of the same shape or of one a step simpler. */
export function seedsFrom(known: Dynamics, shape: Shape, step: number): Dynamics[] {
  const { shape: old, delay } = known;
  if (sameShape(old, shape)) return [{ ...known, shape }];
  if (old.poles === 0 || old.integrators !== shape.integrators || old.unstable !== shape.unstable) return [];
  const scale = Math.max(2 * step, timeScaleOf(known) || delay);
  if (old.poles === shape.poles + 1) {
    // The fastest lag is about the ratio of the two highest coefficients, and becomes delay.
    if (old.unstable) return [];
    const top = known.a[shape.poles];
    return [{ shape, a: known.a.slice(0, -1).map((value) => value / top), b: [], delay: delay + 1 / top }];
  }
  if (old.poles === shape.poles) {
    // An inverse response looks like extra delay to a model without the zero.
    return [delay, delay - scale / 2].map((value) => ({ shape, a: known.a, b: [], delay: value }));
  }
  if (old.poles + 1 !== shape.poles) return [];
  const lag = Math.max(step, 0.05 * scale, Math.min(delay / 2, scale / 4));
  const fast = withLag(known, shape, lag, delay - lag);
  return shape.zeros > old.zeros ? [fast, withLag(known, shape, 4 * scale, delay)] : [fast];
}

/** $1 - Ts$ is nearly $(1 + Ts)\,e^{-2Ts}$, so a zero's mirror image is another minimum, at another delay. */
export function mirrored(channel: Dynamics): Dynamics[] {
  const { b, delay } = channel;
  if (b.length < 2 || b[0] === 0) return [];
  const reach = 2 * (timeScaleOf(channel) || delay);
  const shift = Math.max(-reach, Math.min(reach, (2 * b[1]) / b[0]));
  return [{ ...channel, b: [], delay: delay - shift }];
}
