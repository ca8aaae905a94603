import { addPolynomials, multiplyPolynomials } from "@deadtime/linalg";

/** $P(s)\,e^{-Ls}$, where $P$ has no leading zero. */
export interface Term {
  polynomial: number[];
  delay: number;
}

/** One sum of terms over another, each in order of rising delay. An empty sum is 0. */
export interface Ratio {
  above: Term[];
  below: Term[];
}

/** The ratio that is one term. */
export function term(polynomial: number[], delay: number = 0): Ratio {
  return { above: collect([{ polynomial, delay }]), below: [{ polynomial: [1], delay: 0 }] };
}

/** Whether two numbers differ only by rounding. */
export function isClose(a: number, b: number): boolean {
  return Math.abs(a - b) <= 4 * Number.EPSILON * Math.max(Math.abs(a), Math.abs(b));
}

/** Adds the terms of equal delay, and drops what cancels. */
function collect(terms: Term[]): Term[] {
  const sums: Term[] = [];
  for (const { polynomial, delay } of terms.toSorted((a, b) => a.delay - b.delay)) {
    const last = sums.at(-1);
    if (last && isClose(last.delay, delay)) last.polynomial = addPolynomials(last.polynomial, polynomial);
    else sums.push({ polynomial, delay });
  }
  return sums.flatMap(({ polynomial, delay }) => {
    const first = polynomial.findIndex((value) => value !== 0);
    return first < 0 ? [] : [{ polynomial: polynomial.slice(first), delay }];
  });
}

function times(left: Term[], right: Term[]): Term[] {
  return collect(
    left.flatMap((a) =>
      right.map((b) => ({
        polynomial: multiplyPolynomials(a.polynomial, b.polynomial),
        delay: a.delay + b.delay,
      })),
    ),
  );
}

function shareDenominator(a: Ratio, b: Ratio): boolean {
  return JSON.stringify(a.below) === JSON.stringify(b.below);
}

/** $a + b$. */
export function add(a: Ratio, b: Ratio): Ratio {
  if (shareDenominator(a, b)) return { above: collect([...a.above, ...b.above]), below: a.below };
  return {
    above: collect([...times(a.above, b.below), ...times(b.above, a.below)]),
    below: times(a.below, b.below),
  };
}

/** $a\,b$. */
export function multiply(a: Ratio, b: Ratio): Ratio {
  return { above: times(a.above, b.above), below: times(a.below, b.below) };
}

/** $a / b$. */
export function divide(a: Ratio, b: Ratio): Ratio {
  if (shareDenominator(a, b)) return { above: a.above, below: b.above };
  return multiply(a, { above: b.below, below: b.above });
}

/** The ratio as a plain polynomial, if it is one. */
export function asPolynomial({ above, below }: Ratio): number[] | undefined {
  if (above.length === 0) return [0];
  const plain = [above, below].every((sum) => sum.length === 1 && sum[0].delay === 0);
  if (!plain || below[0].polynomial.length > 1) return undefined;
  return above[0].polynomial.map((value) => value / below[0].polynomial[0]);
}
