import { quote } from "../read/text.js";
import { isComputable, LIMITS } from "./limits.js";
import { add, asPolynomial, divide, multiply, term, type Ratio } from "./ratio.js";
import { failAt, tokenize, type Token } from "./tokens.js";

/** No model has more than two delays in a sum; a few more may cancel on the way. */
const MOST_TERMS = 8;

/**
 * Works an expression out by recursive descent:
 *
 *     sum     = product { ("+" | "-") product }
 *     product = signed { "*" signed | "/" signed { adjacent } | power }
 *     signed  = [ "+" | "-" ] power
 *     power   = atom [ "^" [ "+" | "-" ] atom ]
 *     atom    = number | "s" | group | "exp" group | "e^" [ "+" | "-" ] ( group | [ number [ "*" ] ] "s" )
 */
export function evaluate(text: string): Ratio {
  const tokens = tokenize(text);
  let [next, depth] = [0, 0];

  const sees = (...kinds: Token["kind"][]): boolean => kinds.includes(tokens[next].kind);
  const take = (...kinds: Token["kind"][]): Token | undefined =>
    sees(...kinds) ? tokens[next++] : undefined;
  const sign = (): Ratio => term([take("+", "-")?.kind === "-" ? -1 : 1]);

  function fail(token: Token, fault: string, remedy?: string): never {
    return failAt(text, token.at, fault, remedy);
  }

  function bounded(value: Ratio, token: Token): Ratio {
    if (value.below.length === 0) fail(token, "There is a division by zero");
    if (Math.max(value.above.length, value.below.length) > MOST_TERMS) {
      fail(token, "There are too many different delays");
    }
    for (const { polynomial, delay } of [...value.above, ...value.below]) {
      if (polynomial.length > LIMITS.order + 1) {
        fail(token, `The order passes ${LIMITS.order}`, "Replace the fastest lags by a delay.");
      }
      if (![...polynomial, delay].every(isComputable)) {
        fail(token, "A coefficient becomes too large or too small", "Rescale the model.");
      }
    }
    return value;
  }

  function sum(): Ratio {
    let value = product();
    while (sees("+", "-")) {
      const token = tokens[next];
      value = bounded(add(value, multiply(sign(), product())), token);
    }
    return value;
  }

  function product(): Ratio {
    let value = signed();
    for (;;) {
      const token = tokens[next];
      if (take("/")) value = divide(value, divisor());
      else if (take("*") || sees("s", "(", "exp", "e")) value = multiply(value, signed());
      else return value;
      bounded(value, token);
    }
  }

  /** As in print, `1/s(s+1)` divides by both factors, while a delay that follows multiplies. */
  function divisor(): Ratio {
    const [before, slash, first, second] = tokens.slice(next - 2);
    if (before.kind === "number" && tokens[next - 3]?.kind !== "^" && first.kind === "number") {
      if (second.kind === "s" || second.kind === "(") {
        fail(slash, "A fraction can be read in two ways", "Add brackets, as in 1/(2s) or (1/2)s.");
      }
    }
    let value = signed();
    while (sees("s", "(")) value = bounded(multiply(value, power()), slash);
    return value;
  }

  function signed(): Ratio {
    return multiply(sign(), power());
  }

  function power(): Ratio {
    const base = atom();
    const token = take("^");
    if (!token) return base;
    const exponent = asPolynomial(multiply(sign(), atom()));
    const constant = asPolynomial(base);
    if (exponent?.length === 1 && constant?.length === 1 && constant[0] > 0) {
      return bounded(term([constant[0] ** exponent[0] || NaN]), token);
    }
    if (exponent?.length !== 1 || !Number.isInteger(exponent[0]) || Math.abs(exponent[0]) > LIMITS.order) {
      fail(token, "A power is out of range", `Give a whole number up to ${LIMITS.order}, as in (s+1)^2.`);
    }
    let value = term([1]);
    const step = exponent[0] < 0 ? divide : multiply;
    for (let k = 0; k < Math.abs(exponent[0]); k++) value = bounded(step(value, base), token);
    return value;
  }

  function atom(): Ratio {
    const token = tokens[next];
    if (take("number")) return term([token.value]);
    if (take("s")) return term([1, 0]);
    if (sees("(")) return group();
    if (take("exp")) return exponential(sees("(") ? group() : undefined, token);
    if (take("e")) return exponential(take("^") && multiply(sign(), bareExponent()), token);
    return fail(token, 'A number, s or "(" is missing');
  }

  function bareExponent(): Ratio {
    if (sees("(")) return group();
    const factor = take("number");
    if (factor) take("*");
    if (!take("s"))
      fail(tokens[next], "The s of a delay is missing", "Write a delay as e^(-3s) or exp(-3s).");
    return term([factor?.value ?? 1, 0]);
  }

  function exponential(argument: Ratio | undefined, token: Token): Ratio {
    const line = argument && asPolynomial(argument);
    if (!line || line.length > 2 || line.at(-1) !== 0) {
      fail(token, "An exponential is not a delay", "Write a delay of 3 seconds as exp(-3s) or e^(-3s).");
    }
    return bounded(term([1], 0 - line[0]), token);
  }

  function group(): Ratio {
    const open = tokens[next++];
    if (++depth > LIMITS.expressionDepth)
      fail(open, `Brackets are nested more than ${LIMITS.expressionDepth} deep`);
    const value = sum();
    if (sees("end")) fail(open, "A bracket is never closed");
    if (!sees(")") || "([{".indexOf(open.text) !== ")]}".indexOf(tokens[next].text)) unexpected();
    next++;
    depth--;
    return value;
  }

  function unexpected(): never {
    const token = tokens[next];
    if (token.kind === "number") fail(token, "An operator is missing", "Put *, + or ^ before the number.");
    return fail(token, `${quote(token.text)} is not expected`);
  }

  const value = sum();
  return sees("end") ? value : unexpected();
}
