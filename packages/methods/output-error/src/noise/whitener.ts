/**
 * The Kalman filter of white noise on top of a wander, which turns a series into its innovations and gives
 * their exact Gaussian likelihood on any stamps and across gaps (Jones, 1980; Harvey, 1989).
 *
 * The wander is an Ornstein–Uhlenbeck process. With no white noise beside it, it is AR(1) noise; with a
 * rate near 0, it is a random walk. The filter is then a lead–lag, which differences the errors once at most.
 * A noise model of higher order would difference a smooth record several times, and trade the response for
 * its finest detail.
 */
import { zeros } from "../record/series.js";
import { type Gains, rowsOf, type Sampling } from "../record/track.js";
import { gainsOf } from "./gains.js";

export interface Wander {
  /** How fast it returns to zero, per sample period. */
  rate: number;
  /** The variance of the white noise, over that which the wander gains in one sample period. */
  ratio: number;
  /** Whether it is integrated once more, as a disturbance of a plant that runs away may be. The filter then runs twice. */
  twice?: boolean;
  /**
   * Under feedback, an autoregression of the innovations as well. There a fit is biased unless its errors are
   * white, since the input carries the noise. It holds for the rows themselves, and not for block means.
   */
  lags?: number[];
}

/** One filter, run on columns in place, a chunk at a time and in order. */
interface Stage {
  apply(columns: Float64Array[], count: number): void;
}

/** Weighs one record's columns. With no wander it only applies the rows' counts. */
export class Whitener {
  /** The sum of the logarithms of the innovations' variances, over the whole record. */
  readonly logDeterminant: number;
  private readonly stages: Stage[];

  constructor(
    private readonly sampling: Sampling,
    wander: Wander | undefined,
    columns: number,
  ) {
    const { rate = 1, ratio = Infinity, twice = false, lags = [] } = wander ?? {};
    const passes = [gainsOf(sampling, rate, ratio, 0)];
    if (twice) passes.push(gainsOf(sampling, rate, ratio, 1));
    this.logDeterminant = passes.reduce((sum, { logDeterminant }) => sum + logDeterminant, 0);
    this.stages = passes.map((gains) => new KalmanFilter(gains, columns));
    if (lags.length > 0 && sampling.lead === 0) this.stages.push(new LagFilter(lags, columns));
  }

  /** Takes the rows `from` to `from + count`, drops those that are left out, and returns how many remain. */
  apply(columns: Float64Array[], from: number, count: number): number {
    const { counts } = this.sampling;
    const kept = counts ? keepUsed(columns, counts, from, count) : count;
    for (const stage of this.stages) stage.apply(columns, kept);
    return kept;
  }
}

function keepUsed(columns: Float64Array[], counts: Float64Array, from: number, count: number): number {
  let first = 0;
  while (first < count && counts[from + first] > 0) first++;
  let kept = first;
  for (const column of columns) {
    kept = first;
    for (let k = first; k < count; k++) if (counts[from + k] > 0) column[kept++] = column[k];
  }
  return kept;
}

/** The longest autoregression, which {@link LagFilter} keeps in registers. */
export const MAX_LAGS = 8;

/** Takes from each row what the rows before it predict. */
class LagFilter implements Stage {
  private readonly lags: number[] = zeros(MAX_LAGS);
  /** Per column: the rows before the chunk, the latest first. */
  private readonly history: number[];

  constructor(lags: number[], columns: number) {
    lags.forEach((value, i) => (this.lags[i] = value));
    this.history = zeros(MAX_LAGS * columns);
  }

  // prettier-ignore
  apply(columns: Float64Array[], count: number): void {
    const { lags: c, history: h } = this;
    const c1 = c[0], c2 = c[1], c3 = c[2], c4 = c[3], c5 = c[4], c6 = c[5], c7 = c[6], c8 = c[7];
    for (let j = 0, at = 0; j < columns.length; j++, at += MAX_LAGS) {
      const column = columns[j];
      let x1 = h[at], x2 = h[at + 1], x3 = h[at + 2], x4 = h[at + 3], x5 = h[at + 4], x6 = h[at + 5], x7 = h[at + 6], x8 = h[at + 7];
      for (let k = 0; k < count; k++) {
        const x = column[k];
        column[k] = x - (c1 * x1 + c2 * x2 + (c3 * x3 + c4 * x4)) - (c5 * x5 + c6 * x6 + (c7 * x7 + c8 * x8));
        x8 = x7; x7 = x6; x6 = x5; x5 = x4; x4 = x3; x3 = x2; x2 = x1; x1 = x;
      }
      h[at] = x1; h[at + 1] = x2; h[at + 2] = x3; h[at + 3] = x4; h[at + 4] = x5; h[at + 5] = x6; h[at + 6] = x7; h[at + 7] = x8;
    }
  }
}

