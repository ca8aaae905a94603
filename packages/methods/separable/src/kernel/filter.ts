import { binomial } from "@deadtime/linalg";

/**
 * The state-variable filter: $w_i = p^{n-i} x / D(p)$ for $i = 0 \dots n$, from rest, under the bilinear map.
 * It runs as a chain of trapezoidal integrators, which keeps its digits however slow $D$ is against $T$.
 * The results are parts of `w`, which a caller that keeps none of them may pass again.
 */
export function stateVariables(
  D: readonly number[],
  x: Float64Array,
  period: number,
  w: Float64Array = new Float64Array(D.length * x.length),
): Float64Array[] {
  const h = period / 2;
  const bank = D.map((_, i) => w.subarray(i * x.length, (i + 1) * x.length));
  if (D.length === 3) runSecondOrder(x, h, secondOrder(D, h), bank);
  else runChain(x, h, leadingGain(D, h), Float64Array.from(D), w);
  return bank;
}

/**
 * Writes $N(p)\,x / D(p)$ in `result`, which may be `x`. `work` is room for the state variables, which
 * the second order does without.
 */
export function applyFilter(
  N: readonly number[],
  D: readonly number[],
  x: Float64Array,
  period: number,
  result: Float64Array,
  work: Float64Array,
): Float64Array {
  if (D.length !== 3) {
    const bank = stateVariables(D, x, period, work);
    result.fill(0);
    N.forEach((value, i) => addDelayed(result, value, bank[bank.length - N.length + i], 0));
    return result;
  }
  const h = period / 2;
  const c = secondOrder(D, h);
  const [n2, n1, n0] = [1, 2, 3].map((i) => N.at(-i) ?? 0);
  const ofRate = n1 + h * n2;
  const ofTop = n0 + h * ofRate;
  c.set([ofTop * c[0], ofTop * c[1] + ofRate, ofTop * c[2] + n2]);
  runCombined(x, c, result);
  return result;
}

function leadingGain(D: readonly number[], h: number): number {
  return 1 / D.reduce((sum, value, i) => sum + value * h ** i, 0);
}

/** The weights of $x$ and the two states: in $w_0$, then in the rise of each state, which so waits for no output. */
function secondOrder(D: readonly number[], h: number): Float64Array {
  const gain = leadingGain(D, h);
  const top = [gain, -gain * (D[1] + h * D[2]), -gain * D[2]];
  const [b, a1, a2] = top.map((weight) => 2 * h * weight);
  return Float64Array.of(top[0], top[1], top[2], b, a1, a2, h * b, h * (2 + a1), h * a2);
}

/** {@link runChain} for the commonest order, with the states in registers. */
function runSecondOrder(x: Float64Array, h: number, c: Float64Array, [w0, w1, w2]: Float64Array[]): void {
  const { 0: c0, 1: c1, 2: c2, 3: b1, 4: a11, 5: a12, 6: b2, 7: a21, 8: a22 } = c;
  for (let k = 0, s1 = 0, s2 = 0, rows = x.length; k < rows; k++) {
    const value = x[k];
    const top = (w0[k] = c0 * value + c1 * s1 + c2 * s2);
    const rate = (w1[k] = s1 + h * top);
    w2[k] = s2 + h * rate;
    const next = s1 + b1 * value + (a11 * s1 + a12 * s2);
    s2 = s2 + b2 * value + (a21 * s1 + a22 * s2);
    s1 = next;
  }
}

/** The same with one output, whose weights are the first three. */
function runCombined(x: Float64Array, c: Float64Array, y: Float64Array): void {
  const { 0: c0, 1: c1, 2: c2, 3: b1, 4: a11, 5: a12, 6: b2, 7: a21, 8: a22 } = c;
  for (let k = 0, s1 = 0, s2 = 0, rows = x.length; k < rows; k++) {
    const value = x[k];
    y[k] = c0 * value + c1 * s1 + c2 * s2;
    const next = s1 + b1 * value + (a11 * s1 + a12 * s2);
    s2 = s2 + b2 * value + (a21 * s1 + a22 * s2);
    s1 = next;
  }
}

function runChain(x: Float64Array, h: number, gain: number, d: Float64Array, w: Float64Array): void {
  const n = d.length - 1;
  const rows = x.length;
  const state = new Float64Array(n + 1);
  for (let k = 0; k < rows; k++) {
    let rest = x[k];
    for (let i = 1, carried = 0; i <= n; i++) {
      carried = state[i] + h * carried;
      rest -= d[i] * carried;
    }
    let value = (w[k] = gain * rest);
    for (let i = 1; i <= n; i++) {
      const rise = h * value;
      value = w[i * rows + k] = state[i] + rise;
      state[i] = value + rise;
    }
  }
}

/** $(\alpha p + 1)^n$. */
export function filterPolynomial(alpha: number, n: number): number[] {
  return Array.from({ length: n + 1 }, (_, i) => binomial(n, i) * alpha ** (n - i));
}

/** Adds `factor` times $s[\tau](k) = (1 - f)\,s(k - l) + f\,s(k - l - 1)$ to `sum`, where `lag` is $l + f$. */
export function addDelayed(sum: Float64Array, factor: number, s: Float64Array, lag: number): Float64Array {
  const l = Math.floor(lag) | 0;
  const late = factor * (lag - l);
  const early = factor - late;
  if (late === 0) {
    for (let k = l; k < sum.length; k++) sum[k] += factor * s[k - l];
    return sum;
  }
  for (let k = l, before = 0; k < sum.length; k++) {
    const value = s[k - l];
    sum[k] += early * value + late * before;
    before = value;
  }
  return sum;
}

/** Overwrites `target` with $s[\tau]$, as {@link addDelayed} defines it. */
export function writeDelayed(target: Float64Array, s: Float64Array, lag: number): Float64Array {
  const l = Math.floor(lag) | 0;
  const late = lag - l;
  const early = 1 - late;
  for (let k = l, before = 0; k < target.length; k++) {
    const value = s[k - l];
    target[k] = early * value + late * before;
    before = value;
  }
  return target.fill(0, 0, l);
}
