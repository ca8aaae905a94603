import type { TransferFunction } from "@deadtime/core";
import { dot } from "@deadtime/linalg";
import { checkModel, checkRational } from "./model.js";
import { checkTime, simulate } from "./simulate.js";

/**
 * The response to a unit step at time 0, at stamps that may begin before or after it.
 *
 * @example
 * ```ts
 * import { stepResponse } from "@deadtime/lti";
 *
 * console.log(stepResponse({ numerator: [2], denominator: [5, 1], delay: 3 }, [0, 3, 8, 50]));
 * ```
 */
export function stepResponse(model: TransferFunction, time: ArrayLike<number>): Float64Array {
  const checked = checkModel(model);
  const stamps = checkTime(time);
  const delay = checked.delay - (stamps[0] ?? 0);
  if (delay >= 0) return simulate({ ...checked, delay }, stamps, new Float64Array(stamps.length).fill(1));
  const fromZero = new Float64Array(stamps.length + 1);
  fromZero.set(stamps, 1);
  return stepResponse(checked, fromZero).slice(1);
}

/** The response to a unit impulse at time 0, without the impulse that a biproper model passes straight on. */
export function impulseResponse(model: TransferFunction, time: ArrayLike<number>): Float64Array {
  const checked = checkModel(model);
  const { numerator, denominator } = checked;
  if (numerator.length < denominator.length) {
    return stepResponse({ ...checked, numerator: [...numerator, 0] }, time);
  }
  checkRational(checked, "finite impulse response when it has as many zeros as poles");
  const rest = numerator.map((value, i) => value - (numerator[0] / denominator[0]) * denominator[i]).slice(1);
  return stepResponse({ ...checked, numerator: [...rest, 0] }, time);
}

/**
 * One column per pole, together spanning every free response from the first stamp on: the regressors
 * of an unknown initial state. They are orthonormal, except that a mode which the stamps cannot tell
 * from the others, or which overflows, gives a column of zeros.
 */
export function freeResponses(model: TransferFunction, time: ArrayLike<number>): Float64Array[] {
  const checked = checkModel(model);
  const stamps = checkTime(time);
  const silence = new Float64Array(stamps.length);
  const basis: Float64Array[] = [];
  for (let i = 0; i < checked.denominator.length - 1; i++) {
    const initialState = [...new Array<number>(i).fill(0), 1];
    const column = simulate(checked, stamps, silence, { initialState });
    const size = Math.sqrt(dot(column, column));
    // Gram–Schmidt needs a second pass to be orthogonal to rounding.
    for (const earlier of [...basis, ...basis]) {
      const share = dot(earlier, column);
      for (let k = 0; k < column.length; k++) column[k] -= share * earlier[k];
    }
    const left = Math.sqrt(dot(column, column));
    basis.push(left > 1e-12 * size ? column.map((value) => value / left) : column.fill(0));
  }
  return basis;
}
