import { createMatrix, dot, multiply, toRows, transpose, type Matrix } from "@deadtime/linalg";
import { movingAverage } from "@deadtime/signals";
import { covariance } from "@deadtime/solvers";
import { addDelayed, applyFilter } from "./kernel/filter.js";
import { workspace } from "./kernel/frame.js";
import { keepFitted, type Plant, type Response } from "./kernel/plant.js";
import { meanProducts } from "./kernel/products.js";
import { columnsWith, createRegression } from "./kernel/regressors.js";
import type { Recording } from "./record.js";
import { negligible, type Fit } from "./search/polish.js";

/** A gain is not seen unless it is this many standard errors from 0; the best of many delays reaches 3 on noise. */
const SIGNIFICANT = 4;

/**
 * The variance of a white noise that would be as strong as the residual at the frequencies of a
 * plant whose time scale is `scale` rows. Residuals that wander count for more than their size.
 */
function lowFrequencyVariance({ residual, rows, error }: Response, scale: number): number {
  const windows = [1, Math.min(7, rows / 8), Math.min(4 * scale, rows / 8)].map(
    (w) => 2 * Math.floor(w / 2) + 1,
  );
  return Math.max(
    ...windows.map((window) => {
      if (window === 1) return error;
      const means = movingAverage(residual, window);
      return (window * dot(means, means)) / rows;
    }),
  );
}

/** The number of independent rows that the residual is worth. */
export function effectiveRows(response: Response, scale: number): number {
  return (response.rows * response.error) / lowFrequencyVariance(response, scale) || response.rows;
}

/**
 * The covariance of each channel's gain, $b_i$, $a_i$ and delay. The estimate solves $Z^T (A/F)\,v = 0$
 * for instruments $Z$, so its error is $(Z^T Z)^{-1} \tilde Z^T v$, where $\tilde Z$ is $Z$ run
 * backwards through $A/F$. A delay whose bounds meet was given, not estimated.
 */
export function channelCovariances(fit: Fit, { lower, upper }: Recording): number[][][] {
  const held = lower.map((least, j) => least === upper[j]);
  const { frame, design, alpha, plant, response } = fit;
  const regression = fit.regression ?? createRegression(frame, design, alpha);
  const { size, poles, owners, first, period, filter } = regression;
  const [delayed] = columnsWith(frame, regression, plant.delays, [response.simulated]);
  // The offset and the transients belong to the regression, and all else is changed in place.
  for (let a = 1 + poles + owners.length; a <= size; a++) delayed[a] = delayed[a].slice();
  const rates = held.map(() => new Float64Array(frame.output.length));
  const b = plant.numerators.flat();
  owners.forEach((j, u) => addDelayed(rates[j], -b[u], delayed[1 + size + u], 0));
  const Z = [...delayed.slice(1, 1 + size), ...rates.filter((_, j) => !held[j])].map((z) =>
    keepFitted(z, frame, first),
  );
  const gram = (set: Float64Array[]): Matrix => createMatrix(Z.length, Z.length, meanProducts(set, set, 0));
  const noise = Math.max(lowFrequencyVariance(response, alpha / period), negligible(frame) / 10);
  const variance = (noise * response.rows) / Math.max(1, response.rows - Z.length) / frame.output.length;
  const inverse = covariance(gram(Z), 1);
  const work = workspace(frame, "output", poles + 1);
  for (const z of Z) applyFilter(plant.denominator, filter, z.reverse(), period, z, work);
  const spread = gram(Z);
  return held.map((fixed, j) => {
    const delay = fixed ? -1 : size + held.slice(0, j).filter((other) => !other).length;
    const J = multiply(channelJacobian(plant, j, poles + owners.indexOf(j), delay, Z.length), inverse);
    // Where the matrix is singular, rounding may leave a huge variance with either sign.
    return toRows(multiply(multiply(J, spread), transpose(J))).map((row, a) =>
      row.map((value, c) => variance * (a === c ? Math.abs(value) : value)),
    );
  });
}

/** For each channel, the parameter that the data leaves open, if any. */
export function vagueParameters({ plant }: Fit, covariances: number[][][]): ("gain" | "lag" | undefined)[] {
  const A = plant.denominator;
  const n = A.length - 1;
  return plant.numerators.map((B, j) => {
    const error = (row: number): number => Math.sqrt(covariances[j][row][row]);
    if (!(Math.abs(B[B.length - 1] / A[n]) > SIGNIFICANT * error(0))) return "gain";
    return Math.abs(A[n - 1] / A[n]) > error(B.length) ? undefined : "lag";
  });
}

/** The derivatives of a channel's coefficients by $(\theta, \tau)$, in which its $B$ and delay have these places. */
function channelJacobian(
  { denominator: A, numerators }: Plant,
  j: number,
  place: number,
  delay: number,
  width: number,
): Matrix {
  const B = numerators[j];
  const [n, m] = [A.length - 1, B.length - 1];
  const J = createMatrix(m + n + 2, width);
  let row = 0;
  const ratio = (top: number, topPlace: number, bottom: number, bottomPlace: number): void => {
    if (topPlace >= 0) J.data[row * width + topPlace] = 1 / bottom;
    J.data[row++ * width + bottomPlace] = -top / bottom / bottom;
  };
  ratio(B[m], place + m, A[n], n - 1);
  for (let i = m - 1; i >= 0; i--) ratio(B[i], place + i, B[m], place + m);
  for (let i = n - 1; i >= 0; i--) ratio(A[i], i - 1, A[n], n - 1);
  if (delay >= 0) J.data[row * width + delay] = 1;
  return J;
}
