import type { TransferFunction } from "@deadtime/core";
import { formatNumber } from "./format-number.js";
import { asymptote, checkModel } from "./model.js";
import { withoutOrigin } from "./polynomial.js";
import { modulus, rootsOf, side } from "./roots.js";

function power(base: string, exponent: number): string {
  return exponent < 1 ? "" : exponent === 1 ? base : `${base}^${exponent}`;
}

function writePolynomial(polynomial: number[], digits: number): string {
  const terms = polynomial.map((value, i) => {
    if (value === 0) return "";
    const variable = power("s", polynomial.length - 1 - i);
    const size = formatNumber(Math.abs(value), digits);
    return (value < 0 ? "-" : "+") + (size === "1" && variable ? "" : size) + variable;
  });
  return terms.join("").replace(/^\+/, "") || "0";
}

/** The factors `(Ts+1)` and `(as^2+bs+1)`, slowest first, after `origin` powers of `s`. */
function writeFactors(polynomial: number[], origin: number, digits: number): string[] {
  const counts = new Map<string, number>(origin > 0 ? [["s", origin]] : []);
  for (const root of rootsOf(withoutOrigin(polynomial))) {
    if (root.imaginary < 0) continue;
    const square = modulus(root) ** 2;
    const middle = side(root) === 0 ? 0 : (-2 * root.real) / square;
    const factor = root.imaginary === 0 ? [-1 / root.real, 1] : [1 / square, middle, 1];
    const text = `(${writePolynomial(factor, digits)})`;
    counts.set(text, (counts.get(text) ?? 0) + 1);
  }
  return [...counts].map(([text, count]) => power(text, count));
}

/**
 * The model on one line in time-constant form, such as `2*exp(-3s)/((5s+1)(s+1))`, which is also an
 * expression that the command line reads.
 *
 * @example
 * ```ts
 * import { formatModel } from "@deadtime/lti";
 *
 * console.log(formatModel({ numerator: [2], denominator: [5, 6, 1], delay: 3 }));
 * ```
 */
export function formatModel(
  model: TransferFunction,
  options: {
    /** Significant digits. Default: 4. */
    digits?: number;
  } = {},
): string {
  const { digits = 4 } = options;
  const { numerator, denominator, delay, stateDelay } = checkModel(model);
  const lag = (time: number): string => (time > 0 ? `exp(${writePolynomial([-time, 0], digits)})` : "");
  const times = (...parts: string[]): string =>
    parts.filter((part) => part !== "" && part !== "1").join("*") || "1";
  if (numerator[0] === 0) return "0";
  if (stateDelay) {
    const group = (polynomial: number[]): string => {
      const text = writePolynomial(polynomial, digits);
      return polynomial.length > 1 ? `(${text})` : text;
    };
    const delayed = times(group(stateDelay.polynomial), lag(stateDelay.delay)).replace(/^(?!-)/, "+");
    return `${times(group(numerator), lag(delay))}/(${writePolynomial(denominator, digits)}${delayed})`;
  }
  const { gain, integrators } = asymptote(model);
  const above = writeFactors(numerator, -integrators, digits).join("");
  const below = writeFactors(denominator, integrators, digits);
  const top = times(formatNumber(gain, digits), above, lag(delay));
  if (below.length === 0) return top;
  return below.length === 1 ? `${top}/${below[0]}` : `${top}/(${below.join("")})`;
}
