import { DeadtimeError } from "@deadtime/core";
import { createMatrix, dot, inverse, multiplyVector } from "@deadtime/linalg";
import type { Regression } from "./regressors.js";

/** The linear coefficients at some delays, and how the criterion changes with those. */
export interface Projection {
  /** $\theta = R^{-1} \langle m Y_0 \rangle$. */
  theta: Float64Array;
  /** $c_j = \partial\theta / \partial\tau_j$. */
  slopes: Float64Array[];
  /** $g_j = -\langle d_j \varepsilon \rangle$. */
  gradient: Float64Array;
  /** $H_{ij} = \langle \zeta_i \psi_j \rangle$, by rows. */
  curvature: Float64Array;
}

/** The share of a diagonal that is added to it, so that dependent columns give some solution. */
export const RIDGE = 1e-12;

/**
 * Eliminates $\theta$. `M` holds the mean products of the instruments (rows) with the regression's
 * columns; for least squares the two are the same. `printed` puts $\langle \varphi d_j \rangle$ for
 * $\langle m d_j \rangle$ in $c_j$, as equations (37) and (38) of the paper do.
 */
export function project(M: Float64Array, regression: Regression, printed: boolean = false): Projection {
  const { size, poles, owners, columns } = regression;
  const width = columns.length;
  const inputs = owners[owners.length - 1] + 1;
  const { solve, theta } = solveCoefficients(M, width, size);
  // Each signal is a combination of the columns, written as its weights.
  const epsilon = new Float64Array(width);
  epsilon[0] = 1;
  theta.forEach((value, a) => (epsilon[1 + a] = -value));
  const matrix = createMatrix(width, width, M);
  const withEpsilon = multiplyVector(matrix, epsilon);
  const gradient = new Float64Array(inputs);
  const slopes: Float64Array[] = [];
  const psi: Float64Array[] = [];
  for (let j = 0; j < inputs; j++) {
    const d = new Float64Array(width);
    const right = new Float64Array(size);
    owners.forEach((owner, u) => {
      if (owner !== j) return;
      const rate = 1 + size + u;
      d[rate] = -theta[poles + u];
      right[poles + u] -= withEpsilon[rate];
      for (let a = 0; a < size; a++)
        right[a] -= d[rate] * M[printed ? rate * width + 1 + a : (1 + a) * width + rate];
    });
    gradient[j] = -dot(d, withEpsilon);
    slopes.push(solve(right));
    d.set(slopes[j], 1);
    psi.push(d);
  }
  const withPsi = psi.map((weights) => multiplyVector(matrix, weights));
  const curvature = new Float64Array(inputs * inputs).map((_, k) =>
    dot(psi[Math.floor(k / inputs)], withPsi[k % inputs]),
  );
  return { theta, slopes, gradient, curvature };
}

/** $\theta$ and the map $R^{-1}$, from the leading rows of `M`. */
export function solveCoefficients(
  M: Float64Array,
  width: number,
  size: number,
): { theta: Float64Array; solve: (vector: Float64Array) => Float64Array } {
  const solve = createSolver(size, (a, b) => M[(1 + a) * width + 1 + b]);
  return { solve, theta: solve(new Float64Array(size).map((_, a) => M[(1 + a) * width])) };
}

/** $v \mapsto H^{-1} v$ over the delays that may move; the others get 0. */
export function newtonSolver(
  curvature: Float64Array,
  held: boolean[],
): (vector: Float64Array) => Float64Array {
  return createSolver(held.length, (i, j) => (held[i] || held[j] ? 0 : curvature[i * held.length + j]));
}

/**
 * The inverse of a small matrix, taken with a unit diagonal so that units do not matter. Unknowns with
 * no diagonal come out 0, and all of them `NaN` when there is no inverse.
 */
export function createSolver(
  size: number,
  entry: (row: number, column: number) => number,
): (vector: Float64Array) => Float64Array {
  const unit = new Float64Array(size).map((_, a) => entry(a, a) && 1 / Math.sqrt(Math.abs(entry(a, a))));
  let matrix = createMatrix(size, size);
  for (let a = 0; a < size; a++) {
    for (let b = 0; b < size; b++) matrix.data[a * size + b] = entry(a, b) * unit[a] * unit[b];
    matrix.data[a * size + a] += RIDGE;
  }
  try {
    matrix = inverse(matrix);
  } catch (error) {
    if (!(error instanceof DeadtimeError)) throw error;
    matrix.data.fill(NaN);
  }
  for (let k = 0; k < size * size; k++) matrix.data[k] *= unit[Math.floor(k / size)] * unit[k % size];
  return (vector) => multiplyVector(matrix, vector);
}
