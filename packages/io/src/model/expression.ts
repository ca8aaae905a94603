import { DeadtimeError, type TransferFunction } from "@deadtime/core";
import { checkModel } from "@deadtime/lti";
import { evaluate } from "./grammar.js";
import { LIMITS } from "./limits.js";
import { isClose } from "./ratio.js";
import { LIKE_THIS } from "./tokens.js";

function refuse(reason: string, remedy: string): never {
  throw new DeadtimeError("invalid-expression", reason, remedy);
}

/**
 * Reads a transfer function in `s`, with time in seconds. The text is parsed, never run as code.
 *
 * A delay is `exp(-3s)`, `exp(-3*s)`, `e^(-3s)` or `e^-3s`, and a power is `^` or `**`. Factors side by side
 * multiply, and stay together after a `/`: `1/s(s+1)` is `1/(s*(s+1))`.
 *
 * @throws `invalid-expression`, pointing at the place, or `invalid-model` if it has more zeros than poles.
 * @example
 * ```ts
 * import { parseExpression } from "@deadtime/io";
 *
 * console.log(parseExpression("2*exp(-3s)/((5s+1)(s+1)^2)"));
 * // { numerator: [2], denominator: [5, 11, 7, 1], delay: 3 }
 * ```
 */
export function parseExpression(text: string): TransferFunction {
  if (typeof text !== "string" || text.trim() === "") refuse("The expression is empty.", LIKE_THIS);
  if (text.length > LIMITS.expressionLength) {
    refuse(
      `The expression has ${text.length} characters; the limit is ${LIMITS.expressionLength}.`,
      LIKE_THIS,
    );
  }
  const { above, below } = evaluate(text);
  if (above.length === 0) return { numerator: [0], denominator: [1], delay: 0 };
  if (above.length > 1) {
    refuse(
      "The expression adds terms with different delays.",
      "Give one delay that multiplies the whole model.",
    );
  }
  if (below.length > 2) {
    refuse(
      "The expression's denominator has several delays.",
      "Give it at most one, as in 1/(s+0.5*exp(-2s)).",
    );
  }
  const [top, bottom, delayed] = [...above, ...below];
  const delay = isClose(top.delay, bottom.delay) ? 0 : top.delay - bottom.delay;
  if (delay < 0) {
    refuse(
      `The expression's delay is ${delay} s, so it would answer before its input moves.`,
      "Put the delay in the numerator with a minus sign, as in exp(-3s).",
    );
  }
  // Fractions within fractions, such as (1/s)/(1+2/s), leave a power of s on both sides.
  const shared = Math.min(
    ...[...above, ...below].map(({ polynomial }) =>
      polynomial.toReversed().findIndex((value) => value !== 0),
    ),
  );
  const cancel = (polynomial: number[]): number[] =>
    polynomial.slice(0, polynomial.length - shared).map((value) => value + 0);
  return checkModel({
    numerator: cancel(top.polynomial),
    denominator: cancel(bottom.polynomial),
    delay,
    ...(delayed && {
      stateDelay: { polynomial: cancel(delayed.polynomial), delay: delayed.delay - bottom.delay },
    }),
  });
}
