import { dot } from "@deadtime/linalg";
import { regress } from "@deadtime/solvers";
import type { Recording } from "./record.js";
import { modulate, quadrature, type Windows } from "./windows.js";

/** $x^{(n)} = \sum_{i \in terms} a_i x^{(i)} - k\,x(t - h_2) + b\,u(t - h_1) + c$; $k$ exists with a second delay. */
export interface Equation {
  terms: number[];
  form: "A" | "B";
}

/** The least-squares solution of the windows' equations at given delays. */
export interface Solution {
  /** The input's delay, then the state's if there is one. */
  delays: number[];
  a: number[];
  b: number;
  k: number;
  c: number;
  /** The move of each delay that the solution asks for; 0 for one that was held. */
  steps: number[];
  /** ‖residual‖ / ‖left side‖. */
  misfit: number;
  /** The regressors, those of $b$ and then of $k$ first. */
  columns: Float64Array[];
}

/** Where the iteration on the delays ended. */
export interface WindowFit extends Solution {
  windows: Windows;
  equation: Equation;
  path: number[][];
  converged: boolean;
}

/** When the iteration stops; the tolerance is a share of the window. */
export interface Effort {
  iterations: number;
  tolerance: number;
}
export const ROUGH: Effort = { iterations: 15, tolerance: 1e-4 };
export const FINE: Effort = { iterations: 50, tolerance: 1e-9 };

/**
 * Solves the windows' equations. A `free` delay gets the columns of its first-order term, whose
 * coefficients give the step $\arctan(\omega b_1 / b_0) / \omega$, with $\omega = 2\pi/L$.
 * There is no solution when a delayed term is not seen, or the windows are too few.
 */
export function solveWindows(
  record: Recording,
  windows: Windows,
  equation: Equation,
  delays: number[],
  free: boolean[],
): Solution | undefined {
  const { order, length, cells } = windows.layout;
  const formB = equation.form === "B" && free[0];
  const groups = delays.map((delay, d) => {
    const kernels = formB ? splitKernel(cells) : windows.kernels.slice(0, free[d] ? 2 : 1);
    return modulate(windows, d === 0 ? record.inputIntegral : record.outputIntegral, delay, kernels);
  });
  const target = windows.outputs[order];
  const plain = equation.terms.map((i) => windows.outputs[i]);
  if (record.offset) plain.push(new Float64Array(target.length).fill(1));
  const columns = [...groups.map(([first]) => first), ...plain, ...groups.flatMap((group) => group.slice(1))];
  if (target.length < columns.length + 1) return undefined;
  const { coefficients: x, cost } = regress(columns, target);
  if (delays.some((_, d) => x[d] === 0)) return undefined;

  const a = new Array<number>(order).fill(0);
  equation.terms.forEach((i, j) => (a[i] = x[delays.length + j]));
  let next = delays.length + plain.length;
  const c = record.offset ? x[next - 1] : 0;
  const omega = (2 * Math.PI) / length;
  const steps = delays.map((_, d) => {
    if (!free[d]) return 0;
    const sign = Math.sign(x[d]);
    return (
      (formB ? Math.atan2(sign * x[next + 1], sign * x[next]) : Math.atan((-omega * x[next++]) / x[d])) /
      omega
    );
  });
  const misfit = Math.sqrt(cost / dot(target, target));
  if (!Number.isFinite(misfit)) return undefined;
  return { delays, a, b: x[0], k: delays.length > 1 ? -x[1] : 0, c, steps, misfit, columns };
}

/** Form B's three parts of a shifted $\sin^2$: $\frac12$, $-\frac12\cos\omega\tau$ and $\frac12\sin\omega\tau$. */
function splitKernel(cells: number): Float64Array[] {
  const turn = 2 * Math.PI;
  return [
    quadrature(cells, () => 0.5),
    quadrature(cells, (x) => -0.5 * Math.cos(turn * x)),
    quadrature(cells, (x) => 0.5 * Math.sin(turn * x)),
  ];
}

/**
 * Iterates the delays to a fixed point. They may cross their bounds on the way; one that ends
 * outside is put on its bound, and the rest are solved again.
 */
export function iterateDelays(
  record: Recording,
  windows: Windows,
  equation: Equation,
  start: number[],
  effort: Effort,
): WindowFit | undefined {
  const { length } = windows.layout;
  const bound = (delay: number, d: number): number =>
    Math.max(d === 0 ? record.minDelay : 0, Math.min(record.maxDelay, delay));
  const free = start.map((_, d) => record.maxDelay > (d === 0 ? record.minDelay : 0));
  let delays = start.map((delay, d) => (free[d] ? delay : bound(delay, d)));
  const path: number[][] = [];
  for (;;) {
    let solution: Solution | undefined;
    let converged = false;
    for (let i = 0; i < effort.iterations && !converged; i++) {
      solution = solveWindows(record, windows, equation, delays, free);
      if (!solution) return undefined;
      const { steps } = solution;
      delays = delays.map((delay, d) => delay + steps[d]);
      path.push(delays);
      converged = steps.every((step) => Math.abs(step) <= effort.tolerance * length);
    }
    const outside = delays.map((delay, d) => delay !== bound(delay, d));
    if (!outside.includes(true))
      return solution && { ...solution, delays, windows, equation, path, converged };
    delays = delays.map(bound);
    outside.forEach((out, d) => (free[d] &&= !out));
  }
}
