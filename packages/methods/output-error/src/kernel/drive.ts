import { zeros } from "../record/series.js";
import type { Track } from "../record/track.js";
import type { Flow } from "./flow.js";

/** States this small are zeroed between chunks, before they decay into slow denormal numbers. */
const NEGLIGIBLE = 1e-100;

/**
 * Runs one delayed input through a {@link Flow}, a chunk of rows at a time. It writes $2n + 1$ columns:
 * $x, \dots, x^{(n-1)}$, then $w, \dots, w^{(n-1)}$, then $x^{(n)}$.
 */
export class Drive {
  private readonly n: number;
  /** The state after the last row that was written. */
  readonly z: number[];
  /** The effects on the next state of the newer and the older of the two inputs that a step straddles. */
  private readonly newer: number[];
  private readonly older: number[];
  private readonly regular: boolean;
  private delay = 0.5;
  private whole = 0;
  private now = 0.5;
  private next = 0;

  /** With `feedthrough`, a change of the input shows in the row that has its stamp. Unless `sensitive`, $w$ may be left out. */
  constructor(
    private readonly track: Track,
    private readonly input: Float64Array,
    private readonly flow: Flow,
    private readonly columns: Float64Array[],
    private readonly feedthrough: boolean,
    private readonly sensitive: boolean = true,
  ) {
    const n = (this.n = flow.n);
    this.z = zeros(2 * n + 2);
    this.newer = zeros(2 * n + 2);
    this.older = zeros(2 * n + 2);
    this.regular = !track.time && !track.linear && !feedthrough;
  }

  /** Starts again from rest, with the flow as it has been set. */
  reset(delay: number): void {
    const { track, flow, n, newer, older } = this;
    this.delay = delay - track.lead;
    this.z.fill(0);
    this.now = 0;
    this.next = 0;
    if (!this.regular) return;
    this.whole = Math.min(track.rows, Math.floor(this.delay / track.step));
    newer.fill(0)[2 * n] = 1;
    flow.advance(newer, Math.max(0, (this.whole + 1) * track.step - this.delay));
    for (let i = 0; i < 2 * n; i++) older[i] = flow.transition[2 * n * flow.size + i] - newer[i];
  }

  /** Writes the rows `from` to `from + count` at the head of the columns. */
  fill(from: number, count: number): void {
    const { z } = this;
    for (let i = 0; i < 2 * this.n; i++) if (Math.abs(z[i]) < NEGLIGIBLE) z[i] = 0;
    if (!this.regular) this.fillOnStamps(from, count);
    else if (this.n === 1) this.fillFirstOrder(from, count);
    else if (this.n === 2) this.fillSecondOrder(from, count);
    else if (this.n === 3) this.fillThirdOrder(from, count);
    else this.fillAnyOrder(from, count);
  }

  private fillFirstOrder(from: number, count: number): void {
    const { input, z, newer, older, columns } = this;
    const { transition, a } = this.flow;
    const X = columns[0];
    const W = columns[1];
    const D = columns[2];
    const a0 = a[0];
    const p = transition[0];
    const q = transition[1];
    const g0 = newer[0];
    const g1 = newer[1];
    const h0 = older[0];
    const h1 = older[1];
    let x = z[0];
    let w = z[1];
    let j = from - this.whole - 1;
    let v = j > 0 ? input[j - 1] : 0;
    for (let k = 0; k < count; k++, j++) {
      const u = j >= 0 ? input[j] : 0;
      w = p * w + (q * x + g1 * u + h1 * v);
      x = p * x + (g0 * u + h0 * v);
      v = u;
      X[k] = x;
      W[k] = w;
      D[k] = u - a0 * x;
    }
    z[0] = x;
    z[1] = w;
  }

  private fillSecondOrder(from: number, count: number): void {
    const { input, z, newer: g, older: h, columns } = this;
    const { transition: t, a } = this.flow;
    // Plain loads: destructuring would go through an iterator, and box every number.
    const X0 = columns[0], X1 = columns[1], W0 = columns[2], W1 = columns[3], D = columns[4]; // prettier-ignore
    const p00 = t[0], p10 = t[1], q00 = t[2], q10 = t[3], p01 = t[6], p11 = t[7], q01 = t[8], q11 = t[9]; // prettier-ignore
    const g0 = g[0], g1 = g[1], g2 = g[2], g3 = g[3], h0 = h[0], h1 = h[1], h2 = h[2], h3 = h[3]; // prettier-ignore
    const a0 = a[0], a1 = a[1]; // prettier-ignore
    let x0 = z[0];
    let x1 = z[1];
    let w0 = z[2];
    let w1 = z[3];
    let j = from - this.whole - 1;
    let v = j > 0 ? input[j - 1] : 0;
    for (let k = 0; k < count; k++, j++) {
      const u = j >= 0 ? input[j] : 0;
      const w = p00 * w0 + p01 * w1 + (q00 * x0 + q01 * x1 + (g2 * u + h2 * v));
      w1 = p10 * w0 + p11 * w1 + (q10 * x0 + q11 * x1 + (g3 * u + h3 * v));
      w0 = w;
      const x = p00 * x0 + p01 * x1 + (g0 * u + h0 * v);
      x1 = p10 * x0 + p11 * x1 + (g1 * u + h1 * v);
      x0 = x;
      v = u;
      X0[k] = x0;
      X1[k] = x1;
      W0[k] = w0;
      W1[k] = w1;
      D[k] = u - a0 * x0 - a1 * x1;
    }
    z[0] = x0;
    z[1] = x1;
    z[2] = w0;
    z[3] = w1;
  }

