import { checkNumber } from "@deadtime/core";
import { createMatrix, type Matrix, svd, symmetricEigen } from "@deadtime/linalg";
import { checkLength } from "./check.js";

/** The variance of an undetermined parameter when the data offers no scale for one. */
const UNKNOWN = 1e100;

/** Scaled eigenvalues of $J^T J$, and singular values of $J$, are rounding below this. */
const FLOOR = 4 * Number.EPSILON;

/**
 * The covariance $\sigma^2 (J^T J)^{-1}$ of a least-squares estimate, from its normal matrix and
 * the noise's variance. It is inverted with a unit diagonal, so units do not matter. A direction
 * that the data does not determine gets a huge but finite variance (about $10^{15}$ times what it
 * would have alone, or $10^{100}$ for a parameter with no effect) and leaves the others as they are.
 *
 * @example
 * ```ts
 * import { covariance } from "@deadtime/solvers";
 *
 * const normal = { rows: 2, columns: 2, data: Float64Array.of(4, 0, 0, 100) };
 * console.log(covariance(normal, 1).data); // 0.25, 0, 0, 0.01
 * ```
 */
export function covariance(normal: Matrix, noiseVariance: number): Matrix {
  const n = normal.columns;
  checkLength("The normal matrix", normal.data, n * n);
  const lengths = Float64Array.from({ length: n }, (_, i) => Math.sqrt(Math.max(0, normal.data[i * n + i])));
  const scaled = normal.data.map(
    (value, k) => value / (lengths[k % n] || 1) / (lengths[Math.floor(k / n)] || 1),
  );
  for (let i = 0; i < n; i++) if (lengths[i] === 0) scaled[i * n + i] = 1;
  const { values, vectors } = symmetricEigen(createMatrix(n, n, scaled));
  return invert(vectors, values, FLOOR, lengths, noiseVariance);
}

/** {@link covariance} from the Jacobian itself, which resolves columns too nearly dependent for $J^T J$. */
export function covarianceFromJacobian(jacobian: Matrix, noiseVariance: number): Matrix {
  const n = jacobian.columns;
  const { unit, lengths } = unitColumns(jacobian);
  // Rows of zeros make V square when there are fewer residuals than parameters.
  const tall = createMatrix(Math.max(n, unit.rows), n);
  tall.data.set(unit.data);
  const { values, v } = svd(tall);
  // The floor stays far above the square of V's rounding, which would leak into determined parameters.
  return invert(
    v,
    values.map((value) => value * value),
    FLOOR ** 1.5,
    lengths,
    noiseVariance,
  );
}

/** The matrix with each column that is not zero scaled to length 1, and the columns' lengths. */
export function unitColumns({ rows, columns: n, data }: Matrix): { unit: Matrix; lengths: Float64Array } {
  const squares = new Float64Array(n);
  for (let k = 0; k < data.length; k++) squares[k % n] += data[k] * data[k];
  const lengths = squares.map(Math.sqrt);
  return {
    unit: createMatrix(
      rows,
      n,
      data.map((value, k) => value / (lengths[k % n] || 1)),
    ),
    lengths,
  };
}

function invert(
  vectors: Matrix,
  values: Float64Array,
  floor: number,
  lengths: Float64Array,
  variance: number,
): Matrix {
  checkNumber("noiseVariance", variance, { min: 0 });
  const n = lengths.length;
  const V = vectors.data;
  const result = createMatrix(n, n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i && lengths[i] > 0; j++) {
      if (lengths[j] === 0) continue;
      let sum = 0;
      for (let k = 0; k < n; k++) sum += (V[i * n + k] * V[j * n + k]) / Math.max(values[k], floor);
      const entry = (variance / lengths[i] / lengths[j]) * sum;
      result.data[i * n + j] = result.data[j * n + i] = Math.max(
        -Number.MAX_VALUE,
        Math.min(Number.MAX_VALUE, entry),
      );
    }
    const loose =
      variance === 0 && values.some((value, k) => value <= 4 * n * floor && Math.abs(V[i * n + k]) > 1e-6);
    if (lengths[i] === 0 || loose) result.data[i * n + i] = UNKNOWN;
  }
  return result;
}
