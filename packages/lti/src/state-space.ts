import type { TransferFunction } from "@deadtime/core";
import { checkRational } from "./model.js";
import { coefficient } from "./polynomial.js";

/** $\dot x = A x + B u(t - L)$ and $y = C x + D u(t - L)$, with time in seconds. */
export interface StateSpace {
  /** $A$, by rows. */
  a: number[][];
  /** The column $B$. */
  b: number[];
  /** The row $C$. */
  c: number[];
  /** $D$. */
  d: number;
  /** The input delay $L$. */
  delay: number;
}

/**
 * The controllable canonical form, in which each state is the derivative of the one before.
 *
 * @throws `not-applicable` for a model with a state delay.
 */
export function toStateSpace(model: TransferFunction): StateSpace {
  const { numerator, denominator, delay } = checkRational(model, "finite state-space form");
  const n = denominator.length - 1;
  const monic = (polynomial: number[], power: number): number =>
    coefficient(polynomial, power) / denominator[0];
  const row = <Entry>(entry: (i: number) => Entry): Entry[] => Array.from({ length: n }, (_, i) => entry(i));
  const d = monic(numerator, n) + 0;
  return {
    a: row((i) => row((j) => (i === n - 1 ? 0 - monic(denominator, j) : Number(j === i + 1)))),
    b: row((i) => Number(i === n - 1)),
    c: row((i) => monic(numerator, i) - d * monic(denominator, i)),
    d,
    delay,
  };
}
