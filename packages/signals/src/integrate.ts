import { checkNumber, type Hold } from "@deadtime/core";
import { checkSeries, interpolate, isLinear, rowAt, timeSlack } from "./time.js";

/** Options of {@link integrate}. */
export interface IntegrateOptions {
  /** How many times to integrate. Default: 1. */
  times?: number;
  /** The signal between samples. Default: `linear`. */
  hold?: Hold;
  /** The instant, within the record, at which every integral is zero. Default: the first stamp. */
  from?: number;
}

/** Options of {@link definiteIntegral}. */
export interface DefiniteIntegralOptions {
  /** The signal between samples. Default: `linear`. */
  hold?: Hold;
  /** The lower limit, within the record. Default: the first stamp. */
  from?: number;
  /** The upper limit, within the record. Default: the last stamp. */
  to?: number;
}

/**
 * The $m$-fold integral $\int_{t_0}^t \frac{(t - \tau)^{m-1}}{(m-1)!} f(\tau)\,d\tau$ at every stamp,
 * before $t_0$ as well as after. It is exact for the stated hold, which repeating the trapezoid
 * rule is not. A `NaN` spreads to the rows beyond it.
 *
 * @example
 * ```ts
 * import { integrate } from "@deadtime/signals";
 *
 * console.log(integrate([0, 1, 2], [0, 6, 12], { times: 2 })); // t³: 0, 1, 8
 * ```
 */
export function integrate(
  time: ArrayLike<number>,
  values: ArrayLike<number>,
  options: IntegrateOptions = {},
): Float64Array {
  checkSeries(time, values);
  const m = checkNumber("times", options.times ?? 1, { integer: true, min: 1, max: 100 });
  const linear = isLinear(options.hold);
  const from = checkInstant("from", options.from ?? time[0], time);
  const row = rowAt(time, from);
  const result = new Float64Array(time.length);
  const integrals = new Float64Array(m + 1);
  for (const direction of [1, -1]) {
    integrals.fill(0);
    let t = from;
    let f = interpolate(time, values, row, from);
    for (let k = direction > 0 ? row + 1 : row; k >= 0 && k < time.length; k += direction) {
      const h = time[k] - t;
      const level = linear ? f : values[direction > 0 ? k - 1 : k];
      const rise = linear ? values[k] - f : 0;
      // Taylor's series of each integral ends after the signal's slope; Horner's rule sums it.
      for (let i = m; i > 0 && h !== 0; i--) {
        let sum = level + rise / (i + 1);
        for (let j = 1; j <= i; j++) sum = integrals[j] + (sum * h) / (i - j + 1);
        integrals[i] = sum;
      }
      result[k] = integrals[m];
      t = time[k];
      f = values[k];
    }
  }
  return result;
}

/** $\int_a^b f\,dt$, exact for the stated hold. The limits may lie between stamps, in either order. */
export function definiteIntegral(
  time: ArrayLike<number>,
  values: ArrayLike<number>,
  options: DefiniteIntegralOptions = {},
): number {
  checkSeries(time, values);
  const linear = isLinear(options.hold);
  const from = checkInstant("from", options.from ?? time[0], time);
  const to = checkInstant("to", options.to ?? time[time.length - 1], time);
  const last = Math.max(from, to);
  let t = Math.min(from, to);
  let sum = 0;
  for (let k = rowAt(time, t); t < last; k++) {
    const end = Math.min(time[k + 1], last);
    if (end > t) sum += (end - t) * (linear ? interpolate(time, values, k, t + (end - t) / 2) : values[k]);
    t = end;
  }
  return to < from ? -sum : sum;
}

function checkInstant(name: string, instant: number, time: ArrayLike<number>): number {
  const min = time[0];
  const max = time[time.length - 1];
  const inside = Math.min(max, Math.max(min, instant));
  return Math.abs(inside - instant) <= timeSlack(time) ? inside : checkNumber(name, instant, { min, max });
}
