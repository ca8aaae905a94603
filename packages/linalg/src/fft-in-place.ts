import { checkNumber, DeadtimeError } from "@deadtime/core";
import { checkLength } from "./check.js";

/** Tables for lengths up to this are kept: about 2 MB if every length is used. */
const LONGEST_CACHED = 65536;

const twiddleCache = /* @__PURE__ */ new Map<number, Float64Array>();
const reversalCache = /* @__PURE__ */ new Map<number, Int32Array>();

/** The least power of two that is at least `n`, and at least 1. */
export function nextPowerOfTwo(n: number): number {
  checkNumber("n", n, { max: 2 ** 53 });
  let power = 1;
  while (power < n) power *= 2;
  return power;
}

/**
 * Replaces a sequence, whose length is a power of two, with $X_k = \sum_j x_j e^{-2\pi i jk/n}$.
 * Swap the two arguments for the inverse, which comes out $n$ times too large. Up to 65,536 points,
 * only the first call at each length allocates.
 *
 * @example
 * ```ts
 * import { fftInPlace } from "@deadtime/linalg";
 *
 * const real = Float64Array.of(1, 2, 3, 4);
 * const imaginary = new Float64Array(4);
 * fftInPlace(real, imaginary);
 * console.log(real, imaginary); // [10, -2, -2, -2] [0, 2, 0, -2]
 * ```
 */
export function fftInPlace(real: Float64Array, imaginary: Float64Array): void {
  const n = real.length;
  checkLength("The imaginary part", imaginary.length, n);
  if ((n & (n - 1)) !== 0) {
    throw new DeadtimeError(
      "invalid-shape",
      `The length ${n} is not a power of two.`,
      `Pad it to ${nextPowerOfTwo(n)}, or use fft.`,
    );
  }
  if (n < 2) return;
  permute(real, imaginary, cached(reversalCache, n, reversalPairs));
  const odd = Math.clz32(n) % 2 === 0;
  if (odd) {
    combinePairs(real);
    combinePairs(imaginary);
  }
  for (let length = odd ? 8 : 4; length <= n; length *= 4) {
    combineFours(real, imaginary, length >> 2, cached(twiddleCache, length, twiddles));
  }
}

function cached<Table>(cache: Map<number, Table>, n: number, build: (n: number) => Table): Table {
  let table = cache.get(n);
  if (table === undefined) {
    table = build(n);
    if (n <= LONGEST_CACHED) cache.set(n, table);
  }
  return table;
}

/** The pairs of indices that are each other's bit reversal. */
function reversalPairs(n: number): Int32Array {
  const pairs = new Int32Array(n);
  let count = 0;
  for (let i = 1, j = 0; i < n; i++) {
    let bit = n >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i >= j) continue;
    pairs[count++] = i;
    pairs[count++] = j;
  }
  return pairs.subarray(0, count);
}

/** $w^j, w^{2j}, w^{3j}$ with $w = e^{-2\pi i/n}$, as six numbers for each $j < n/4$. */
function twiddles(n: number): Float64Array {
  const table = new Float64Array(6 * (n >> 2));
  for (let at = 0; at < table.length; at += 2) {
    const angle = (-2 * Math.PI * Math.floor(at / 6) * (1 + (at % 6) / 2)) / n;
    table[at] = Math.cos(angle);
    table[at + 1] = Math.sin(angle);
  }
  return table;
}

function permute(re: Float64Array, im: Float64Array, pairs: Int32Array): void {
  for (let k = 0; k < pairs.length; k += 2) {
    const i = pairs[k];
    const j = pairs[k + 1];
    const x = re[i];
    const y = im[i];
    re[i] = re[j];
    im[i] = im[j];
    re[j] = x;
    im[j] = y;
  }
}

function combinePairs(x: Float64Array): void {
  for (let i = 0; i < x.length; i += 2) {
    const a = x[i];
    const b = x[i + 1];
    x[i] = a + b;
    x[i + 1] = a - b;
  }
}

/** One radix-4 pass: joins each four neighbouring transforms of length `q`. */
function combineFours(re: Float64Array, im: Float64Array, q: number, w: Float64Array): void {
  for (let start = 0; start < re.length; start += 4 * q) {
    for (let i0 = start, t = 0, end = start + q; i0 < end; i0++, t = (t + 6) | 0) {
      const i1 = (i0 + q) | 0;
      const i2 = (i1 + q) | 0;
      const i3 = (i2 + q) | 0;
      const br = re[i1] * w[t + 2] - im[i1] * w[t + 3];
      const bi = re[i1] * w[t + 3] + im[i1] * w[t + 2];
      const cr = re[i2] * w[t] - im[i2] * w[t + 1];
      const ci = re[i2] * w[t + 1] + im[i2] * w[t];
      const dr = re[i3] * w[t + 4] - im[i3] * w[t + 5];
      const di = re[i3] * w[t + 5] + im[i3] * w[t + 4];
      const ar = re[i0];
      const ai = im[i0];
      re[i0] = ar + br + (cr + dr);
      im[i0] = ai + bi + (ci + di);
      re[i1] = ar - br + (ci - di);
      im[i1] = ai - bi - (cr - dr);
      re[i2] = ar + br - (cr + dr);
      im[i2] = ai + bi - (ci + di);
      re[i3] = ar - br - (ci - di);
      im[i3] = ai - bi + (cr - dr);
    }
  }
}
