import type { Drive } from "./drive.js";
import { Propagator } from "./propagator.js";
import type { Realization } from "./realization.js";

/**
 * One period of a system whose input is `whole + fraction` periods late. With $j = k - whole$, and
 * $\Delta u_j$ the input's rise along interval $j$, the state grows by
 * $E x + g_0 u_{j-1} + g_1 \Delta u_{j-1} + g_2 u_j + g_3 \Delta u_j$.
 */
export interface Recursion {
  whole: number;
  fraction: number;
  /** n × n, by rows. */
  E: Float64Array;
  /** n × 4, by rows. */
  g: Float64Array;
}

/** Samples a realization. A delay within `rounding` seconds of whole periods is taken as whole. */
export function sample(system: Realization, period: number, delay: number, rounding: number): Recursion {
  const { n } = system;
  const m = n + 2;
  const periods = delay / period;
  const onGrid = Math.abs(periods - Math.round(periods)) * period <= rounding;
  const whole = onGrid ? Math.round(periods) : Math.floor(periods);
  const fraction = onGrid ? 0 : periods - whole;
  const h = period * system.rate;
  const propagator = new Propagator(system.a, 2);
  const [full, early, late] = [1, fraction, 1 - fraction].map((part) => propagator.increment(part * h));
  const E = new Float64Array(n * n);
  const g = new Float64Array(n * 4);
  for (let i = 0; i < n; i++) {
    let level = early[i * m + n];
    let ramp = early[i * m + n + 1];
    for (let j = 0; j < n; j++) {
      E[i * n + j] = full[i * m + j];
      level += late[i * m + j] * early[j * m + n];
      ramp += late[i * m + j] * early[j * m + n + 1];
    }
    g.set([level, level * (1 - fraction) + ramp / h, late[i * m + n], late[i * m + n + 1] / h], 4 * i);
  }
  return { whole, fraction, E, g };
}

/** The response on evenly spaced stamps. */
export function simulateEven(system: Realization, drive: Drive, period: number): Float64Array {
  const { n, c, d } = system;
  const { input, linear } = drive;
  const { whole, fraction, E, g } = sample(system, period, drive.delay, drive.rounding);
  const rows = input.length;
  const output = new Float64Array(rows);
  let x = drive.start.slice();
  let next = x.slice();
  let before = 0;
  let riseBefore = 0;
  for (let k = 0; k < rows; k++) {
    const j = k - whole;
    const now = j < 0 ? 0 : input[j];
    const rise = linear && j >= 0 && j + 1 < rows ? input[j + 1] - now : 0;
    let y = d * (fraction === 0 ? now : before + (1 - fraction) * riseBefore);
    for (let i = 0; i < n; i++) {
      let sum = g[4 * i] * before + g[4 * i + 1] * riseBefore + g[4 * i + 2] * now + g[4 * i + 3] * rise;
      for (let l = 0; l < n; l++) sum += E[i * n + l] * x[l];
      // A decayed state would otherwise stay subnormal, which is many times slower.
      next[i] = Math.abs(x[i] + sum) < 1e-290 ? 0 : x[i] + sum;
      y += c[i] * x[i];
    }
    output[k] = y;
    const spare = x;
    x = next;
    next = spare;
    before = now;
    riseBefore = rise;
  }
  return output;
}
