import { median } from "@deadtime/signals";
import { scratch } from "./scratch.js";

const SAMPLES = 400;

/** The median of |x| over the standard deviation, for a normal x. */
const MEDIAN_OF_NORMAL = 0.6745;

function sampledSpread(count: number, value: (k: number) => number): number {
  if (count < 1) return 0;
  const sizes = scratch(Math.min(count, SAMPLES));
  // Golden-ratio strides never fall in step with a periodic signal.
  for (let i = 0; i < sizes.length; i++) {
    sizes[i] = Math.abs(value(count <= SAMPLES ? i : Math.floor(((i * 0.6180339887498949) % 1) * count)));
  }
  return median(sizes) / MEDIAN_OF_NORMAL;
}

/** A robust size of the white noise on a smooth signal, from a sample of its second differences. */
export function roughness(x: Float64Array): number {
  return sampledSpread(x.length - 2, (k) => x[k] - 2 * x[k + 1] + x[k + 2]) / Math.sqrt(6);
}

/** A robust size of how far a noise strays within two samples; its standard deviation if it is white. */
export function wander(x: Float64Array): number {
  return sampledSpread(x.length - 2, (k) => x[k + 2] - x[k]) / Math.SQRT2;
}

const extents = new WeakMap<Float64Array, [number, number]>();

/** The least and greatest value of a series that is no longer written to. The answer is remembered. */
export function extentOf(u: Float64Array): [low: number, high: number] {
  const known = extents.get(u);
  if (known) return known;
  let low = u[0];
  let high = u[0];
  for (let k = 1; k < u.length; k++) {
    if (u[k] === u[k - 1]) continue;
    low = Math.min(low, u[k]);
    high = Math.max(high, u[k]);
  }
  extents.set(u, [low, high]);
  return [low, high];
}
