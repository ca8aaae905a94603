import { freeResponses } from "@deadtime/lti";
import { integrate } from "@deadtime/signals";
import { instrumentalVariables, regress } from "@deadtime/solvers";
import { rowAfter, rowFrom, widthOf, type Frame } from "./frame.js";

/** Where the two steps look: after the pulse and the longest delay, and during the pulse. */
export interface Windows {
  minDelay: number;
  maxDelay: number;
  /** The end of the first step's window. */
  end: number;
}

/** What the two regressions give. */
export interface Equation {
  windows: Windows;
  /** The monic denominator. */
  denominator: number[];
  /** The start of the first step's window. */
  t1: number;
  /** The coefficients of $(t - t_1)^k/k!$, $k = 0 \dots n$. */
  terms: number[];
  /** $P_k$ of $p(t) = \sum_k P_k\,t^{n-k}/(n-k)!$. */
  P: number[];
}

const IV_PASSES = 2;

export function factorial(k: number): number {
  return k < 2 ? 1 : k * factorial(k - 1);
}

/** The product of a power series with $e^{xs}$, to the same length. */
export function timesExponential(series: number[], x: number): number[] {
  return series.map((_, k) =>
    series.slice(0, k + 1).reduce((sum, r, i) => sum + (r * x ** (k - i)) / factorial(k - i), 0),
  );
}

/** The columns $(t - t_0)^k/k!$, $k = 0 \dots n$. */
function powers(t: Float64Array, t0: number, n: number): Float64Array[] {
  const columns: Float64Array[] = [t.map(() => 1)];
  for (let k = 1; k <= n; k++) columns.push(columns[k - 1].map((value, row) => (value * (t[row] - t0)) / k));
  return columns;
}

/** The columns $-I_1 y \dots -I_n y$, with every integral zero at `from`. */
function integrals(t: Float64Array, y: Float64Array, from: number, n: number): Float64Array[] {
  return Array.from({ length: n }, (_, k) => integrate(t, y, { times: k + 1, from }).map((value) => -value));
}

/**
 * Step 1 regresses $y$ on $-I_1 y \dots -I_n y$ and powers of $t - t_1$, after the input has gone. The
 * instruments are the same integrals of the noise-free decay that the previous pass implies.
 * Step 2 fits a polynomial of degree $n$ to what that equation leaves over during the pulse.
 *
 * @returns `undefined` when a window has too few rows, or the decay too few modes.
 */
export function twoStep(
  frame: Frame,
  windows: Windows,
  n: number,
  integrators: number,
  instrumented: boolean,
): Equation | undefined {
  const { time, values } = frame;
  const t1 = widthOf(frame) + windows.maxDelay;
  const [from, to] = [rowAfter(time, t1), rowAfter(time, windows.end)];
  let [first, last] = [rowAfter(time, windows.maxDelay), rowFrom(time, windows.minDelay + 1)];
  // The paper's windows are open, but the equation holds at their ends too, and a short pulse needs them.
  if (last - first < 2 * n + 2)
    [first, last] = [rowFrom(time, windows.maxDelay), rowAfter(time, windows.minDelay + 1)];
  if (to - from < 2 * n + 2 || last - first < n + 1) return undefined;
  const lags = n - integrators;
  const I = integrals(time.subarray(first, to), values.subarray(first, to), t1, lags);
  const [t, y] = [time.subarray(from, to), values.subarray(from, to)];
  const trend = powers(t, t1, n);
  const columns = [...I.map((column) => column.subarray(from - first)), ...trend];
  const denominatorOf = (theta: Float64Array): number[] => [
    1,
    ...theta.subarray(0, lags),
    ...new Array<number>(integrators).fill(0),
  ];

  const plain = regress(columns, y);
  if (plain.rank < columns.length) return undefined;
  let theta = plain.coefficients;
  for (let pass = 0; instrumented && lags > 0 && pass < IV_PASSES; pass++) {
    const modes = freeResponses({ numerator: [1], denominator: denominatorOf(theta), delay: 0 }, t);
    if (!modes.every((mode) => mode.every(Number.isFinite))) break;
    const { residuals } = regress([...modes, trend[integrators]], y);
    const clean = y.map((value, k) => value - residuals[k]);
    const next = instrumentalVariables(columns, [...integrals(t, clean, t[0], lags), ...trend], y);
    if (next.rank < columns.length) break;
    theta = next.coefficients;
  }

  const during = time.subarray(first, last);
  const known = [...I, ...powers(during, t1, n)];
  const left = values
    .slice(first, last)
    .map((value, k) => known.reduce((rest, column, j) => rest - theta[j] * column[k], value));
  const centre = (during[0] + during[during.length - 1]) / 2;
  const centred = Array.from(regress(powers(during, centre, n), left).coefficients).reverse();
  return {
    windows,
    denominator: denominatorOf(theta),
    t1,
    terms: Array.from(theta.subarray(lags)),
    P: timesExponential(centred, -centre),
  };
}
