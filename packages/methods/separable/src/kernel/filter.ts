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
  const gain = 1 / D.reduce((sum, value, i) => sum + value * h ** i, 0);
  const bank = D.map((_, i) => w.subarray(i * x.length, (i + 1) * x.length));
  if (D.length === 3) runSecondOrder(x, h, gain, gain * (D[1] + h * D[2]), gain * D[2], bank);
  else runChain(x, h, gain, Float64Array.from(D), w);
  return bank;
}

/** {@link runChain} for the commonest order, with the states in registers. */
function runSecondOrder(
  x: Float64Array,
  h: number,
  gain: number,
  k1: number,
  k2: number,
  [w0, w1, w2]: Float64Array[],
): void {
  for (let k = 0, s1 = 0, s2 = 0; k < x.length; k++) {
    const top = (w0[k] = gain * x[k] - k1 * s1 - k2 * s2);
    const rate = (w1[k] = s1 + h * top);
    w2[k] = s2 + h * rate;
    s1 += 2 * h * top;
    s2 += 2 * h * rate;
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

/** Adds $N(p)$ applied to the last of the state variables, delayed by `lag` rows, to `sum`. */
export function addCombination(
  sum: Float64Array,
  N: readonly number[],
  bank: Float64Array[],
  lag: number,
): Float64Array {
  N.forEach((value, i) => addDelayed(sum, value, bank[bank.length - N.length + i], lag));
  return sum;
}
