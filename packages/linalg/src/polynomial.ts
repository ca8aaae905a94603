import { checkNumber, DeadtimeError } from "@deadtime/core";
import { checkFinite } from "./check.js";
import type { Complex } from "./complex.js";

/** Roots this close, relative to their size, to being conjugate or real are taken to be so. */
const CONJUGATE_TOLERANCE = 1e-8;

/**
 * The product of two polynomials. Coefficients run from the highest power down, here and throughout.
 *
 * @example
 * ```ts
 * import { multiplyPolynomials } from "@deadtime/linalg";
 *
 * console.log(multiplyPolynomials([2, 1], [3, 1])); // [6, 5, 1]
 * ```
 */
export function multiplyPolynomials(p: readonly number[], q: readonly number[]): number[] {
  if (p.length === 0 || q.length === 0) return [0];
  const product = new Array<number>(p.length + q.length - 1).fill(0);
  for (let i = 0; i < p.length; i++) for (let j = 0; j < q.length; j++) product[i + j] += p[i] * q[j];
  return product;
}

/** The sum of two polynomials, as long as the longer: leading terms that cancel stay as zeros. */
export function addPolynomials(p: readonly number[], q: readonly number[]): number[] {
  if (p.length < q.length) return addPolynomials(q, p);
  const extra = p.length - q.length;
  return p.map((value, i) => (i < extra ? value : value + q[i - extra]));
}

/** $p(x)$, by Horner's rule. */
export function evaluatePolynomial(p: readonly number[], x: number): number {
  let value = p.length > 0 ? p[0] : 0;
  for (let i = 1; i < p.length; i++) value = value * x + p[i];
  return value;
}

/** $p(z)$ at a complex point, by Horner's rule. */
export function evaluatePolynomialComplex(p: readonly number[], z: Complex): Complex {
  let real = 0;
  let imaginary = 0;
  for (let i = 0; i < p.length; i++) {
    const next = real * z.real - imaginary * z.imaginary + p[i];
    imaginary = real * z.imaginary + imaginary * z.real;
    real = next;
  }
  return { real, imaginary };
}

/** The derivative $p'$; that of a constant is `[0]`. */
export function differentiatePolynomial(p: readonly number[]): number[] {
  return p.length <= 1 ? [0] : p.slice(0, -1).map((value, i) => value * (p.length - 1 - i));
}

/**
 * The real polynomial with leading coefficient 1 and these roots, in any order.
 *
 * @throws `invalid-option` when a complex root lacks its conjugate.
 * @example
 * ```ts
 * import { polynomialFromRoots } from "@deadtime/linalg";
 *
 * console.log(polynomialFromRoots([{ real: -1, imaginary: 2 }, { real: -1, imaginary: -2 }])); // [1, 2, 5]
 * ```
 */
export function polynomialFromRoots(roots: readonly (Complex | number)[]): number[] {
  const left = roots.map((z) => (typeof z === "number" ? { real: z, imaginary: 0 } : z));
  checkFinite(
    "The list of roots",
    left.map((z) => Math.hypot(z.real, z.imaginary)),
  );
  let p = [1];
  for (let z = left.pop(); z; z = left.pop()) {
    const { real, imaginary } = z;
    const near = CONJUGATE_TOLERANCE * Math.hypot(real, imaginary);
    if (Math.abs(imaginary) <= near) {
      p = multiplyPolynomials(p, [1, -real]);
      continue;
    }
    const distances = left.map((w) => Math.hypot(w.real - real, w.imaginary + imaginary));
    const nearest = Math.min(...distances);
    if (nearest > near) {
      throw new DeadtimeError(
        "invalid-option",
        `The root (${real}, ${imaginary}) has no conjugate.`,
        "A real polynomial needs both roots of each complex pair.",
      );
    }
    const [w] = left.splice(distances.indexOf(nearest), 1);
    p = multiplyPolynomials(p, [1, -(real + w.real), real * w.real - imaginary * w.imaginary]);
  }
  return p;
}

/** The binomial coefficient $\binom{n}{k}$ of whole numbers; 0 when $k$ is outside $0 \dots n$. */
export function binomial(n: number, k: number): number {
  checkNumber("n", n, { integer: true, min: 0 });
  checkNumber("k", k, { integer: true });
  if (k < 0 || k > n) return 0;
  let value = 1;
  for (let i = 1; i <= Math.min(k, n - k) && value < Infinity; i++) {
    // Splitting off the remainder keeps every term whole and no larger than the result.
    const remainder = value % i;
    value = ((value - remainder) / i) * (n - i + 1) + (remainder * (n - i + 1)) / i;
  }
  return value;
}
