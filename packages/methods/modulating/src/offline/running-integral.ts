import type { Hold } from "@deadtime/core";
import { integrate, resample, sampleTimes } from "@deadtime/signals";

/** Short or uneven records are tabulated on a finer grid, of between this many points and the most. */
const FEWEST_POINTS = 1 << 14;
const MOST_POINTS = 1 << 21;

/** $\int_0^t z$ on an even grid, from which the area of any cell costs two look-ups. */
export class RunningIntegral {
  private readonly table: Float64Array;
  private readonly step: number;
  private readonly before: number;
  private readonly after: number;

  /** The signal is `before` until time 0, and keeps its first and last values beyond its stamps. */
  constructor(time: Float64Array, values: Float64Array, hold: Hold, even: boolean, before: number) {
    const end = time[time.length - 1];
    const direct = even && time.length >= FEWEST_POINTS;
    const parts = Math.max(Math.ceil(FEWEST_POINTS / time.length), 4);
    const cells = direct ? time.length - 1 : Math.min(MOST_POINTS, parts * (time.length - 1));
    this.step = end / cells;
    this.before = before;
    this.after = values[values.length - 1];
    if (direct) this.table = integrate(time, values, { hold });
    else {
      const grid = sampleTimes(cells + 1, this.step);
      this.table =
        hold === "linear"
          ? integrate(grid, resample(time, values, grid))
          : resample(time, integrate(time, values, { hold }), grid);
    }
  }

  /** Writes the integrals over consecutive cells of one `width`, the first beginning at `from`. */
  areas(from: number, width: number, out: Float64Array): Float64Array {
    const { table, step } = this;
    const last = table.length - 1;
    const [origin, stride] = [from / step, width / step];
    let previous = 0;
    for (let j = 0; j <= out.length; j++) {
      const x = origin + j * stride;
      const k = x | 0;
      let value: number;
      if (x <= 0) value = this.before * x * step;
      else if (x >= last) value = table[last] + this.after * (x - last) * step;
      else value = table[k] + (x - k) * (table[k + 1] - table[k]);
      if (j > 0) out[j - 1] = value - previous;
      previous = value;
    }
    return out;
  }
}
