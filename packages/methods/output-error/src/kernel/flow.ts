import { zeros } from "../record/series.js";

/** Taylor series run only over steps that span this much of the fastest mode. */
const REACH = 0.5;
const PRECISION = 1e-13;

/** Over a step this short, the series alone is quicker than a product and a series for the rest. */
const DIRECT = 0.1;

const INVERSES = /* @__PURE__ */ Float64Array.from({ length: 32 }, (_, k) => 1 / k);

/**
 * The exact motion of the cascade $x = u/A(s)$, $w = x/A(s)$, whose second half holds the sensitivities
 * of the first. The state is $(x, x', \dots, w, w', \dots, u, u')$, with $A$ monic of degree $n$.
 *
 * A step of any length is a product of tabled powers of one short step, and a Taylor series for the
 * rest. So repeated, complex, zero and very fast poles need no case of their own, and nothing is allocated.
 */
export class Flow {
  readonly size: number;
  readonly n: number;
  /** $A$'s coefficients, constant first. */
  a: number[] = [];
  /** The transition over one period, column by column. */
  transition: number[] = [];
  private readonly term: number[];
  /** The transition over `short * 2^i`, column by column. */
  private readonly powers: number[][] = [];
  private tabled = 0;
  private short = 1;
  private rate = 0;

  constructor(order: number) {
    this.n = order;
    this.size = 2 * order + 2;
    this.term = zeros(this.size);
  }

  set(a: number[], period: number, duration: number): void {
    const { n, size } = this;
    this.a = a;
    let rate = 1 / duration;
    for (let k = 1; k <= n; k++)
      rate = Math.max(rate, Math.min(n, 2) * (k === 1 ? Math.abs(a[n - 1]) : Math.abs(a[n - k]) ** (1 / k)));
    const halvings = Math.max(0, Math.ceil(Math.log2((rate * period) / REACH)));
    this.rate = rate;
    this.short = period / 2 ** halvings;
    const first = (this.powers[0] ??= zeros(size * size)).fill(0);
    for (let j = 0; j < size; j++) {
      first[j * size + j] = 1;
      this.taylor(first, j * size, this.short);
    }
    this.tabled = 1;
    this.transition = this.power(halvings);
  }

  /** Moves the state `z` on by `time`. */
  advance(z: number[], time: number): void {
    const { size, term } = this;
    let steps = Math.abs(time) * this.rate < DIRECT ? 0 : Math.round(time / this.short);
    const rest = time - steps * this.short;
    for (let bit = 0; steps > 0; bit++) {
      const half = Math.floor(steps / 2);
      if (steps > 2 * half) {
        const matrix = this.power(bit);
        for (let i = 0; i < size; i++) {
          let sum = 0;
          for (let j = 0; j < size; j++) sum += matrix[j * size + i] * z[j];
          term[i] = sum;
        }
        for (let i = 0; i < size; i++) z[i] = term[i];
      }
      steps = half;
    }
    if (Math.abs(rest) > 1e-11 * this.short) this.taylor(z, 0, rest);
  }

  private power(index: number): number[] {
    const { size, powers } = this;
    for (; this.tabled <= index; this.tabled++) {
      const root = powers[this.tabled - 1];
      const square = (powers[this.tabled] ??= zeros(size * size));
      for (let j = 0; j < size; j++) {
        for (let i = 0; i < size; i++) {
          let sum = 0;
          for (let k = 0; k < size; k++) sum += root[k * size + i] * root[j * size + k];
          square[j * size + i] = sum;
        }
      }
    }
    return powers[index];
  }

  private taylor(z: number[], at: number, time: number): void {
    const { n, a, size, term } = this;
    const reach = this.rate * Math.abs(time);
    let terms = 2;
    for (let bound = (reach * reach) / 6; bound > PRECISION; bound *= reach * INVERSES[terms + 1]) terms++;
    if (n === 1) return firstOrderSeries(z, at, a[0], time, terms);
    if (n === 2) return secondOrderSeries(z, at, a[0], a[1], time, terms);
    for (let i = 0; i < size; i++) term[i] = z[at + i];
    for (let k = 1; k <= terms; k++) {
      const h = time * INVERSES[k];
      let x = term[2 * n];
      let w = term[0];
      for (let i = 0; i < n; i++) {
        x -= a[i] * term[i];
        w -= a[i] * term[n + i];
      }
      for (let i = 0; i < size - 1; i++) term[i] = h * term[i + 1];
      term[n - 1] = h * x;
      term[2 * n - 1] = h * w;
      term[size - 1] = 0;
      for (let i = 0; i < size - 1; i++) z[at + i] += term[i];
    }
  }
}

// The same series in registers, for the two orders that nearly every pass over uneven stamps has.

// prettier-ignore
function firstOrderSeries(z: number[], at: number, a0: number, time: number, terms: number): void {
  let x = z[at], w = z[at + 1], u = z[at + 2], slope = z[at + 3], X = x, W = w;
  z[at + 2] += time * slope;
  for (let k = 1; k <= terms; k++) {
    const h = time * INVERSES[k];
    W += w = h * (x - a0 * w);
    X += x = h * (u - a0 * x);
    u = h * slope;
    slope = 0;
  }
  z[at] = X; z[at + 1] = W;
}

// prettier-ignore
function secondOrderSeries(z: number[], at: number, a0: number, a1: number, time: number, terms: number): void {
  let x0 = z[at], x1 = z[at + 1], w0 = z[at + 2], w1 = z[at + 3], u = z[at + 4], slope = z[at + 5];
  let X0 = x0, X1 = x1, W0 = w0, W1 = w1;
  z[at + 4] += time * slope;
  for (let k = 1; k <= terms; k++) {
    const h = time * INVERSES[k], x2 = u - a0 * x0 - a1 * x1, w2 = x0 - a0 * w0 - a1 * w1;
    X0 += x0 = h * x1; X1 += x1 = h * x2;
    W0 += w0 = h * w1; W1 += w1 = h * w2;
    u = h * slope;
    slope = 0;
  }
  z[at] = X0; z[at + 1] = X1; z[at + 2] = W0; z[at + 3] = W1;
}
