// The singular values of an upper bidiagonal matrix with diagonal d and superdiagonal e.
// The rows of u and v are the left and right vectors, and follow every rotation.
import { checkSweeps } from "./check.js";
import { radius, rotateRows, sortRowsFalling } from "./kernels.js";
import { largestMagnitude, scaleEntries } from "./scale.js";

/** Turns `d` into the singular values, largest first. The largest entry should be near 1. */
export function diagonalizeBidiagonal(
  d: Float64Array,
  e: Float64Array,
  u: Float64Array,
  v: Float64Array,
): void {
  const n = d.length;
  const negligible = 0.5 * Number.EPSILON * Math.max(largestMagnitude(d), largestMagnitude(e));
  for (let high = n - 1, sweeps = 0; high > 0;) {
    let low = high;
    while (low > 0 && Math.abs(e[low - 1]) > negligible) low--;
    if (low > 0) e[low - 1] = 0;
    if (low === high) {
      high--;
      continue;
    }
    checkSweeps(++sweeps, n);
    let zero = high - 1;
    while (zero >= low && Math.abs(d[zero]) > negligible) zero--;
    if (zero >= low) clearRow(d, e, u, zero, high);
    else sweep(d, e, u, v, low, high);
  }
  for (let k = 0; k < n; k++) {
    if (d[k] < 0) scaleEntries(v, -1, k * n, n);
    d[k] = Math.abs(d[k]);
  }
  sortRowsFalling(d, [u, v]);
}

/** Splits the matrix at a row whose diagonal entry is negligible, by rotating its other entry away. */
function clearRow(d: Float64Array, e: Float64Array, u: Float64Array, row: number, high: number): void {
  let f = e[row];
  d[row] = e[row] = 0;
  for (let k = row + 1; k <= high && Math.abs(f) > 1e-100; k++) {
    const r = radius(d[k], f);
    const c = d[k] / r;
    const s = f / r;
    d[k] = r;
    f = -s * e[k];
    e[k] *= c;
    rotateRows(u, d.length, k, row, c, s);
  }
}

/** One implicit QR step on rows `low` to `high`, with Wilkinson's shift. */
function sweep(
  d: Float64Array,
  e: Float64Array,
  u: Float64Array,
  v: Float64Array,
  low: number,
  high: number,
): void {
  const n = d.length;
  const before = high - 1 > low ? e[high - 2] : 0;
  const last = d[high] * d[high] + e[high - 1] * e[high - 1];
  const half = (d[high - 1] * d[high - 1] + before * before - last) / 2;
  const coupling = d[high - 1] * e[high - 1];
  const shift = last - (coupling * coupling) / (half + (half < 0 ? -1 : 1) * radius(half, coupling));
  let f = d[low] * d[low] - shift;
  let g = d[low] * e[low];
  for (let k = low; k < high; k++) {
    let r = radius(f, g);
    let c = r === 0 ? 1 : f / r;
    let s = r === 0 ? 0 : g / r;
    if (k > low) e[k - 1] = r;
    f = c * d[k] + s * e[k];
    e[k] = c * e[k] - s * d[k];
    g = s * d[k + 1];
    d[k + 1] *= c;
    rotateRows(v, n, k, k + 1, c, s);
    r = radius(f, g);
    c = r === 0 ? 1 : f / r;
    s = r === 0 ? 0 : g / r;
    d[k] = r;
    f = c * e[k] + s * d[k + 1];
    d[k + 1] = c * d[k + 1] - s * e[k];
    g = s * e[k + 1];
    e[k + 1] *= c;
    rotateRows(u, n, k, k + 1, c, s);
  }
  e[high - 1] = f;
}
