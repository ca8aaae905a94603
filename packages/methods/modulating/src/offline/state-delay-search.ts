import { dot } from "@deadtime/linalg";
import { type Effort, type Equation, iterateDelays, solveWindows, type WindowFit } from "./iterate.js";
import { type Recording, RESOLUTION } from "./record.js";
import { firstWindow, paddings } from "./restarts.js";
import type { StateDelayOptions } from "./types.js";
import {
  createWindows,
  independentWindows,
  modulate,
  quadrature,
  windowLengths,
  type Windows,
} from "./windows.js";

/** A solution, and the noise that the output would need for it to be right. */
export interface Ranked {
  fit: WindowFit;
  /** As a variance, pooled over the window lengths. */
  noise: number;
  /** The number of independent equations behind it. */
  equations: number;
}

const EFFORT: Effort = { iterations: 25, tolerance: 1e-4 };
/** Both delays are scanned up to this many windows, on a grid of this many intervals each. */
const REACH = 2;
const GRID = 14;
const RESTARTS = 14;

/**
 * The variance of white output noise that would leave the residual which `fit` has on these windows.
 * Unlike the plain residual, it can be compared between solutions, orders and lengths.
 */
function impliedNoise(record: Recording, windows: Windows, fit: WindowFit): number {
  const { shapes, kernels, outputs, layout } = windows;
  const { order, length } = layout;
  const [v] = modulate(windows, record.inputIntegral, fit.delays[0], [kernels[0]]);
  const [p] = modulate(windows, record.outputIntegral, fit.delays[1], [kernels[0]]);
  const left = (columns: Float64Array[], j: number): number =>
    fit.a.reduce((rest, a, i) => rest - a * columns[i][j], columns[order][j]);
  const residuals = v.map((_, w) => left(outputs, w) + fit.k * p[w] - fit.b * v[w]);
  const centre = record.offset ? residuals.reduce((sum, r) => sum + r, 0) / v.length : 0;
  const centred = residuals.map((r) => r - centre);

  // The whole kernel on the output spans the window and, before it, what the state delay reaches back to.
  const shift = fit.delays[1] / length;
  const whole = (x: number): number =>
    fit.a.reduce((rest, a, i) => rest - a * shapes[i](x), shapes[order](x) + fit.k * shapes[0](x + shift));
  const energy = (from: number, width: number): number =>
    quadrature(12, (x) => whole(from + x * width) ** 2).reduce((sum, part) => sum + (part * width) / 12, 0);
  const perSample = (energy(0, 1) + energy(-shift, Math.min(1, shift))) * length * record.period;
  return dot(centred, centred) / v.length / perSample + (RESOLUTION * record.spread) ** 2;
}

/** The fixed points of the iteration on both delays, from every window length, best first. */
export function searchStateDelay(
  record: Recording,
  order: number,
  undelayed: boolean,
  options: StateDelayOptions,
): Ranked[] {
  const equation: Equation = { terms: Array.from({ length: undelayed ? order : 0 }, (_, i) => i), form: "A" };
  const { minDelay, maxDelay, to } = record;
  const { initialDelay, initialStateDelay } = options;
  const [padded] = paddings(record, options);
  const lay = (length: number, longest: number): Windows => {
    const from = padded || record.busy ? firstWindow(record, length, longest, padded) : record.from + longest;
    return createWindows(record, { length, from, to, order, cells: 48, mostWindows: 60 }, options);
  };
  const lengths = windowLengths(record, options);
  const fits: WindowFit[] = [];
  for (const length of lengths) {
    const reach = options.window === undefined ? REACH * length : Infinity;
    const tops = [Math.min(maxDelay, minDelay + reach), Math.min(maxDelay, reach)];
    const windows = lay(length, tops[0]);
    const starts =
      initialDelay !== undefined && initialStateDelay !== undefined
        ? [[initialDelay, initialStateDelay]]
        : restarts(record, windows, equation, tops);
    const found: WindowFit[] = [];
    for (const start of starts) {
      const fit = iterateDelays(record, windows, equation, start, EFFORT);
      if (fit && !found.some((other) => sameDelays(other, fit, 1e-2 * length))) found.push(fit);
    }
    fits.push(...found.sort((p, q) => p.misfit - q.misfit).slice(0, 5));
  }
  const judges = lengths.map((length) => lay(length, maxDelay)).filter(({ starts }) => starts.length > 0);
  return fits
    .map((fit) => {
      const all = judges.length > 0 ? judges : [fit.windows];
      const equations = all.reduce((sum, windows) => sum + independentWindows(windows), 0);
      const total = all.reduce(
        (sum, windows) => sum + independentWindows(windows) * impliedNoise(record, windows, fit),
        0,
      );
      return { fit, noise: total / equations, equations };
    })
    .filter(({ noise }) => Number.isFinite(noise))
    .sort((p, q) => p.noise - q.noise);
}

/** Whether both delays agree to within `tolerance` seconds. */
export function sameDelays(p: WindowFit, q: WindowFit, tolerance: number): boolean {
  return p.delays.every((delay, d) => Math.abs(delay - q.delays[d]) <= tolerance);
}

/** The best points of a grid over both delays, no two of them neighbours. */
function restarts(record: Recording, windows: Windows, equation: Equation, tops: number[]): number[][] {
  const points: { i: number; j: number; delays: number[]; misfit: number }[] = [];
  for (let i = 0; i < (tops[0] > record.minDelay ? GRID : 1); i++) {
    for (let j = 0; j < GRID; j++) {
      const delays = [
        record.minDelay + ((tops[0] - record.minDelay) * (i + 0.5)) / GRID,
        (tops[1] * (j + 0.5)) / GRID,
      ];
      const solution = solveWindows(record, windows, equation, delays, [false, false]);
      if (solution) points.push({ i, j, delays, misfit: solution.misfit });
    }
  }
  const kept: typeof points = [];
  for (const point of points.sort((p, q) => p.misfit - q.misfit)) {
    const apart = kept.every(({ i, j }) => Math.max(Math.abs(i - point.i), Math.abs(j - point.j)) > 1);
    if (apart && kept.length < RESTARTS) kept.push(point);
  }
  return kept.map(({ delays }) => delays);
}
