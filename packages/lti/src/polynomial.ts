/** Drops leading zeros; the zero polynomial is `[0]`. */
export function trim(polynomial: number[]): number[] {
  const first = polynomial.findIndex((value) => value !== 0);
  return first < 0 ? [0] : polynomial.slice(first);
}

/** The number of roots at the origin; 0 for the zero polynomial. */
export function originRoots(polynomial: number[]): number {
  const last = polynomial.findLastIndex((value) => value !== 0);
  return last < 0 ? 0 : polynomial.length - 1 - last;
}

/** The polynomial divided by its roots at the origin. */
export function withoutOrigin(polynomial: number[]): number[] {
  return polynomial.slice(0, polynomial.length - originRoots(polynomial));
}

/** The lowest non-zero coefficient, or 0. */
export function lowest(polynomial: number[]): number {
  return polynomial.findLast((value) => value !== 0) ?? 0;
}

/** The coefficient of $s^{power}$. */
export function coefficient(polynomial: number[], power: number): number {
  return polynomial[polynomial.length - 1 - power] ?? 0;
}
