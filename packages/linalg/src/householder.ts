// Householder reflections H = I − τ v vᵀ on matrices stored by columns, `stride` apart.
// Callers keep the largest entries within some fifty decades of 1, so no square overflows.
import { addRun, dotRuns } from "./kernels.js";

/** A sum of squares below this is nothing beside such entries, and too close to underflow to use. */
const NEGLIGIBLE = 1e-280;

/** A reflection, whose vector is a run inside some array. */
export interface Reflector {
  /** The array that holds $v$. */
  data: Float64Array;
  /** Where $v$ starts. */
  start: number;
  /** The length of $v$. */
  length: number;
  /** $\tau$; 0 for the identity. */
  tau: number;
  /** The one entry that is left of the run that was reflected. */
  beta: number;
}

/** Overwrites a run $x$ with the $v$ for which $Hx = \beta e_1$. */
export function makeReflector(data: Float64Array, start: number, length: number): Reflector {
  const alpha = data[start];
  const tail = dotRuns(data, start + 1, data, start + 1, length - 1);
  if (tail < NEGLIGIBLE) return { data, start, length, tau: 0, beta: alpha };
  const beta = (alpha > 0 ? -1 : 1) * Math.sqrt(alpha * alpha + tail);
  data[start] = alpha - beta;
  return { data, start, length, tau: 1 / (beta * (beta - alpha)), beta };
}

/** $A \leftarrow HA$ for the `count` columns whose first starts at `a[at]`. */
export function reflectColumns(
  h: Reflector,
  a: Float64Array,
  at: number,
  stride: number,
  count: number,
): void {
  if (h.tau === 0) return;
  for (; count >= 4; count -= 4, at += 4 * stride) reflectFour(h, a, at, stride);
  for (; count > 0; count--, at += stride) {
    addRun(a, at, -h.tau * dotRuns(h.data, h.start, a, at, h.length), h.data, h.start, h.length);
  }
}

/** Four columns share each load of $v$, and their sums do not wait for one another. */
function reflectFour(h: Reflector, a: Float64Array, at: number, stride: number): void {
  const v = h.data;
  const start = h.start | 0;
  const end = (start + h.length) | 0;
  const o0 = (at - start) | 0;
  const o1 = (o0 + stride) | 0;
  const o2 = (o1 + stride) | 0;
  const o3 = (o2 + stride) | 0;
  let s0 = 0;
  let s1 = 0;
  let s2 = 0;
  let s3 = 0;
  for (let i = start; i < end; i++) {
    const x = v[i];
    s0 += x * a[(i + o0) | 0];
    s1 += x * a[(i + o1) | 0];
    s2 += x * a[(i + o2) | 0];
    s3 += x * a[(i + o3) | 0];
  }
  s0 *= h.tau;
  s1 *= h.tau;
  s2 *= h.tau;
  s3 *= h.tau;
  for (let i = start; i < end; i++) {
    const x = v[i];
    a[(i + o0) | 0] -= s0 * x;
    a[(i + o1) | 0] -= s1 * x;
    a[(i + o2) | 0] -= s2 * x;
    a[(i + o3) | 0] -= s3 * x;
  }
}

/** $A \leftarrow AH$ for the `count` rows whose first starts at `a[at]`; `w` is scratch for `count` numbers. */
export function reflectRows(
  h: Reflector,
  a: Float64Array,
  at: number,
  stride: number,
  count: number,
  w: Float64Array,
): void {
  if (h.tau === 0) return;
  w.fill(0, 0, count);
  for (let j = 0; j < h.length; j++) addRun(w, 0, h.data[h.start + j], a, at + j * stride, count);
  for (let j = 0; j < h.length; j++) addRun(a, at + j * stride, -h.tau * h.data[h.start + j], w, 0, count);
}

/** Reflects column `k` onto the diagonal, within the first `rows` rows, and the later columns with it. */
export function eliminateColumn(
  a: Float64Array,
  stride: number,
  rows: number,
  columns: number,
  k: number,
): Reflector {
  const h = makeReflector(a, k * stride + k, rows - k);
  reflectColumns(h, a, (k + 1) * stride + k, stride, columns - k - 1);
  return h;
}

/** The first `columns` columns of $H_0 H_1 \cdots$, each reflector acting on the last rows. */
export function accumulate(reflectors: Reflector[], rows: number, columns: number): Float64Array {
  const q = new Float64Array(rows * columns);
  for (let j = 0; j < columns; j++) q[j * rows + j] = 1;
  for (let k = reflectors.length - 1; k >= 0; k--) {
    const first = rows - reflectors[k].length;
    reflectColumns(reflectors[k], q, first * rows + first, rows, columns - first);
  }
  return q;
}