  // prettier-ignore
  private fillThirdOrder(from: number, count: number): void {
    const { input, z, newer: g, older: h, columns } = this;
    const { transition: t, a } = this.flow;
    const X0 = columns[0], X1 = columns[1], X2 = columns[2], W0 = columns[3], W1 = columns[4], W2 = columns[5], D = columns[6];
    const p00 = t[0], p10 = t[1], p20 = t[2], p01 = t[8], p11 = t[9], p21 = t[10], p02 = t[16], p12 = t[17], p22 = t[18];
    const q00 = t[3], q10 = t[4], q20 = t[5], q01 = t[11], q11 = t[12], q21 = t[13], q02 = t[19], q12 = t[20], q22 = t[21];
    const g0 = g[0], g1 = g[1], g2 = g[2], g3 = g[3], g4 = g[4], g5 = g[5], a0 = a[0], a1 = a[1], a2 = a[2];
    const h0 = h[0], h1 = h[1], h2 = h[2], h3 = h[3], h4 = h[4], h5 = h[5];
    let x0 = z[0], x1 = z[1], x2 = z[2], w0 = z[3], w1 = z[4], w2 = z[5];
    let j = from - this.whole - 1;
    let v = j > 0 ? input[j - 1] : 0;
    for (let k = 0; k < count; k++, j++) {
      const u = j >= 0 ? input[j] : 0;
      const r0 = p00 * w0 + p01 * w1 + p02 * w2 + (q00 * x0 + q01 * x1 + q02 * x2 + (g3 * u + h3 * v));
      const r1 = p10 * w0 + p11 * w1 + p12 * w2 + (q10 * x0 + q11 * x1 + q12 * x2 + (g4 * u + h4 * v));
      W2[k] = w2 = p20 * w0 + p21 * w1 + p22 * w2 + (q20 * x0 + q21 * x1 + q22 * x2 + (g5 * u + h5 * v));
      W0[k] = w0 = r0; W1[k] = w1 = r1;
      const s0 = p00 * x0 + p01 * x1 + p02 * x2 + (g0 * u + h0 * v);
      const s1 = p10 * x0 + p11 * x1 + p12 * x2 + (g1 * u + h1 * v);
      X2[k] = x2 = p20 * x0 + p21 * x1 + p22 * x2 + (g2 * u + h2 * v);
      X0[k] = x0 = s0; X1[k] = x1 = s1;
      D[k] = u - a0 * x0 - a1 * x1 - a2 * x2;
      v = u;
    }
    z[0] = x0; z[1] = x1; z[2] = x2; z[3] = w0; z[4] = w1; z[5] = w2;
  }

  private fillAnyOrder(from: number, count: number): void {
    const { input, z, newer, older, columns, n, sensitive } = this;
    const { transition, a, size } = this.flow;
    let j = from - this.whole - 1;
    let v = j > 0 ? input[j - 1] : 0;
    for (let k = 0; k < count; k++, j++) {
      const u = j >= 0 ? input[j] : 0;
      for (let i = 0; i < n && !sensitive; i++) {
        let x = newer[i] * u + older[i] * v;
        for (let m = 0, at = i; m < n; m++, at += size) x += transition[at] * z[m];
        columns[i][k] = x;
      }
      for (let i = 0; i < n && sensitive; i++) {
        let x = newer[i] * u + older[i] * v;
        let w = newer[n + i] * u + older[n + i] * v;
        for (let m = 0, at = i; m < n; m++, at += size) {
          x += transition[at] * z[m];
          w += transition[at] * z[n + m] + transition[at + n] * z[m];
        }
        columns[i][k] = x;
        columns[n + i][k] = w;
      }
      let top = u;
      for (let i = 0; i < n; i++) {
        top -= a[i] * (z[i] = columns[i][k]);
        z[n + i] = columns[n + i][k];
      }
      columns[2 * n][k] = top;
      v = u;
    }
  }

  /** Steps from each change of the delayed input, or output stamp, to the next. */
  private fillOnStamps(from: number, count: number): void {
    const { input, z, flow, columns, n, delay } = this;
    const { a } = flow;
    const { time, linear, rows } = this.track;
    const step = Number(this.track.step);
    const slack = this.feedthrough ? 1e-9 * step : 0;
    let { now, next } = this;
    for (let k = 0; k < count; k++) {
      const until = (time ? time[from + k] : (from + k) * step) - delay;
      for (; next < rows; next++) {
        const stamp = time ? time[next] : next * step;
        if (stamp >= until + slack) break;
        const interval = !linear || next + 1 === rows ? 0 : time ? time[next + 1] - stamp : step;
        const slope = interval > 0 ? (input[next + 1] - input[next]) / interval : 0;
        if (input[next] === z[2 * n] && slope === 0 && z[2 * n + 1] === 0) continue;
        flow.advance(z, stamp - now);
        now = stamp;
        z[2 * n] = input[next];
        z[2 * n + 1] = slope;
      }
      if (until > now) {
        flow.advance(z, until - now);
        now = until;
      }
      let top = z[2 * n];
      for (let i = 0; i < n; i++) {
        top -= a[i] * z[i];
        columns[i][k] = z[i];
        columns[n + i][k] = z[n + i];
      }
      columns[2 * n][k] = top;
    }
    this.now = now;
    this.next = next;
  }
}
