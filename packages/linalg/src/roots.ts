import { checkFinite, checkResult } from "./check.js";
import { compareComplex, type Complex } from "./complex.js";
import { hessenbergEigenvalues } from "./francis.js";
import { binaryUnit } from "./scale.js";
import { balance } from "./similarity.js";

/** Roots smaller than this fraction of the largest are found again once the large ones are divided out. */
const SPREAD = 1e-2;

/**
 * The roots of a real polynomial, highest power first, in the order of {@link eigenvalues}. Real roots
 * have `imaginary` exactly 0, and the others come in exactly conjugate pairs. Leading zeros are ignored,
 * and a constant has no roots.
 *
 * Degrees 1 and 2 have closed forms; higher ones use the balanced companion matrix, from the largest
 * roots down. Accuracy depends neither on the variable's unit nor on how far apart the roots are in
 * size. As in any method, rounding may scatter a root of multiplicity $k$ by $\varepsilon^{1/k}$ of its size.
 *
 * @example
 * ```ts
 * import { polynomialRoots } from "@deadtime/linalg";
 *
 * console.log(polynomialRoots([1, 3, 2])); // −2 and −1
 * ```
 */
export function polynomialRoots(polynomial: readonly number[]): Complex[] {
  checkFinite("The polynomial", polynomial);
  const first = polynomial.findIndex((value) => value !== 0);
  const p = first < 0 ? [] : Array.from(polynomial).slice(first);
  const roots: Complex[] = [];
  while (p.length > 1) {
    if (p[p.length - 1] === 0 || p[0] === 0) {
      checkResult("A root", [1 / Math.sign(p[0])]);
      roots.push({ real: 0, imaginary: 0 });
      p.pop();
      continue;
    }
    const found = p.length === 2 ? [{ real: -p[1] / p[0], imaginary: 0 }] : largestRoots(p);
    for (const z of found) {
      checkResult("A root", [z.real, z.imaginary]);
      roots.push(z);
      if (z.imaginary >= 0) divideOut(p, z);
    }
  }
  return roots.sort(compareComplex);
}

/** The roots within {@link SPREAD} of the largest, found in a unit that brings that one near 1. */
function largestRoots(p: number[]): Complex[] {
  const logs = p.map((value) => Math.log2(Math.abs(value)));
  const exponent = Math.round(Math.max(...logs.slice(1).map((log, k) => (log - logs[0]) / (k + 1))));
  const lead = binaryUnit(Math.abs(p[0]));
  const monic = p.slice(1).map((value, k) => {
    const unit = binaryUnit(Math.abs(value));
    const power = Math.round(Math.log2(unit) - Math.log2(lead)) - exponent * (k + 1);
    return value === 0 ? 0 : (value / unit / (p[0] / lead)) * 2 ** power;
  });
  const roots = monic.length === 2 ? quadraticRoots(monic[0], monic[1]) : companionRoots(monic);
  const sizes = roots.map((z) => Math.hypot(z.real, z.imaginary));
  const least = SPREAD * Math.max(...sizes);
  return roots
    .filter((_, k) => sizes[k] >= least)
    .map((z) => ({ real: z.real * 2 ** exponent + 0, imaginary: z.imaginary * 2 ** exponent }));
}

/** The roots of $x^2 + bx + c$. A discriminant that is within rounding of zero gives a double root. */
function quadraticRoots(b: number, c: number): Complex[] {
  const middle = -b / 2;
  const discriminant = middle * middle - c;
  if (Math.abs(discriminant) <= 4 * Number.EPSILON * c) {
    return [middle, middle].map((real) => ({ real, imaginary: 0 }));
  }
  const root = Math.sqrt(Math.abs(discriminant));
  if (discriminant < 0) return [-root, root].map((imaginary) => ({ real: middle, imaginary }));
  const larger = middle + (middle < 0 ? -root : root);
  return [larger, c / larger].map((real) => ({ real, imaginary: 0 }));
}

function companionRoots(monic: number[]): Complex[] {
  const n = monic.length;
  const companion = new Float64Array(n * n);
  for (let k = 0; k < n; k++) companion[k] = -monic[k];
  for (let k = 1; k < n; k++) companion[k * n + k - 1] = 1;
  balance(companion, n);
  return hessenbergEigenvalues(companion, n);
}

/**
 * Divides $p$ in place by $1 - x/z$, and by its conjugate if $z$ is complex. Working up from the
 * constant term is the stable direction for the largest roots (Peters and Wilkinson 1971).
 */
function divideOut(p: number[], z: Complex): void {
  const size = Math.hypot(z.real, z.imaginary);
  const pair = z.imaginary !== 0;
  const cosine = ((pair ? 2 : 1) * z.real) / size;
  p.splice(0, pair ? 2 : 1);
  for (let k = p.length - 2; k >= 0; k--) {
    p[k] += (cosine * p[k + 1] - (pair && k + 2 < p.length ? p[k + 2] / size : 0)) / size;
  }
}
