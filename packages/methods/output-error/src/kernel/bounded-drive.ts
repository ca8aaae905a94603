/**
 * An unstable plant cannot be run forwards: the least error grows as $e^{pt}$. But its equation has a bounded
 * solution too, in which the unstable mode runs backwards from the last row (Forssell and Ljung, 2000, reach
 * the same errors by an all-pass filter). The sensitivities obey the same identities as in a stable plant.
 *
 * With $A = (s - p)\,S$, $v = (1, p, p^2, \dots)$ and $v' = dv/dp$, the mode's share of the states is
 * $x = \mu v$ and $w = \mu v'/S(p) + \nu v$, where $\dot\mu = p\mu$ and $\dot\nu = p\nu + \mu/S(p)$. The forward
 * pass takes out $\mu$ and $\nu$ every few rows, and the backward pass puts back their bounded sum.
 */
import { CHUNK } from "../record/buffers.js";
import { stampOf, type Track } from "../record/track.js";
import { Drive } from "./drive.js";
import type { Flow } from "./flow.js";
import { deflate, unstablePoleOf, valueAt } from "./unstable.js";

/** The mode is taken out before it has grown by more than $e^8$, which costs three or four digits. */
const GROWTH = 8;

/** A {@link Drive} for a denominator with one unstable pole. With no input, it gives the mode that ends at 1. */
export class BoundedDrive {
  private readonly forward: Drive | undefined;
  /** Every row of the columns, and of what was taken out of the mode. */
  private readonly states: Float64Array[];
  private readonly gains: Float64Array[];

  constructor(
    private readonly track: Track,
    input: Float64Array | undefined,
    private readonly flow: Flow,
    private readonly columns: Float64Array[],
    feedthrough: boolean,
  ) {
    this.forward = input && new Drive(track, input, flow, columns, feedthrough);
    this.states = columns.map(() => new Float64Array(track.rows));
    this.gains = [new Float64Array(track.rows), new Float64Array(track.rows)];
  }

  reset(delay: number): void {
    const { track, states, columns, forward } = this;
    const { a, n } = this.flow;
    const p = unstablePoleOf(a);
    const S = deflate([...a, 1], p);
    const Q = [...deflate(S, p), 0];
    const scale = 1 / valueAt(S, p);
    const v = S.map((_, i) => p ** i);
    const dv = S.map((_, i) => i * p ** (i - 1) * scale);
    const coupling = 2 * valueAt(Q, p) * scale;
    const [MU, NU] = this.gains;
    const top = states[2 * n];

    forward?.reset(delay);
    if (!forward) for (const column of states) column.fill(0);
    MU.fill(0);
    NU.fill(0);
    for (let from = 0, k = 0; forward && from < track.rows; from = ++k) {
      const until = stampOf(track, from) + GROWTH / p;
      while (k + 1 < Math.min(track.rows, from + CHUNK) && stampOf(track, k + 1) < until) k++;
      forward.fill(from, k + 1 - from);
      for (let c = 0; c < states.length; c++) {
        const column = columns[c], state = states[c]; // prettier-ignore
        for (let j = from; j <= k; j++) state[j] = column[j - from];
      }
      const { z } = forward;
      let mu = 0, nu = 0; // prettier-ignore
      for (let i = 0; i < n; i++) {
        mu += S[i] * z[i] * scale;
        nu += S[i] * z[n + i] + Q[i] * z[i] * scale;
      }
      nu = (nu - coupling * mu) * scale;
      for (let i = 0; i < n; i++) {
        states[i][k] = z[i] -= mu * v[i];
        states[n + i][k] = z[n + i] -= mu * dv[i] + nu * v[i];
      }
      top[k] -= mu * p * v[n - 1];
      MU[k] = mu;
      NU[k] = nu;
    }

    let mu = forward ? 0 : 1, nu = 0, interval = NaN, decay = 0; // prettier-ignore
    for (let k = track.rows - 1; k >= 0 && (forward || mu > 1e-30); k--) {
      const elapsed = k > 0 ? stampOf(track, k) - stampOf(track, k - 1) : 0;
      if (elapsed !== interval) decay = Math.exp(-p * (interval = elapsed));
      const lessMu = mu - MU[k], lessNu = nu - NU[k]; // prettier-ignore
      MU[k] = mu;
      NU[k] = nu;
      mu = decay * lessMu;
      nu = decay * lessNu - interval * scale * mu;
    }
    for (let i = 0; i < n; i++) {
      addMultiples(states[i], v[i], MU, 0, NU);
      addMultiples(states[n + i], dv[i], MU, v[i], NU);
    }
    addMultiples(top, p * v[n - 1], MU, 0, NU);
  }

  fill(from: number, count: number): void {
    this.columns.forEach((column, c) => column.set(this.states[c].subarray(from, from + count)));
  }
}

function addMultiples(sum: Float64Array, a: number, x: Float64Array, b: number, y: Float64Array): void {
  for (let k = 0; k < sum.length; k++) sum[k] += a * x[k] + b * y[k];
}
