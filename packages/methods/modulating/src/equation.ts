import type { TransferFunction } from "@deadtime/core";

/** The highest order; beyond it the derivatives drown in any noise. */
export const MOST_POLES = 6;

/** The transfer function of $x^{(n)} = \sum_{i<n} a_i x^{(i)} + b\,u(t - h)$. */
export function toModel(a: ArrayLike<number>, b: number, delay: number): TransferFunction {
  return { numerator: [b], denominator: [1, ...Array.from(a, (value) => 0 - value).reverse()], delay };
}

/** $a_0, \dots, a_{n-1}, b$ of a model without zeros. */
export function fromModel({ numerator, denominator }: Omit<TransferFunction, "delay">): number[] {
  const [leading, ...rest] = denominator;
  return [...rest.reverse().map((value) => 0 - value / leading), numerator[0] / leading];
}
