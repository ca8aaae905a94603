// Francis's double-shift QR iteration on an upper Hessenberg matrix h, stored by rows.
import { checkSweeps } from "./check.js";
import type { Complex } from "./complex.js";

/** The eigenvalues, in no order. Overwrites `h`, whose largest entry should be near 1. */
export function hessenbergEigenvalues(h: Float64Array, n: number): Complex[] {
  const values: Complex[] = [];
  for (let high = n - 1, sweeps = 0; high >= 0;) {
    // A block that will not split at the strictest threshold is given a looser one.
    const tolerance = Number.EPSILON * (1 + Math.max(0, sweeps - 30));
    let low = high;
    while (low > 0 && !splitsAt(h, n, low, tolerance, sweeps > 60)) low--;
    if (low > 0) h[low * n + low - 1] = 0;
    if (low < high - 1) {
      checkSweeps(++sweeps, n);
      sweep(h, n, low, high, chooseShift(h, n, high, sweeps));
      continue;
    }
    if (low === high) values.push({ real: h[high * n + high], imaginary: 0 });
    else values.push(...cornerEigenvalues(h, n, high));
    high = low - 1;
    sweeps = 0;
  }
  return values;
}

/** Whether the subdiagonal entry of row `k` is negligible beside its neighbours or, if `stalled`, beside 1. */
function splitsAt(h: Float64Array, n: number, k: number, tolerance: number, stalled: boolean): boolean {
  const at = k * n + k;
  const neighbours = Math.abs(h[at - n - 1]) + Math.abs(h[at]);
  return Math.abs(h[at - 1]) <= tolerance * (stalled ? 1 + neighbours : 1e-100 + neighbours);
}

/** The eigenvalues of the 2×2 block that ends at row `k`; if real, the second is nearer its last entry. */
function cornerEigenvalues(h: Float64Array, n: number, k: number): [Complex, Complex] {
  const at = k * n + k;
  const a = h[at - n - 1];
  const d = h[at];
  const bc = h[at - n] * h[at - 1];
  const half = (a - d) / 2;
  const discriminant = half * half + bc;
  const root = Math.sqrt(Math.abs(discriminant));
  if (discriminant < 0) {
    return [
      { real: d + half, imaginary: -root },
      { real: d + half, imaginary: root },
    ];
  }
  const z = half + (half < 0 ? -root : root);
  const move = z === 0 ? 0 : bc / z;
  return [
    { real: a + move, imaginary: 0 },
    { real: d - move, imaginary: 0 },
  ];
}

/** One of a conjugate pair of shifts. Every tenth is exceptional, to break the cycles of symmetric spectra. */
function chooseShift(h: Float64Array, n: number, high: number, sweeps: number): Complex {
  if (sweeps % 10 !== 0) return cornerEigenvalues(h, n, high)[1];
  const at = high * n + high;
  const size = Math.abs(h[at - 1]) + Math.abs(h[at - n - 2]);
  return { real: h[at] + size * Math.cos(sweeps / 10), imaginary: size * Math.sin(sweeps / 10) };
}

/** Chases the bulge of $(H - \sigma)(H - \bar\sigma)$ from row `low` to row `high`. */
function sweep(h: Float64Array, n: number, low: number, high: number, shift: Complex): void {
  const top = low * n + low;
  const gap = h[top] - shift.real;
  let x = gap * gap + shift.imaginary * shift.imaginary + h[top + 1] * h[top + n];
  let y = h[top + n] * (gap + (h[top + n + 1] - shift.real));
  let z = h[top + n] * h[top + 2 * n + 1];
  for (let k = low; k < high; k++) {
    const three = k + 1 < high;
    const left = k * n + k - 1;
    if (k > low) {
      x = h[left];
      y = h[left + n];
      z = three ? h[left + 2 * n] : 0;
    }
    const size = Math.abs(x) + Math.abs(y) + Math.abs(z);
    if (size === 0) continue;
    x /= size;
    y /= size;
    z /= size;
    const norm = (x < 0 ? -1 : 1) * Math.sqrt(x * x + y * y + z * z);
    if (k > low) {
      h[left] = -norm * size;
      h[left + n] = 0;
      if (three) h[left + 2 * n] = 0;
    }
    const tau = (x + norm) / norm;
    const v1 = y / (x + norm);
    const v2 = z / (x + norm);
    for (let at = k * n + k; at <= k * n + high; at++) {
      const s = tau * (h[at] + v1 * h[at + n] + (three ? v2 * h[at + 2 * n] : 0));
      h[at] -= s;
      h[at + n] -= s * v1;
      if (three) h[at + 2 * n] -= s * v2;
    }
    for (let at = low * n + k, end = Math.min(k + 3, high) * n + k; at <= end; at += n) {
      const s = tau * (h[at] + v1 * h[at + 1] + (three ? v2 * h[at + 2] : 0));
      h[at] -= s;
      h[at + 1] -= s * v1;
      if (three) h[at + 2] -= s * v2;
    }
  }
}
