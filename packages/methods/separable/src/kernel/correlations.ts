import { dot } from "@deadtime/linalg";
import { crossCorrelation } from "@deadtime/signals";
import type { Column, Regression } from "./regressors.js";

/** Differences along the lags lose digits when the filter's time constant is more periods than this. */
const SLOWEST = 8;

/**
 * Returns $c(d) = \sum_k a(k)\,b(k + d)$ for a column $a$ that shifts, computing each once. If $b$ shifts
 * too, $d$ runs from `-lags` to `lags`; if not, from 0, and only the fitted rows of $b$ count.
 */
export function createCorrelator(
  { columns, size, poles, first, period, filter }: Regression,
  lags: number,
): (a: Column, b: Column) => Float64Array {
  const width = columns.length;
  const differenced = filter[poles - 1] / poles <= SLOWEST * period;
  const known: (Float64Array | undefined)[] = [];
  const signals: (Float64Array | undefined)[] = [];
  const signal = (i: number): Float64Array =>
    (signals[i] ??= columns[i].input < 0 ? columns[i].values.slice().fill(0, 0, first) : columns[i].values);
  const correlate = (i: number, j: number): Float64Array => (known[i * width + j] ??= compute(i, j));
  function compute(i: number, j: number): Float64Array {
    const minLag = columns[j].input < 0 ? 0 : -lags;
    if (i > size && differenced) {
      const level = i - size + poles;
      return ofRate(correlate(level, j), minLag, signal(level), signal(i), signal(j), period / 2);
    }
    if (minLag < 0 && j > i) return correlate(j, i).slice().reverse();
    return crossCorrelation(signal(i), signal(j), { minLag, maxLag: lags });
  }
  return (a, b) => correlate(columns.indexOf(a), columns.indexOf(b));
}

/**
 * The correlation of a rate $R$ with $b$, from that of its level $U$. The filter makes
 * $U(k) - U(k-1) = h\,(R(k) + R(k-1))$, so their correlations obey the same along the lags, but for a
 * term from the last row. Only the greatest lag needs a pass over the record.
 */
function ofRate(
  ofLevel: Float64Array,
  minLag: number,
  U: Float64Array,
  R: Float64Array,
  b: Float64Array,
  h: number,
): Float64Array {
  const rows = U.length;
  const last = ofLevel.length - 1;
  const end = U[rows - 1] + h * R[rows - 1];
  const c = new Float64Array(last + 1);
  const reach = Math.min(rows, minLag + last);
  c[last] = dot(R.subarray(0, rows - reach), b.subarray(reach));
  for (let i = last - 1; i >= 0; i--) {
    const row = rows + minLag + i;
    const cut = row >= 0 && row < rows ? end * b[row] : 0;
    c[i] = (ofLevel[i] - ofLevel[i + 1] + cut) / h - c[i + 1];
  }
  return c;
}
