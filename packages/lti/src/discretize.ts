import { checkNumber, DeadtimeError, type TransferFunction } from "@deadtime/core";
import { checkRational, product } from "./model.js";
import { realize } from "./realization.js";
import { rootsOf } from "./roots.js";
import { simulateEven, sample } from "./simulate-even.js";

/** $y_k + a_1 y_{k-1} + \dots + a_n y_{k-n} = b_0 u_{k-d} + b_1 u_{k-d-1} + \dots$ */
export interface DifferenceEquation {
  /** $b_0, b_1, \dots$; a fraction of a period's delay adds one term. */
  numerator: number[];
  /** $1, a_1, \dots, a_n$. */
  denominator: number[];
  /** $d$, the whole periods in the delay. */
  delay: number;
  /** The sample period in seconds. */
  period: number;
}

/**
 * The difference equation that is exact at the samples when the input is held between them, whatever
 * fraction of a period the delay has.
 *
 * @throws `not-applicable` for a model with a state delay.
 * @example
 * ```ts
 * import { discretize } from "@deadtime/lti";
 *
 * console.log(discretize({ numerator: [2], denominator: [5, 1], delay: 2.5 }, 1));
 * ```
 */
export function discretize(model: TransferFunction, period: number): DifferenceEquation {
  const checked = checkRational(model, "finite difference equation");
  checkNumber("period", period, { above: 0 });
  const system = realize(checked, period);
  const rounding = 8 * Number.EPSILON * checked.delay;
  const { whole, fraction } = sample(system, period, checked.delay, rounding);
  const factors = rootsOf(checked.denominator).map(({ real, imaginary }) => {
    const radius = Math.exp(real * period);
    if (imaginary === 0) return [1, -radius];
    return imaginary > 0 ? [1, -2 * radius * Math.cos(imaginary * period), radius * radius] : [1];
  });
  const denominator = product(...factors);
  // The numerator is the denominator times the response to one held sample, which ends after these terms.
  const input = new Float64Array(denominator.length + (fraction > 0 ? 1 : 0));
  input[0] = 1;
  const time = input.map((_, k) => k * period);
  const start = new Float64Array(system.n);
  const drive = { time, input, linear: false, delay: fraction * period, start, rounding: 0 };
  const pulse = Array.from(simulateEven(system, drive, period));
  const numerator = product(denominator, pulse).slice(0, input.length);
  if (![...numerator, ...denominator].every(Number.isFinite)) {
    throw new DeadtimeError(
      "invalid-option",
      `The unstable model overflows within periods of ${period} s.`,
      "Give a shorter period.",
    );
  }
  return { numerator, denominator, delay: whole, period };
}
