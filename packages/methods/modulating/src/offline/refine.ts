import { createMatrix, dot, type Matrix } from "@deadtime/linalg";
import { covariance, levenbergMarquardt } from "@deadtime/solvers";
import type { Recording, Series } from "./record.js";
import { firstRow, regressors, respond, type Response, type Trial } from "./response.js";

/** A response after the search on its coefficients and delay. */
export interface Refined extends Response {
  converged: boolean;
}

/** The rate of a model's quickest pole, roughly. */
export function fastestRate(a: number[]): number {
  return Math.max(...a.map((value, i) => Math.abs(value) ** (1 / (a.length - i))));
}

/**
 * $J^T J$ of the fitted output by the free $a_i$, the delay, and then the linear weights;
 * and $J^T r$. The first columns are forward differences.
 */
function linearise(series: Series, response: Response): { normal: Matrix; gradient: number[] } | undefined {
  const { a, delay, first, columns, weights, residuals } = response;
  const { time, output } = series;
  const span = time[time.length - 1] - time[0];
  const moves: [step: number, trial: Trial][] = [];
  for (let i = Number(response.integrating); i < a.length; i++) {
    const step = 1e-6 * (Math.abs(a[i]) + Math.abs(a[i + 1] ?? 1) / span);
    moves.push([step, { ...response, a: a.map((value, j) => (i === j ? value + step : value)) }]);
  }
  const nudge = (1e-4 * span) / time.length;
  moves.push([nudge, { ...response, delay: delay + nudge }]);
  const J: Float64Array[] = [];
  for (const [step, trial] of moves) {
    // The delay moves only the forced response.
    const moved = regressors(series, trial.a === a ? { ...trial, start: "rest" } : trial, first);
    if (!moved) return undefined;
    const slope = new Float64Array(residuals.length);
    for (let c = 0; c < (trial.a === a ? 1 : columns.length); c++) {
      const [there, here, factor] = [moved[c], columns[c], weights[c] / step];
      for (let k = 0; k < slope.length; k++) slope[k] += factor * (there[k] - here[k]);
    }
    for (let k = 0; k < slope.length; k++) if (Number.isNaN(output[first + k])) slope[k] = 0;
    J.push(slope);
  }
  J.push(...columns);
  const normal = createMatrix(J.length, J.length);
  for (let i = 0; i < J.length; i++) {
    for (let j = 0; j <= i; j++)
      normal.data[i * J.length + j] = normal.data[j * J.length + i] = dot(J[i], J[j]);
  }
  if (!normal.data.every(Number.isFinite)) return undefined;
  return { normal, gradient: J.map((column) => -dot(column, residuals)) };
}

/** Eliminates all but the first `kept` unknowns from the normal equations, in place. */
function eliminate({ data, rows: n }: Matrix, kept: number): void {
  const sizes = Array.from({ length: n }, (_, i) => data[i * n + i]);
  for (let p = n - 1; p >= kept; p--) {
    const pivot = data[p * n + p];
    if (!(pivot > 1e-13 * sizes[p])) continue;
    for (let i = 0; i < p; i++) {
      for (let j = 0; j < p; j++) data[i * n + j] -= (data[i * n + p] / pivot) * data[p * n + j];
    }
  }
  for (let i = 0; i < kept; i++) data[i * n + i] = Math.max(data[i * n + i], 0) + 1e-13 * sizes[i];
}

/**
 * Minimises the squared output error over the coefficients and the delay. The gain, the initial
 * state and the offset are solved linearly at every point (variable projection).
 */
export function refine(
  record: Recording,
  series: Series,
  trial: Trial,
  thorough: boolean,
): Refined | undefined {
  const skipped = Number(trial.integrating);
  const size = trial.a.length - skipped + 1;
  const decode = (p: ArrayLike<number>): Trial => ({
    a: trial.a.map((_, i) => (i < skipped ? 0 : p[i - skipped])),
    delay: p[size - 1],
    integrating: trial.integrating,
    start: trial.start,
  });
  const limits = (other: number, delay: number): number[] => [
    ...new Array<number>(size - 1).fill(other),
    delay,
  ];
  let point: ArrayLike<number> = [...trial.a.slice(skipped), trial.delay];
  let result: Refined | undefined;
  // The rows must stay the same during a search, so it is repeated if the delay has moved their start.
  for (let pass = 0; pass < 3; pass++) {
    const first = firstRow(series, decode(point));
    if (first === result?.first) break;
    let best: Response | undefined;
    const normalEquations = (p: Float64Array, A: Float64Array, g: Float64Array): number => {
      const response = respond(series, decode(p), first);
      if (!response) return Infinity;
      const cost = response.meanSquare * response.count;
      if (best && response.meanSquare >= best.meanSquare) return cost;
      const system = linearise(series, response);
      if (!system) return Infinity;
      best = response;
      eliminate(system.normal, size);
      for (let i = 0; i < size; i++) {
        g[i] = system.gradient[i];
        for (let j = 0; j < size; j++) A[i * size + j] = system.normal.data[i * system.normal.rows + j];
      }
      return cost;
    };
    const rows = series.time.length;
    const { parameters, converged } = levenbergMarquardt({ normalEquations }, point, {
      lower: limits(-Infinity, record.minDelay),
      upper: limits(Infinity, record.maxDelay),
      maxIterations: thorough ? 100 : 30,
      // A step that promises a small share of one sample's variance moves nothing by a standard error.
      tolerance: (thorough ? 0.01 : 0.2) / rows,
      absoluteTolerance: rows * (record.spread * (thorough ? 1e-8 : 1e-5)) ** 2,
      initialDamping: 1e-5,
    });
    if (!best) return result;
    result = { ...best, converged };
    point = parameters;
  }
  return result;
}

/**
 * The covariance of the gain, $a_1 \dots$ and the delay of $K e^{-Ls} / (s^i (1 + a_1 s + \dots))$,
 * for white noise of variance 1.
 */
export function unitCovariance(series: Series, response: Response): number[][] | undefined {
  const system = linearise(series, response);
  if (!system) return undefined;
  const { data, rows: n } = covariance(system.normal, 1);
  const a = response.a.slice(Number(response.integrating));
  const m = a.length;
  const lowest = m > 0 ? a[0] : -1;
  // Each coefficient is some x / a[0], where x is −b, a[i] or −1.
  const gradient = (x: number, index: number, sign: number): number[] => {
    const g = new Array<number>(n).fill(0);
    if (index >= 0) g[index] = sign / lowest;
    if (m > 0) g[0] = -x / lowest ** 2;
    return g;
  };
  const G = [
    gradient(-response.b, m + 1, -1),
    ...a.map((_, i) => (i + 1 < m ? gradient(a[i + 1], i + 1, 1) : gradient(-1, -1, 0))),
    Array.from({ length: n }, (_, i) => Number(i === m)),
  ];
  const result = G.map((g) =>
    G.map((h) => data.reduce((sum, c, k) => sum + g[Math.floor(k / n)] * c * h[k % n], 0)),
  );
  return result.flat().every(Number.isFinite) ? result : undefined;
}