class KalmanFilter implements Stage {
  /** Per column: the wander's estimate after the rows so far. */
  private readonly estimates: number[];
  private row = 0;

  constructor(
    private readonly gains: Gains,
    columns: number,
  ) {
    this.estimates = zeros(columns);
  }

  apply(columns: Float64Array[], count: number): void {
    // Each step of a column must wait for the step before, so three columns take little longer than one.
    let c = 0;
    for (; c + 1 < columns.length; c += 3) this.filterThree(columns, c, count);
    if (c < columns.length) this.filterOne(columns[c], c, count);
    this.row += count;
  }

  private filterOne(X: Float64Array, c: number, count: number): void {
    const { values, last } = this.gains;
    let p = this.estimates[c];
    for (let k = 0, at = 3 * Math.min(this.row, last), end = 3 * last; k < count; k++) {
      const x = X[k], phi = values[at], g = values[at + 1]; // prettier-ignore
      X[k] = (x - phi * p) * values[at + 2];
      p = (phi - phi * g) * p + g * x;
      if (at < end) at += 3;
    }
    this.estimates[c] = p;
  }

  /** The columns from `c` on. If there are only two, the second stands in for the third. */
  // prettier-ignore
  private filterThree(columns: Float64Array[], c: number, count: number): void {
    const { estimates, gains: { values, last } } = this;
    const third = Math.min(c + 2, columns.length - 1);
    const X = columns[c], Y = columns[c + 1], Z = columns[third];
    let p = estimates[c], q = estimates[c + 1], r = estimates[third], phi = 0, g = 0, s = 0, keep = 0;
    for (let k = 0, at = 3 * Math.min(this.row, last), end = 3 * last; k < count; k++) {
      if (at <= end) { phi = values[at++]; g = values[at++]; s = values[at++]; keep = phi - phi * g; }
      const x = X[k], y = Y[k], z = Z[k];
      X[k] = (x - phi * p) * s; Y[k] = (y - phi * q) * s; Z[k] = (z - phi * r) * s;
      p = keep * p + g * x; q = keep * q + g * y; r = keep * r + g * z;
    }
    estimates[c] = p; estimates[c + 1] = q; estimates[third] = r;
  }
}

export interface Innovations {
  /** One per used row, of all the records in turn. */
  values: Float64Array;
  logDeterminant: number;
}

/** The innovations of one series per record, written to `out` if that is given. */
export function innovationsOf(
  level: Sampling[],
  series: Float64Array[],
  wander: Wander | undefined,
  out?: Float64Array,
): Innovations {
  const [first] = level;
  if (!wander && !out && level.length === 1 && !first.counts && first.weight === 1)
    return { values: series[0], logDeterminant: 0 };
  const values = out ?? new Float64Array(rowsOf(level));
  let size = 0;
  let logDeterminant = 0;
  level.forEach((sampling, i) => {
    const whitener = new Whitener(sampling, wander, 1);
    const rows = values.subarray(size, size + sampling.rows);
    rows.set(series[i]);
    size += whitener.apply([rows], 0, sampling.rows);
    logDeterminant += whitener.logDeterminant;
  });
  return { values: values.subarray(0, size), logDeterminant };
}

/** The sampling of a plain series, one row per sample period. */
export function consecutive(rows: number): Sampling {
  return { rows, step: 1, time: undefined, lead: 0, counts: undefined, weight: 1 };
}

/** The filter $(1 - \varphi q^{-1})/(1 - \theta q^{-1})$ that one pass settles to on even rows. */
export function steadyFilter(
  { rate, ratio }: Wander,
  { step, weight }: Pick<Sampling, "step" | "weight">,
): { phi: number; theta: number } {
  const phi = Math.exp(-rate * step);
  const white = ratio / weight;
  const sum = (1 - phi * phi) / -Math.expm1(-2 * rate) + white * (1 + phi * phi);
  return { phi, theta: (2 * phi * white) / (sum + Math.sqrt(sum * sum - 4 * (phi * white) ** 2)) };
}
