import { simulate } from "@deadtime/lti";
import { blockMeans, integrate, type Series } from "@deadtime/signals";
import { levenbergMarquardt, regress, type Regression } from "@deadtime/solvers";
import { delayMoments, rationalMoments } from "./moments.js";

/** The free response of $a y'' + b y' + y = 0$ from `start` on; `a` is 0 for a single exponential. */
export interface Tail {
  start: number;
  /** $a$ and $b$. */
  lags: number[];
  /** $y$, and $y'$ if `a` is not 0, at `start`. */
  state: number[];
}

const POINTS = 120;

/** Two modes are tried only if they leave less than this share of one mode's squared error. */
const SECOND_MODE = 0.7;

/** A decay slower than this many times the stretch that it was seen on is not to be trusted. */
const SLOWEST = 8;

/** The tail at stamps from its start on. */
export function tailValues({ start, lags, state }: Tail, time: Float64Array): Float64Array {
  const stamps = new Float64Array(time.length + 1).fill(start);
  stamps.set(time, 1);
  const model = { numerator: [1], denominator: [...lags, 1], delay: 0 };
  return simulate(model, stamps, new Float64Array(stamps.length), { initialState: state }).subarray(1);
}

/** Its moments, out to infinity. */
export function tailMoments({ start, lags, state: [y, slope = 0] }: Tail): number[] {
  const [a, b] = lags;
  return delayMoments(rationalMoments([a * y, a * slope + b * y], lags), start);
}

/** The decays that follow a stretch of a response: two modes if they clearly fit better, then one. */
export function fitTails(stretch: Series): Tail[] {
  const start = stretch.time[0];
  const unit = stretch.time[stretch.time.length - 1] - start;
  if (stretch.time.length < 3 || !(unit > 0)) return [];
  const size = Math.ceil(stretch.time.length / POINTS);
  const t = blockMeans(stretch.time, size).map((stamp) => (stamp - start) / unit);
  const y = blockMeans(stretch.values, size);

  const lagsOf = (logs: Float64Array): number[] =>
    logs.length > 1 ? Array.from(logs, Math.exp) : [0, Math.exp(logs[0])];
  const project = (logs: Float64Array): Regression => {
    const states = logs.length > 1 ? [[1], [0, 1]] : [[1]];
    return regress(
      states.map((state) => tailValues({ start: 0, lags: lagsOf(logs), state }, t)),
      y,
    );
  };
  const fit = (guess: number[]): { tail: Tail; cost: number }[] => {
    const { parameters, cost } = levenbergMarquardt(
      { size: t.length, residuals: (logs, out) => out.set(project(logs).residuals) },
      guess.map(Math.log),
      { lower: guess.map(() => -14), upper: guess.map(() => 7), maxIterations: 25, tolerance: 1e-6 },
    );
    const [a, b] = lagsOf(parameters);
    const slowest = b * b > 4 * a ? (b + Math.sqrt(b * b - 4 * a)) / 2 : (2 * a) / b;
    const state = Array.from(project(parameters).coefficients, (value, i) => value / unit ** i);
    return slowest < SLOWEST ? [{ tail: { start, lags: [a * unit ** 2, b * unit], state }, cost }] : [];
  };

  const one = fit([0.4]);
  if (t.length < 8) return one.map(({ tail }) => tail);
  // Integrating the equation twice makes it linear in b/a and 1/a, which gives the starting point.
  const columns = [integrate(t, y), integrate(t, y, { times: 2 }), t, t.map(() => 1)];
  const [p, q] = regress(columns, y).coefficients;
  const two = q < 0 ? fit([-1 / q, Math.abs(p / q) || 1]) : [];
  const better = two.filter(({ cost }) => cost < SECOND_MODE * (one[0]?.cost ?? Infinity));
  return [...better, ...one].map(({ tail }) => tail);
}
