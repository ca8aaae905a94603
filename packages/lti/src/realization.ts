import type { TransferFunction } from "@deadtime/core";
import { coefficient } from "./polynomial.js";

/**
 * The companion form in the scaled time $\tau = \rho t$:
 * $x_i' = x_{i+1}$, $x_{n-1}' = f - a \cdot x$ and $y = c \cdot x + d f$,
 * forced by $f = u(t - L) - q \cdot x(t - h)$.
 */
export interface Realization {
  /** The order. */
  n: number;
  /** $\rho$, a power of two that makes every entry of `a` and `q` at most 1. */
  rate: number;
  a: Float64Array;
  q: Float64Array;
  c: Float64Array;
  d: number;
}

/** Realizes a checked model. `span` is the time of interest, which sets the scale when all poles are slower. */
export function realize(model: TransferFunction, span: number): Realization {
  const { numerator, denominator } = model;
  const delayed = model.stateDelay?.polynomial ?? [];
  const n = denominator.length - 1;
  let bound = span > 0 ? 1 / span : 0;
  for (let i = 0; i < n; i++) {
    const size = Math.abs(coefficient(denominator, i)) + Math.abs(coefficient(delayed, i));
    bound = Math.max(bound, (size / Math.abs(denominator[0])) ** (1 / (n - i)));
  }
  const rate = bound > 0 ? 2 ** Math.ceil(Math.log2(bound)) : 1;
  const scale = (polynomial: number[]): Float64Array =>
    Float64Array.from({ length: n }, (_, i) => coefficient(polynomial, i) / denominator[0] / rate ** (n - i));
  const a = scale(denominator);
  const d = coefficient(numerator, n) / denominator[0];
  return { n, rate, a, q: scale(delayed), c: scale(numerator).map((value, i) => value - d * a[i]), d };
}

/** The inner product over the length of `weights`. */
export function weigh(weights: Float64Array, state: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < weights.length; i++) sum += weights[i] * state[i];
  return sum;
}
