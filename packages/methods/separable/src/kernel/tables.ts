import { dot } from "@deadtime/linalg";
import { crossCorrelation } from "@deadtime/signals";
import type { Column, Regression } from "./regressors.js";

/** The sum of two columns' products over the fitted rows, when they lag by $l + f$ and $m + g$ rows. */
type Table = (l: number, f: number, m: number, g: number) => number;

/**
 * The mean products of a regression's columns at any delays up to `reach` seconds, exactly, from
 * correlations that are computed once. The result fills the leading `count` rows and columns of one
 * matrix, which every call reuses.
 */
export function tabulateProducts(
  { columns, first, period }: Regression,
  reach: number,
): (delays: ArrayLike<number>, count: number) => Float64Array {
  const width = columns.length;
  const weight = 1 / (columns[0].values.length - first);
  const lags = Math.floor(reach / period) + 2;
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
        table ??= tables[a * width + b] = tabulate(columns[a], columns[b], first, lags);
        M[a * width + b] = M[b * width + a] = weight * table(whole[a], part[a], whole[b], part[b]);
      }
    }
    return M;
  };
}

function tabulate(a: Column, b: Column, first: number, lags: number): Table {
  if (a.input >= 0 && b.input >= 0) {
    return a.input === b.input
      ? sameDelay(a.values, b.values, first)
      : twoDelays(a.values, b.values, first, lags);
  }
  if (a.input < 0 && b.input < 0) {
    const sum = dot(a.values.subarray(first), b.values.subarray(first));
    return () => sum;
  }
  const [moving, still] = a.input < 0 ? [b, a] : [a, b];
  const c = crossCorrelation(moving.values, still.values.slice().fill(0, 0, first), { maxLag: lags });
  return (l, f, m, g) => c[l + m] + (f + g) * (c[l + m + 1] - c[l + m]);
}

/** Columns that shift together need only running sums of their products at the same and neighbouring rows. */
function sameDelay(A: Float64Array, B: Float64Array, first: number): Table {
  const rows = A.length;
  const same = new Float64Array(rows + 1);
  const next = new Float64Array(rows + 1);
  for (let k = 0; k < rows; k++) {
    same[k + 1] = same[k] + A[k] * B[k];
    if (k > 0) next[k + 1] = next[k] + A[k] * B[k - 1] + A[k - 1] * B[k];
  }
  const span = (sums: Float64Array, l: number): number =>
    sums[Math.max(0, rows - l)] - sums[Math.max(0, first - l)];
  return (l, f) => (1 - f) * ((1 - f) * span(same, l) + f * span(next, l)) + f * f * span(same, l + 1);
}

/** The full correlation at the difference of the lags, less what falls before or after the fitted rows. */
function twoDelays(A: Float64Array, B: Float64Array, first: number, lags: number): Table {
  const rows = A.length;
  const c = crossCorrelation(A, B, { minLag: -lags, maxLag: lags });
  const [x, y] = [A, B].map((values) => {
    const padded = new Float64Array(rows + 2);
    padded.set(values, 1);
    return padded;
  });
  function outside(from: number, to: number, l: number, f: number, m: number, g: number): number {
    let sum = 0;
    for (let i = from - l, j = from - m, end = to - l; i < end; i++, j++) {
      sum += (x[i + 1] + f * (x[i] - x[i + 1])) * (y[j + 1] + g * (y[j] - y[j + 1]));
    }
    return sum;
  }
  return (l, f, m, g) => {
    const d = lags + l - m;
    const full = ((1 - f) * (1 - g) + f * g) * c[d] + f * (1 - g) * c[d + 1] + (1 - f) * g * c[d - 1];
    return (
      full - outside(Math.max(l, m), first, l, f, m, g) - outside(rows, rows + Math.min(l, m) + 1, l, f, m, g)
    );
  };
}
