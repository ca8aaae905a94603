import { choleskyInPlace, choleskySolveInPlace, dot } from "@deadtime/linalg";
import type { Frame } from "./frame.js";
import { project, RIDGE, type Projection } from "./projection.js";
import { createRegression, type Design, type Regression } from "./regressors.js";
import { tabulateProducts } from "./tables.js";

/** The separable least-squares criterion on a box of delays. Its cost does not grow with the rows. */
export interface Criterion {
  frame: Frame;
  design: Design;
  regression: Regression;
  alpha: number;
  lower: number[];
  upper: number[];
  /** $V(\tau) = \frac12 \langle \varepsilon^2 \rangle$. */
  value(delays: ArrayLike<number>): number;
  /** $\theta(\tau)$. */
  coefficients(delays: ArrayLike<number>): Float64Array;
  project(delays: ArrayLike<number>): Projection;
}

/** Filters a frame and correlates its columns for all delays from `lower` to `upper`. */
export function createCriterion(
  frame: Frame,
  design: Design,
  alpha: number,
  lower: number[],
  upper: number[],
): Criterion {
  const regression = createRegression(frame, design, alpha);
  const { size, columns } = regression;
  const width = columns.length;
  const products = tabulateProducts(regression, Math.max(...upper));
  // Taken from the whole column, the ridge also covers the correlations' rounding when little of it is left.
  const ridge = Float64Array.from(
    columns,
    ({ values }) => (RIDGE * dot(values, values)) / values.length || 1,
  );
  const R = new Float64Array(size * size);
  const theta = new Float64Array(size);
  function value(delays: ArrayLike<number>): number {
    const M = products(delays, size + 1);
    for (let a = 0; a < size; a++) {
      for (let b = 0; b <= a; b++) R[a * size + b] = M[(1 + a) * width + 1 + b];
      R[a * size + a] += ridge[1 + a];
      theta[a] = M[1 + a];
    }
    if (choleskyInPlace(R, size)) choleskySolveInPlace(R, size, theta);
    else theta.fill(0);
    let left = M[0];
    for (let a = 0; a < size; a++) left -= theta[a] * M[1 + a];
    return Math.max(0, left / 2);
  }
  return {
    frame,
    design,
    regression,
    alpha,
    lower,
    upper,
    value,
    coefficients: (delays) => (value(delays), theta.slice()),
    project: (delays) => project(products(delays, width), regression),
  };
}

/** The nearest delays inside a box. */
export function clipDelays(delays: ArrayLike<number>, box: { lower: number[]; upper: number[] }): number[] {
  return box.lower.map((least, j) => Math.min(box.upper[j], Math.max(least, delays[j])));
}
