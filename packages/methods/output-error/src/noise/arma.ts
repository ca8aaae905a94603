import { choleskyInPlace } from "@deadtime/linalg";
import { zeros } from "../kernel/flow.js";
import { addGram, CHUNK, chunkBuffer, padded } from "../kernel/gram.js";
import { MAX_LAGS, type NoiseModel, Whitener } from "./whitener.js";

/** A noise model with its innovations' variance and its information criterion. */
export interface FittedNoise extends NoiseModel {
  variance: number;
  criterion: number;
}

/** Beside a moving average, this many lags are enough. */
const ARMA_LAGS = 3;

/**
 * Fits the noise of a residual by conditional maximum likelihood, its order chosen by BIC. The moving
 * average matters: sensor noise on top of a slow disturbance has $\theta$ near 1, and no short
 * autoregression sees through the one to the other. For each $\theta$ on a grid the rest is linear.
 */
export function fitNoise(v: Float64Array): FittedNoise {
  const lags = Math.max(1, Math.min(MAX_LAGS, Math.floor(v.length / 15)));
  const attempt = (theta: number): FittedNoise =>
    autoregress(v, theta, theta === 0 ? lags : Math.min(lags, ARMA_LAGS), lags);
  let best = attempt(0);
  if (v.length < 30) return best;
  const keep = (candidate: FittedNoise): FittedNoise => {
    if (candidate.criterion < best.criterion) best = candidate;
    return candidate;
  };
  keep(attempt(-0.5));
  for (let gap = 0.6; gap * v.length > 4; gap /= 2.5) {
    // Far past the best, the likelihood only falls further.
    if (keep(attempt(1 - gap)).criterion > best.criterion + 0.1 * v.length + 50) break;
  }
  const { theta } = best;
  if (theta > 0) for (const factor of [0.7, 1.4]) keep(attempt(1 - (1 - theta) * factor));
  if (theta < 0) for (const other of [-0.25, -0.8]) keep(attempt(other));
  return { ...best, phi: stationary(best.phi, 1 - 1 / v.length) };
}

/** Every order up to `lags` from one factorisation, on the rows from `first` on. */
function autoregress(v: Float64Array, theta: number, lags: number, first: number): FittedNoise {
  const size = lags + 1;
  const stride = padded(size);
  const gram = zeros(stride * stride);
  const columns = Array.from({ length: size }, (_, i) => chunkBuffer(i));
  const whitener = new Whitener({ phi: [], theta }, size);
  for (let from = first; from < v.length; from += CHUNK) {
    const count = Math.min(CHUNK, v.length - from);
    columns.forEach((column, i) => {
      const start = from - (i < lags ? i + 1 : 0);
      column.set(v.subarray(start, start + count));
    });
    if (theta !== 0) whitener.apply(columns, count);
    addGram(columns, count, gram);
  }
  const rows = v.length - first;
  const L = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) L[i * size + j] = gram[j * stride + i];
    L[i * size + i] = L[i * size + i] * (1 + 1e-12) + 1e-100;
  }
  let squares = L[size * size - 1];
  const factored = choleskyInPlace(L, size);
  const score = (order: number): number =>
    rows * Math.log(squares / rows) +
    whitener.logDeterminant +
    (order + Number(theta !== 0)) * Math.log(rows);
  let best = { order: 0, variance: squares / rows, criterion: score(0) };
  for (let order = 1; factored && order <= lags; order++) {
    squares = Math.max(squares - L[lags * size + order - 1] ** 2, L[size * size - 1] ** 2);
    if (score(order) < best.criterion) best = { order, variance: squares / rows, criterion: score(order) };
  }
  const phi = zeros(best.order);
  for (let i = best.order - 1; i >= 0; i--) {
    let sum = L[lags * size + i];
    for (let j = i + 1; j < best.order; j++) sum -= L[j * size + i] * phi[j];
    phi[i] = sum / L[i * size + i];
  }
  return { phi, theta, variance: best.variance, criterion: best.criterion };
}

/** Draws an autoregression's roots in until they all lie within `radius`. */
function stationary(phi: number[], radius: number): number[] {
  const scaled = (factor: number): number[] => phi.map((value, i) => value * factor ** (i + 1));
  for (let pull = 0; pull < 1; pull = 2 * pull + (1 - radius) / 4) {
    if (isStationary(scaled((1 - pull) / radius))) return scaled(1 - pull);
  }
  return [];
}

/** The step-down recursion: every partial autocorrelation is within ±1. */
function isStationary(phi: number[]): boolean {
  const last = phi[phi.length - 1];
  if (last === undefined) return true;
  if (!(Math.abs(last) < 1)) return false;
  return isStationary(
    phi.slice(0, -1).map((value, i) => (value + last * phi[phi.length - 2 - i]) / (1 - last * last)),
  );
}

/** $H^T x$, where $v = He$. The products of two such columns are their covariance under the noise. */
export function colourBackwards(x: Float64Array, { phi, theta }: NoiseModel): Float64Array {
  const out = new Float64Array(x.length + phi.length + 1);
  for (let k = x.length - 1; k >= 0; k--) {
    let sum = x[k] - (k + 1 < x.length ? theta * x[k + 1] : 0);
    for (let i = 0; i < phi.length; i++) sum += phi[i] * out[k + 1 + i];
    out[k] = sum;
  }
  return out.subarray(0, x.length);
}
