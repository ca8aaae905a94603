import { checkNumber } from "@deadtime/core";
import type { Matrix } from "@deadtime/linalg";

/** A least-squares problem given by its residuals. */
export interface ResidualProblem {
  /** The number of residuals. */
  size: number;
  /** Writes the residuals $r$, model minus data, into `out`. */
  residuals(parameters: Float64Array, out: Float64Array): void;
  /** Writes $\partial r_k / \partial p_i$ into `out[k * parameters.length + i]`. Default: finite differences. */
  jacobian?(parameters: Float64Array, out: Float64Array): void;
}

/** A least-squares problem whose kernel builds the normal equations in one pass over the data. */
export interface FusedProblem {
  /**
   * Writes $J^T J$ (full, row-major) into `normal` and $J^T r$ into `gradient`, where $r$ is model
   * minus data, and returns $\sum r^2$. Both arrays arrive zeroed. A cost that is not finite rejects the point.
   */
  normalEquations(parameters: Float64Array, normal: Float64Array, gradient: Float64Array): number;
}

/** Either form of problem, as the solver sees it. */
export interface Evaluator {
  /** The cost at `x`. It may fill the normal equations too. */
  cost(x: Float64Array, normal: Float64Array, gradient: Float64Array): number;
  /** Completes the normal equations at the point just costed; returns the extra evaluations spent. */
  linearise(x: Float64Array, normal: Float64Array, gradient: Float64Array): number;
}

const DIFFERENCE = Math.sqrt(Number.EPSILON);

/** Adapts a problem to the solver. Finite differences stay within `lower` and `upper`. */
export function createEvaluator(
  problem: ResidualProblem | FusedProblem,
  start: Float64Array,
  lower: Float64Array,
  upper: Float64Array,
): Evaluator {
  if ("normalEquations" in problem) {
    return {
      cost: (x, normal, gradient) => problem.normalEquations(x, normal.fill(0), gradient.fill(0)),
      linearise: () => 0,
    };
  }
  const rows = checkNumber("size", problem.size, { integer: true, min: 1 });
  const n = start.length;
  const r = new Float64Array(rows);
  const moved = new Float64Array(problem.jacobian ? 0 : rows);
  const J = new Float64Array(rows * n);
  const jacobian = { rows, columns: n, data: J };
  const typical = start.map((value, i) => Math.abs(value) || Math.min(1, upper[i] - lower[i]));

  const differentiate = (x: Float64Array): number => {
    let evaluations = 0;
    for (let i = 0; i < n; i++) {
      const here = x[i];
      const length = DIFFERENCE * Math.max(Math.abs(here), 0.01 * typical[i]);
      const forwards = upper[i] - here >= Math.min(length, here - lower[i]) && upper[i] > here;
      const there = forwards ? Math.min(upper[i], here + length) : Math.max(lower[i], here - length);
      if (there === here) continue;
      x[i] = there;
      problem.residuals(x, moved);
      x[i] = here;
      evaluations++;
      for (let k = 0; k < rows; k++) J[k * n + i] = (moved[k] - r[k]) / (there - here);
    }
    return evaluations;
  };

  return {
    cost(x) {
      problem.residuals(x, r);
      let sum = 0;
      for (let k = 0; k < rows; k++) sum += r[k] * r[k];
      return sum;
    },
    linearise(x, normal, gradient) {
      let evaluations = 0;
      if (problem.jacobian) problem.jacobian(x, J);
      else evaluations = differentiate(x);
      fillNormal(jacobian, normal);
      gradient.fill(0);
      for (let k = 0; k < rows; k++) for (let i = 0; i < n; i++) gradient[i] += J[k * n + i] * r[k];
      return evaluations;
    },
  };
}

/** Writes $J^T J$ into `normal` without allocating. */
function fillNormal({ rows, columns: n, data: J }: Matrix, normal: Float64Array): void {
  normal.fill(0);
  for (let row = 0; row < rows * n; row += n) {
    for (let i = 0; i < n; i++) for (let j = 0; j <= i; j++) normal[i * n + j] += J[row + i] * J[row + j];
  }
  for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) normal[j * n + i] = normal[i * n + j];
}
