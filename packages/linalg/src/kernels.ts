// Loops over runs of a Float64Array. `| 0` on an index spares the compiler an overflow check.

/** The inner product of the runs of length `n` that start at `x[i]` and `y[j]`. */
export function dotRuns(x: Float64Array, i: number, y: Float64Array, j: number, n: number): number {
  let s0 = 0;
  let s1 = 0;
  let s2 = 0;
  let s3 = 0;
  const end = (i + n) | 0;
  for (const last = (end - 3) | 0; i < last; i = (i + 4) | 0, j = (j + 4) | 0) {
    s0 += x[i] * y[j];
    s1 += x[(i + 1) | 0] * y[(j + 1) | 0];
    s2 += x[(i + 2) | 0] * y[(j + 2) | 0];
    s3 += x[(i + 3) | 0] * y[(j + 3) | 0];
  }
  for (; i < end; i++, j++) s0 += x[i] * y[j];
  return s0 + s1 + (s2 + s3);
}

/** Adds `factor` times the run of length `n` at `x[i]` to the run at `y[j]`. */
export function addRun(
  y: Float64Array,
  j: number,
  factor: number,
  x: Float64Array,
  i: number,
  n: number,
): void {
  const end = (i + n) | 0;
  for (const last = (end - 3) | 0; i < last; i = (i + 4) | 0, j = (j + 4) | 0) {
    y[j] += factor * x[i];
    y[(j + 1) | 0] += factor * x[(i + 1) | 0];
    y[(j + 2) | 0] += factor * x[(i + 2) | 0];
    y[(j + 3) | 0] += factor * x[(i + 3) | 0];
  }
  for (; i < end; i++, j++) y[j] += factor * x[i];
}

/** Rotates rows `p` and `q`, of length `n`: $(x, y) \leftarrow (cx + sy,\ cy - sx)$. */
export function rotateRows(a: Float64Array, n: number, p: number, q: number, c: number, s: number): void {
  for (let i = (p * n) | 0, j = (q * n) | 0, end = (i + n) | 0; i < end; i++, j = (j + 1) | 0) {
    const x = a[i];
    const y = a[j];
    a[i] = c * x + s * y;
    a[j] = c * y - s * x;
  }
}

/** Exchanges the runs of length `n` at `a[i]` and `a[j]`. */
export function swapRuns(a: Float64Array, i: number, j: number, n: number): void {
  for (let k = 0; k < n; k++) {
    const kept = a[i + k];
    a[i + k] = a[j + k];
    a[j + k] = kept;
  }
}

/** Sorts `values` falling, and moves the rows of each square matrix with them. */
export function sortRowsFalling(values: Float64Array, matrices: Float64Array[]): void {
  const n = values.length;
  for (let i = 0; i < n; i++) {
    let best = i;
    for (let j = i + 1; j < n; j++) if (values[j] > values[best]) best = j;
    if (best === i) continue;
    swapRuns(values, i, best, 1);
    for (const a of matrices) swapRuns(a, i * n, best * n, n);
  }
}

/** $\sqrt{x^2 + y^2}$ for arguments too small to overflow; `Math.hypot` is slow, so it is the fallback. */
export function radius(x: number, y: number): number {
  const square = x * x + y * y;
  return square > 1e-290 ? Math.sqrt(square) : Math.hypot(x, y);
}
