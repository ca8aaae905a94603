import { checkNumber, DeadtimeError } from "@deadtime/core";

/** A discrete filter $B(z^{-1}) / A(z^{-1})$. */
export interface DiscreteFilter {
  /** $b_0, b_1, \dots$ */
  numerator: number[];
  /** $a_0, a_1, \dots$ */
  denominator: number[];
}

/** Options of {@link smooth}. */
export interface SmoothOptions {
  /** The frequency at which the amplitude is halved, in cycles per sample: above 0 and below 0.5. */
  cutoff: number;
  /** The order of each of the two passes. Default: 2. */
  order?: number;
}

/**
 * Runs $a_0 y_k + a_1 y_{k-1} + \dots = b_0 x_k + b_1 x_{k-1} + \dots$ from rest.
 *
 * @example
 * ```ts
 * import { filter } from "@deadtime/signals";
 *
 * console.log(filter([0.5], [1, -0.5], [1, 1, 1])); // 0.5, 0.75, 0.875
 * ```
 */
export function filter(
  numerator: ArrayLike<number>,
  denominator: ArrayLike<number>,
  values: ArrayLike<number>,
): Float64Array {
  if (!denominator[0] || numerator.length === 0) {
    throw new DeadtimeError(
      "invalid-option",
      "The filter has no numerator or no leading denominator coefficient.",
      "Give both, with a first denominator coefficient that is not 0.",
    );
  }
  const n = Math.max(numerator.length, denominator.length);
  const b = new Float64Array(n);
  const a = new Float64Array(n);
  for (let i = 0; i < n; i++) {
    if (i < denominator.length)
      a[i] = checkNumber("A denominator coefficient", denominator[i]) / denominator[0];
    if (i < numerator.length) b[i] = checkNumber("A numerator coefficient", numerator[i]) / denominator[0];
  }
  const state = new Float64Array(n);
  const result = new Float64Array(values.length);
  for (let k = 0; k < result.length; k++) {
    const x = values[k];
    const y = b[0] * x + state[0];
    for (let i = 1; i < n; i++) state[i - 1] = state[i] + b[i] * x - a[i] * y;
    result[k] = y;
  }
  return result;
}

/**
 * A Butterworth low-pass by the prewarped bilinear map, with `cutoff` (−3 dB) in cycles per sample.
 * It comes as sections of order two or one, to be run in turn: multiplied out, a narrow filter
 * would lose its poles to rounding.
 *
 * @example
 * ```ts
 * import { butterworth, filter } from "@deadtime/signals";
 *
 * let values = [1, 1, 1, 1, 1, 1];
 * for (const { numerator, denominator } of butterworth(4, 0.2)) values = filter(numerator, denominator, values);
 * console.log(values);
 * ```
 */
export function butterworth(order: number, cutoff: number): DiscreteFilter[] {
  checkNumber("order", order, { integer: true, min: 1, max: 32 });
  if (!(cutoff > 0 && cutoff < 0.5)) {
    throw new DeadtimeError(
      "invalid-option",
      `cutoff is ${cutoff} cycles per sample.`,
      "Give a number above 0 and below 0.5.",
    );
  }
  const w = Math.tan(Math.PI * cutoff);
  const sections: DiscreteFilter[] = [];
  for (let i = 1; i < order; i += 2) {
    const d = 2 * w * Math.sin((Math.PI * i) / (2 * order));
    const a0 = 1 + d + w * w;
    const b0 = (w * w) / a0;
    sections.push({
      numerator: [b0, 2 * b0, b0],
      denominator: [1, (2 * (w * w - 1)) / a0, (1 - d + w * w) / a0],
    });
  }
  if (order % 2)
    sections.push({ numerator: [w / (1 + w), w / (1 + w)], denominator: [1, (w - 1) / (w + 1)] });
  return sections;
}

/** Runs a Butterworth low-pass from rest. */
export function lowPass(values: Float64Array, order: number, cutoff: number): Float64Array {
  return butterworth(order, cutoff).reduce((x, part) => filter(part.numerator, part.denominator, x), values);
}

/**
 * Zero-phase smoothing: a Butterworth low-pass run forwards, then backwards, so that nothing is
 * delayed. Each end is continued by reflection through its local trend, so straight lines pass
 * unchanged and a noisy end sample has no special weight. Gaps of `NaN` are bridged, and stay `NaN`.
 *
 * @example
 * ```ts
 * import { smooth } from "@deadtime/signals";
 *
 * console.log(smooth([0, 0, 0, 0, 1, 1, 1, 1], { cutoff: 0.2 }));
 * ```
 */
export function smooth(values: ArrayLike<number>, options: SmoothOptions): Float64Array {
  const { cutoff, order = 2 } = options;
  butterworth(order, cutoff);
  const n = values.length;
  const x = bridgeGaps(values);
  if (n < 3) return Float64Array.from(values);
  const reach = Math.min(n, Math.max(2, Math.round(0.5 / cutoff)));
  const first = endLevel(x.subarray(0, reach));
  const last = endLevel(x.slice(n - reach).reverse());
  const chord = (k: number): number => first + ((last - first) * k) / (n - 1);
  const pad = Math.min(n - 1, Math.ceil((2 * order) / cutoff));
  const padded = new Float64Array(n + 2 * pad);
  for (let k = 0; k < n; k++) padded[pad + k] = x[k] - chord(k);
  for (let k = 1; k <= pad; k++) {
    padded[pad - k] = -padded[pad + k];
    padded[pad + n - 1 + k] = -padded[pad + n - 1 - k];
  }
  const both = lowPass(lowPass(padded, order, cutoff).reverse(), order, cutoff).reverse();
  for (let k = 0; k < n; k++) x[k] = Number.isNaN(values[k]) ? NaN : both[pad + k] + chord(k);
  return x;
}

/** The least-squares line through `x`, at its first sample. */
function endLevel(x: Float64Array): number {
  const n = x.length;
  let sum = 0;
  for (let k = 0; k < n; k++) sum += (4 * n - 2 - 6 * k) * (x[k] - x[0]);
  return x[0] + sum / (n * (n + 1));
}

/** A copy with straight lines across `NaN`s, level at the ends. */
function bridgeGaps(values: ArrayLike<number>): Float64Array {
  const x = Float64Array.from(values);
  let known = -1;
  for (let k = 0; k < x.length; k++) {
    if (Number.isNaN(x[k])) continue;
    for (let j = known + 1; j < k; j++) {
      x[j] = known < 0 ? x[k] : x[known] + ((x[k] - x[known]) * (j - known)) / (k - known);
    }
    known = k;
  }
  return known < 0 ? x : x.fill(x[known], known);
}
