import { checkNumber } from "@deadtime/core";
import { dot, fftInPlace, nextPowerOfTwo } from "@deadtime/linalg";
import { mean } from "./statistics.js";

/** Options of {@link crossCorrelation}. */
export interface CorrelationOptions {
  /** The first lag, which may be negative. Default: 0. */
  minLag?: number;
  /** The last lag. Default: the length of `y` less one. */
  maxLag?: number;
}

/** The FFT route costs about this many products per point and doubling of its length. */
const FFT_COST = 4;

/**
 * The raw sums $\sum_k x_k\,y_{k+\ell}$ for $\ell$ from `minLag` to `maxLag`, so entry $\ell$ is lag
 * $\ell$ by default. A peak at $\ell > 0$ means that `y` follows `x`. `NaN` counts as 0. Many lags
 * are found by FFT, and a few directly.
 *
 * @example
 * ```ts
 * import { crossCorrelation } from "@deadtime/signals";
 *
 * console.log(crossCorrelation([1, 2, 0, 0], [0, 0, 1, 2], { maxLag: 3 })); // 0, 2, 5, 2
 * ```
 */
export function crossCorrelation(
  x: ArrayLike<number>,
  y: ArrayLike<number>,
  options: CorrelationOptions = {},
): Float64Array {
  const minLag = checkNumber("minLag", options.minLag ?? 0, { integer: true, min: -(2 ** 29) });
  const maxLag = checkNumber("maxLag", options.maxLag ?? Math.max(minLag, y.length - 1), {
    integer: true,
    min: minLag,
    max: 2 ** 29,
  });
  const result = new Float64Array(maxLag - minLag + 1);
  const first = Math.max(minLag, 1 - x.length);
  const last = Math.min(maxLag, y.length - 1);
  const size = nextPowerOfTwo(Math.max(x.length + Math.max(0, last), y.length - Math.min(0, first)));
  if ((last - first + 1) * Math.min(x.length, y.length) > FFT_COST * size * Math.log2(2 * size)) {
    const sums = circular(padded(x, size), padded(y, size));
    for (let lag = first; lag <= last; lag++) result[lag - minLag] = sums[(lag + size) % size] / size;
    return result;
  }
  const a = padded(x, x.length);
  const b = padded(y, y.length);
  for (let lag = first; lag <= last; lag++) {
    const from = Math.max(0, -lag);
    const to = Math.min(a.length, b.length - lag);
    result[lag - minLag] = dot(a.subarray(from, to), b.subarray(from + lag, to + lag));
  }
  return result;
}

/**
 * The correlation coefficients of a signal with itself at lags 0 to `maxLag`: the sums about the
 * mean, over the sum at lag 0. `NaN` is skipped. A constant gives 1, then zeros.
 */
export function autocorrelation(values: ArrayLike<number>, maxLag: number): Float64Array {
  const centre = mean(values);
  const x = new Float64Array(values).map((value) => value - centre);
  const sums = crossCorrelation(x, x, { maxLag });
  return sums.map((sum, lag) => (lag === 0 ? 1 : sum / (sums[0] || 1)));
}

function padded(values: ArrayLike<number>, size: number): Float64Array {
  const copy = new Float64Array(size);
  for (let k = 0; k < values.length; k++) copy[k] = values[k] || 0;
  return copy;
}

/** The circular correlation times its length; both arguments are overwritten. One transform carries both signals. */
function circular(re: Float64Array, im: Float64Array): Float64Array {
  const n = re.length;
  // At unequal sizes the larger signal's rounding would swamp the smaller.
  const scale = normalise(re) * normalise(im);
  fftInPlace(re, im);
  for (let k = 0; k <= n / 2; k++) {
    const j = (n - k) % n;
    const xr = (re[k] + re[j]) / 2;
    const xi = (im[k] - im[j]) / 2;
    const yr = (im[k] + im[j]) / 2;
    const yi = (re[j] - re[k]) / 2;
    re[k] = re[j] = scale * (xr * yr + xi * yi);
    im[k] = scale * (xr * yi - xi * yr);
    im[j] = -im[k];
  }
  fftInPlace(im, re);
  return re;
}

/** Divides by the largest magnitude, and returns it. */
function normalise(x: Float64Array): number {
  let largest = 0;
  for (let k = 0; k < x.length; k++) largest = Math.max(largest, Math.abs(x[k]));
  if (largest > 0) for (let k = 0; k < x.length; k++) x[k] /= largest;
  return largest;
}
