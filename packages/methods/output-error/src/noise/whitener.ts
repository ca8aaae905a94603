import { zeros } from "../kernel/flow.js";
import { CHUNK } from "../kernel/gram.js";

/** The noise $v_k = \sum_i \varphi_i v_{k-i} + e_k - \theta e_{k-1}$ over consecutive used rows. */
export interface NoiseModel {
  phi: number[];
  theta: number;
}

/** The longest autoregression that is fitted. */
export const MAX_LAGS = 8;

let scratch: Float64Array[] | undefined;

/**
 * Turns columns into the innovations of a noise model, in place, a chunk at a time. The first rows only
 * start the autoregression and become 0; the moving average is started exactly, by the innovations recursion.
 */
export class Whitener {
  private readonly history: number[][] = [];
  private readonly previous: number[];
  private seen = 0;
  /** The variance of the last innovation, in units of that of $e$. */
  private variance = Infinity;
  /** The sum of the logarithms of those variances, which the likelihood needs. */
  logDeterminant = 0;

  constructor(
    private readonly model: NoiseModel,
    columns: number,
  ) {
    for (let i = 0; i < columns; i++) this.history.push(zeros(model.phi.length));
    this.previous = zeros(columns);
  }

  apply(columns: Float64Array[], count: number): void {
    const [padded, carry, scale] = (scratch ??= [MAX_LAGS, 0, 0].map(
      (extra) => new Float64Array(CHUNK + extra),
    ));
    const { phi } = this.model;
    const p = phi.length;
    this.plan(count, carry, scale);
    for (let c = 0; c < columns.length; c++) {
      const column = columns[c];
      const history = this.history[c];
      for (let i = 0; i < p; i++) padded[i] = history[i];
      for (let k = 0; k < count; k++) padded[p + k] = column[k];
      for (let i = 0; i < p; i++) {
        const coefficient = phi[i];
        const shift = p - 1 - i;
        for (let k = 0; k < count; k++) column[k] -= coefficient * padded[shift + k];
        history[i] = padded[count + i];
      }
      let e = this.previous[c];
      for (let k = 0; k < count; k++) {
        e = column[k] + carry[k] * e;
        column[k] = e * scale[k];
      }
      this.previous[c] = e;
    }
  }

  private plan(count: number, carry: Float64Array, scale: Float64Array): void {
    const { phi, theta } = this.model;
    let r = this.variance;
    let k = 0;
    for (; k < count && r > 1 + 1e-12; k++) {
      carry[k] = scale[k] = 0;
      if (this.seen++ < phi.length) continue;
      carry[k] = theta / r;
      r = 1 + theta * theta - theta * carry[k];
      scale[k] = 1 / Math.sqrt(r);
      this.logDeterminant += Math.log(r);
    }
    carry.fill(theta, k, count);
    scale.fill(1, k, count);
    this.variance = r;
  }
}

/** The innovations of a whole series. */
export function whiten(series: Float64Array, model: NoiseModel): Float64Array {
  const result = series.slice();
  const whitener = new Whitener(model, 1);
  for (let from = 0; from < result.length; from += CHUNK) {
    whitener.apply([result.subarray(from)], Math.min(CHUNK, result.length - from));
  }
  return result;
}
