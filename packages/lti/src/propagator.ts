/** Steps shorter than this, in scaled time, are taken by the Taylor series. */
const BASE_STEP = 1 / 64;

/**
 * Moves a companion system, forced by a polynomial in time, exactly over any interval.
 *
 * The state is $z = (x, f, f', \dots)$ with $z' = Mz$. Everything is kept as the increment
 * $e^{Mh} - I$, which holds a slow pole to full precision where $e^{Mh}$ would round it to 1.
 * An interval is split into its binary digits, whose increments are tabulated, and a short rest.
 */
export class Propagator {
  /** The state $z$. */
  readonly state: Float64Array;
  private readonly a: Float64Array;
  private readonly term: Float64Array;
  private readonly change: Float64Array;
  private readonly table: Float64Array[] = [];

  /** `a` is that of a realization; `terms` counts the forcing's coefficients: 1 held, 2 linear, 4 cubic. */
  constructor(a: Float64Array, terms: number) {
    this.a = a;
    this.state = new Float64Array(a.length + terms);
    this.term = this.state.slice();
    this.change = this.state.slice();
  }

  /** Advances the state by `h` of scaled time, without allocating. */
  advance(h: number): void {
    const { state, change, table } = this;
    const m = state.length;
    let level = -1;
    let step = BASE_STEP / 2;
    for (; 2 * step <= h; step *= 2) level++;
    while (table.length <= level) {
      table.push(table.length === 0 ? this.increment(BASE_STEP) : double(table[table.length - 1], m));
    }
    for (; level >= 0; level--, step /= 2) {
      if (h < step) continue;
      h -= step;
      const E = table[level];
      for (let i = 0; i < m; i++) {
        let sum = 0;
        for (let j = 0; j < m; j++) sum += E[i * m + j] * state[j];
        change[i] = sum;
      }
      for (let i = 0; i < m; i++) state[i] += change[i];
    }
    if (!(h > 0)) return;
    this.expand(state, h);
    for (let i = 0; i < m; i++) state[i] += change[i];
  }

  /** The row-major matrix $e^{Mh} - I$. */
  increment(h: number): Float64Array {
    const m = this.state.length;
    const halvings = Math.min(1000, Math.max(0, Math.ceil(Math.log2(h / BASE_STEP))));
    let E: Float64Array = new Float64Array(m * m);
    for (let j = 0; j < m; j++) {
      const unit = new Float64Array(m);
      unit[j] = 1;
      this.expand(unit, h / 2 ** halvings);
      for (let i = 0; i < m; i++) E[i * m + j] = this.change[i];
    }
    for (let k = 0; k < halvings; k++) E = double(E, m);
    return E;
  }

  /** Sets `change` to $(e^{Mh} - I) z$ for a short `h`. It takes m − 1 terms to reach every entry. */
  private expand(z: Float64Array, h: number): void {
    const { a, term, change } = this;
    const n = a.length;
    const m = z.length;
    for (let i = 0; i < m; i++) {
      term[i] = z[i];
      change[i] = 0;
    }
    const terms = m + (h < 1e-4 ? 2 : 6);
    for (let k = 1; k <= terms; k++) {
      const factor = h / k;
      let feedback = 0;
      for (let i = 0; i < n; i++) feedback += a[i] * term[i];
      for (let i = 0; i < m - 1; i++) {
        const next = factor * (i === n - 1 ? term[n] - feedback : term[i + 1]);
        term[i] = next;
        change[i] += next;
      }
      term[m - 1] = 0;
    }
  }
}

/** The increment over twice the interval: $2E + E^2$. */
function double(E: Float64Array, m: number): Float64Array {
  const result = new Float64Array(m * m);
  for (let i = 0; i < m; i++) {
    for (let j = 0; j < m; j++) {
      let sum = 0;
      for (let k = 0; k < m; k++) sum += E[i * m + k] * E[k * m + j];
      result[i * m + j] = 2 * E[i * m + j] + sum;
    }
  }
  return result;
}
