import { checkNumber, type TransferFunction } from "@deadtime/core";

/**
 * The Padé approximant of $e^{-Ls}$ with `order` poles and as many zeros, as a model with no delay.
 *
 * @example
 * ```ts
 * import { pade } from "@deadtime/lti";
 *
 * console.log(pade(2, 1)); // (1 − s)/(1 + s)
 * ```
 */
export function pade(delay: number, order: number): TransferFunction {
  checkNumber("delay", delay, { min: 0 });
  checkNumber("order", order, { min: 0, max: 40, integer: true });
  const numerator = [1];
  const denominator = [1];
  for (let k = 1; k <= order && delay > 0; k++) {
    const term = (denominator[0] * delay * (order - k + 1)) / (k * (2 * order - k + 1));
    denominator.unshift(term);
    numerator.unshift(k % 2 === 0 ? term : -term);
  }
  return { numerator, denominator, delay: 0 };
}
