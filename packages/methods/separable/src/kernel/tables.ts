import { dot } from "@deadtime/linalg";
import { createCorrelator } from "./correlations.js";
import type { Column, Regression } from "./regressors.js";

/**
 * Puts in `M[at]` the sum of two columns' products over the fitted rows, when they lag by $l + f$ and
 * $m + g$ rows. Fractions travel in arrays, since a call between closures would box each one.
 */
type Table = (l: number, m: number, fractions: Float64Array, M: Float64Array, at: number) => void;

/**
 * The mean products of a regression's columns at any delays up to `reach` seconds, exactly, from
 * correlations that are computed once. The result fills the leading `count` rows and columns of one
 * matrix, which every call reuses.
 */
export function tabulateProducts(
  regression: Regression,
  reach: number,
): (delays: ArrayLike<number>, count: number) => Float64Array {
  const { columns, first, period } = regression;
  const width = columns.length;
  const weight = 1 / (columns[0].values.length - first);
  const lags = Math.floor(reach / period) + 2;
  const correlate = createCorrelator(regression, lags);
  const fractions = new Float64Array(2);
  const tables = new Array<Table | undefined>(width * width).fill(undefined);
  const M = new Float64Array(width * width);
  const whole = new Int32Array(width);
  const still = columns.map(({ input }) => input < 0);
  const part = new Float64Array(width);
  return (delays, count) => {
    for (let a = 0; a < count; a++) {
      const lag = still[a] ? 0 : delays[columns[a].input] / period;
      whole[a] = lag;
      part[a] = lag - whole[a];
      for (let b = 0; b <= a; b++) {
        let table = tables[a * width + b];
        if (table && still[a] && still[b]) continue;
        table ??= tables[a * width + b] = tabulate(columns[a], columns[b], first, correlate);
        fractions[0] = part[a];
        fractions[1] = part[b];
        table(whole[a], whole[b], fractions, M, a * width + b);
        M[b * width + a] = M[a * width + b] *= weight;
      }
    }
    return M;
  };
}

function tabulate(
  a: Column,
  b: Column,
  first: number,
  correlate: (a: Column, b: Column) => Float64Array,
): Table {
  if (a.input >= 0 && b.input >= 0) {
    return a.input === b.input
      ? sameDelay(a.values, b.values, first)
      : twoDelays(a.values, b.values, first, correlate(a, b));
  }
  if (a.input < 0 && b.input < 0) {
    const sum = dot(a.values.subarray(first), b.values.subarray(first));
    return (_l, _m, _fractions, M, at) => {
      M[at] = sum;
    };
  }
  const c = a.input < 0 ? correlate(b, a) : correlate(a, b);
  return (l, m, fractions, M, at) => {
    M[at] = c[l + m] + (fractions[0] + fractions[1]) * (c[l + m + 1] - c[l + m]);
  };
}

/** Columns that shift together need only running sums of their products at the same and neighbouring rows. */
function sameDelay(A: Float64Array, B: Float64Array, first: number): Table {
  const rows = A.length;
  const same = new Float64Array(rows + 1);
  const next = new Float64Array(rows + 1);
  for (let k = 0, level = 0, near = 0, a0 = 0, b0 = 0; k < rows; k++) {
    const a1 = A[k];
    const b1 = B[k];
    same[k + 1] = level += a1 * b1;
    next[k + 1] = near += a1 * b0 + a0 * b1;
    a0 = a1;
    b0 = b1;
  }
  const span = (sums: Float64Array, l: number): number =>
    sums[Math.max(0, rows - l)] - sums[Math.max(0, first - l)];
  return (l, _, fractions, M, at) => {
    const f = fractions[0];
    M[at] = (1 - f) * ((1 - f) * span(same, l) + f * span(next, l)) + f * f * span(same, l + 1);
  };
}

/** The full correlation `c` at the difference of the lags, less what falls before or after the fitted rows. */
function twoDelays(A: Float64Array, B: Float64Array, first: number, c: Float64Array): Table {
  const rows = A.length;
  const lags = c.length >> 1;
  const [x, y] = [A, B].map((values) => {
    const padded = new Float64Array(rows + 2);
    padded.set(values, 1);
    return padded;
  });
  return (l, m, fractions, M, at) => {
    const f = fractions[0];
    const g = fractions[1];
    const d = lags + l - m;
    M[at] = ((1 - f) * (1 - g) + f * g) * c[d] + f * (1 - g) * c[d + 1] + (1 - f) * g * c[d - 1];
    const from = Math.max(l, m);
    M[at] -= sumShifted(x, from - l, y, from - m, first - from, fractions);
    M[at] -= sumShifted(x, rows - l, y, rows - m, Math.min(l, m) + 1, fractions);
  };
}

/** The sum of `count` products of the rows after `x[i]` and `y[j]`, each lagging by its fraction of a row. */
function sumShifted(
  x: Float64Array,
  i: number,
  y: Float64Array,
  j: number,
  count: number,
  fractions: Float64Array,
): number {
  if (count <= 0) return 0;
  const f = fractions[0];
  const g = fractions[1];
  let sum = 0;
  for (let k = 1, x0 = x[i], y0 = y[j]; k <= count; k++) {
    const x1 = x[i + k];
    const y1 = y[j + k];
    sum += (x1 + f * (x0 - x1)) * (y1 + g * (y0 - y1));
    x0 = x1;
    y0 = y1;
  }
  return sum;
}
