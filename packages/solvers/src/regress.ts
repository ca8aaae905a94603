import { checkNumber } from "@deadtime/core";
import {
  createMatrix,
  dot,
  fromColumns,
  leastSquares,
  type Matrix,
  multiply,
  multiplyVector,
  svd,
  transpose,
} from "@deadtime/linalg";
import { checkVector } from "./check.js";
import { covarianceFromJacobian, unitColumns } from "./covariance.js";

/** Options of {@link regress} and {@link instrumentalVariables}. */
export interface RegressionOptions {
  /** Each row's weight $w$ in $\sum w r^2$; a row of weight 0 is left out. Default: all 1. */
  weights?: ArrayLike<number>;
  /** Also find the coefficients' covariance. */
  covariance?: boolean;
}

/** A linear fit. */
export interface Regression {
  /** One per column; 0 for a column that depends on the others. */
  coefficients: Float64Array;
  /** The target less the fit, row by row, without weights. */
  residuals: Float64Array;
  /** $\sum w r^2$. */
  cost: number;
  /** The number of coefficients that the data determines. */
  rank: number;
  /** On request: their covariance for independent errors, whose variance is estimated from `cost`. */
  covariance?: Matrix;
}

/**
 * Fits `target` by a sum of `columns` in the least-squares sense, by rank-revealing QR.
 *
 * @example
 * ```ts
 * import { regress } from "@deadtime/solvers";
 *
 * console.log(regress([[1, 1, 1, 1], [0, 1, 2, 3]], [1, 3, 5, 7]).coefficients); // about 1, 2
 * ```
 */
export function regress(
  columns: ArrayLike<number>[],
  target: ArrayLike<number>,
  options: RegressionOptions = {},
): Regression {
  const { X, y } = weighted("columns", columns, target, options);
  return fit(X, y, columns, target, options);
}

/**
 * Fits `target` by a sum of noisy `columns` without the bias of least squares, given `instruments`
 * that follow the columns but not the noise. With as many instruments as columns it solves
 * $Z^T X \theta = Z^T y$; with more it is two-stage least squares. Both sides are projected on an
 * orthonormal basis of the instruments, so the condition number is never squared.
 *
 * @example
 * ```ts
 * import { instrumentalVariables } from "@deadtime/solvers";
 *
 * const noisy = [2, 0, 0, -2];
 * console.log(instrumentalVariables([noisy], [[1, 1, -1, -1]], [3, 3, -3, -3]).coefficients); // about 3
 * ```
 */
export function instrumentalVariables(
  columns: ArrayLike<number>[],
  instruments: ArrayLike<number>[],
  target: ArrayLike<number>,
  options: RegressionOptions = {},
): Regression {
  checkNumber("The number of instruments", instruments.length, { min: columns.length });
  const { X, y } = weighted("columns", columns, target, options);
  const { u, values } = svd(unitColumns(weighted("instruments", instruments, target, options).X).unit);
  const rounding = Math.max(32, y.length) * Number.EPSILON;
  const basis = transpose(u);
  values.forEach((value, i) => {
    if (value <= rounding * values[0]) basis.data.fill(0, i * y.length, (i + 1) * y.length);
  });
  const projected = multiply(basis, X);
  // What is left of a column at right angles to every instrument is rounding, and must not be fitted.
  const before = unitColumns(X).lengths;
  const after = unitColumns(projected).lengths;
  for (let k = 0, n = columns.length; k < projected.data.length; k++) {
    if (after[k % n] <= rounding * before[k % n]) projected.data[k] = 0;
  }
  return fit(projected, multiplyVector(basis, y), columns, target, options);
}

/** Checks the problem and multiplies each row by the root of its weight. */
function weighted(
  name: string,
  columns: ArrayLike<number>[],
  target: ArrayLike<number>,
  { weights }: RegressionOptions,
): { X: Matrix; y: Float64Array } {
  const rows = checkNumber("The number of rows", target.length, { min: 1 });
  const n = checkNumber(`The number of ${name}`, columns.length, { min: 1 });
  checkVector("target", target, rows);
  columns.forEach((column, j) => checkVector(`${name}[${j}]`, column, rows));
  const y = new Float64Array(target);
  if (!weights) return { X: fromColumns(columns), y };
  checkVector("weights", weights, rows);
  const X = createMatrix(rows, n);
  for (let k = 0; k < rows; k++) {
    if (weights[k] < 0) checkNumber(`weights[${k}]`, weights[k], { min: 0 });
    const root = Math.sqrt(weights[k]);
    y[k] *= root;
    for (let j = 0; j < n; j++) X.data[k * n + j] = root * columns[j][k];
  }
  return { X, y };
}

/** Solves $A\theta \approx b$ and judges the solution on the original rows. */
function fit(
  A: Matrix,
  b: Float64Array,
  columns: ArrayLike<number>[],
  target: ArrayLike<number>,
  options: RegressionOptions,
): Regression {
  const { weights } = options;
  const { solution: coefficients, rank } = leastSquares(A, b);
  const residuals = new Float64Array(target);
  columns.forEach((column, j) => {
    for (let k = 0; k < residuals.length; k++) residuals[k] -= coefficients[j] * column[k];
  });
  const cost = dot(residuals, weights ? residuals.map((r, k) => r * weights[k]) : residuals);
  const regression = { coefficients, residuals, cost, rank };
  if (!options.covariance) return regression;
  const rows = weights ? Array.from(weights).filter((weight) => weight > 0).length : residuals.length;
  // With no row to spare the residuals say nothing of the noise, which may be as large as the target.
  const variance = rows > rank ? cost / (rows - rank) : dot(b, b);
  return { ...regression, covariance: covarianceFromJacobian(A, variance) };
}
