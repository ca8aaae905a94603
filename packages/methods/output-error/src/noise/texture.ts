import type { Fit } from "../kernel/model.js";
import { usedResidual } from "../kernel/render.js";

/** How far a residual is from white noise. */
export interface Texture {
  white: boolean;
  /** How many of its samples are worth one independent one, to a slow signal; 1 if it is white. */
  inflation: number;
  samples: number;
  /** Its largest size, in standard deviations. */
  peak: number;
}

/** A residual below this share of the output's variance is the arithmetic's, and says nothing. */
export const VARIANCE_FLOOR = 1e-11;

/** In standard deviations: white noise fails one of the few tests in about 1 record of 2000. */
const LIMIT = 3.8;

const FEWEST_BLOCKS = 16;

const textures = new WeakMap<Fit, Texture>();

export function textureOf(fit: Fit): Texture {
  if (!textures.has(fit)) textures.set(fit, measure(usedResidual(fit)));
  return textures.get(fit) as Texture;
}

/** Tests the correlation of neighbours, and the variance of block means at three scales. */
function measure(r: Float64Array): Texture {
  const samples = r.length;
  const scales = [16, 4, 1].map((factor) => factor * FEWEST_BLOCKS).filter((blocks) => 2 * blocks <= samples);
  const sums = new Float64Array(scales[0] ?? 1);
  let squares = 0;
  let products = 0;
  let largest = 0;
  for (let i = 0, k = 0, last = 0; i < sums.length; i++) {
    let sum = 0;
    for (const end = Math.round(((i + 1) * samples) / sums.length); k < end; k++) {
      const value = r[k];
      sum += value;
      squares += value * value;
      if (value * value > largest) largest = value * value;
      products += value * last;
      last = value;
    }
    sums[i] = sum;
  }
  if (squares <= VARIANCE_FLOOR * samples) return { white: true, inflation: 1, samples, peak: 0 };

  const neighbours = products / squares;
  let white = Math.abs(neighbours) * Math.sqrt(samples) < LIMIT;
  let inflation = 1 + Math.max(0, neighbours);
  for (const blocks of scales) {
    const group = sums.length / blocks;
    let energy = 0;
    for (let i = 0; i < sums.length;) {
      let sum = 0;
      for (const end = i + group; i < end; i++) sum += sums[i];
      energy += sum * sum;
    }
    const ratio = energy / squares;
    if (chiSquareScore(ratio * blocks, blocks) > LIMIT) white = false;
    inflation = Math.max(inflation, ratio);
  }
  return { white, inflation: white ? 1 : inflation, samples, peak: Math.sqrt((largest * samples) / squares) };
}

/** A χ² statistic in standard deviations of a normal one (Wilson and Hilferty, 1931). */
export function chiSquareScore(statistic: number, freedom: number): number {
  const variance = 2 / (9 * freedom);
  return (Math.cbrt(statistic / freedom) - 1 + variance) / Math.sqrt(variance);
}
