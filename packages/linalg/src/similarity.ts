// Transformations of a square matrix that keep its eigenvalues.
import { makeReflector, reflectColumns, type Reflector, reflectRows } from "./householder.js";
import { binaryUnit } from "./scale.js";

/** Balancing only improves accuracy, so it may stop unfinished. */
const MAX_BALANCING_PASSES = 100;

/**
 * Replaces $A$, stored by rows, with $D^{-1} A D$, whose rows and columns are alike in size
 * (Parlett and Reinsch 1969). Returns the diagonal of $D$: powers of two.
 */
export function balance(a: Float64Array, n: number): number[] {
  const units = new Array<number>(n).fill(1);
  for (let pass = 0, changed = true; changed && pass < MAX_BALANCING_PASSES; pass++) {
    changed = false;
    for (let i = 0; i < n; i++) {
      let column = 0;
      let row = 0;
      for (let j = 0; j < n; j++) {
        if (j === i) continue;
        column += Math.abs(a[j * n + i]);
        row += Math.abs(a[i * n + j]);
      }
      if (column === 0 || row === 0 || (row < 2 * column && column < 2 * row)) continue;
      const f = binaryUnit(Math.sqrt(row) / Math.sqrt(column));
      if (!(column * f + row / f < 0.95 * (column + row))) continue;
      changed = true;
      units[i] *= f;
      for (let j = 0; j < n; j++) {
        if (j === i) continue;
        a[j * n + i] *= f;
        a[i * n + j] /= f;
      }
    }
  }
  return units;
}

/**
 * Reduces $A$, stored by columns, to the upper Hessenberg $Q^T A Q$. Reflector $k$ of $Q$ is left below
 * the diagonal in column $k$, and its `beta` is the subdiagonal entry that belongs there.
 */
export function reduceToHessenberg(a: Float64Array, n: number): Reflector[] {
  const scratch = new Float64Array(n);
  const reflectors: Reflector[] = [];
  for (let k = 1; k < n; k++) {
    const h = makeReflector(a, (k - 1) * n + k, n - k);
    reflectColumns(h, a, k * n + k, n, n - k);
    reflectRows(h, a, k * n, n, n, scratch);
    reflectors.push(h);
  }
  return reflectors;
}
