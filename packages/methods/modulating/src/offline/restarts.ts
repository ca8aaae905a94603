import { type Equation, FINE, iterateDelays, ROUGH, solveWindows, type WindowFit } from "./iterate.js";
import type { Shape } from "./options.js";
import type { Recording } from "./record.js";
import type { ModulatingOptions } from "./types.js";
import { createWindows, finerLayout, type Layout, windowLengths } from "./windows.js";

/** Restarts are this share of a window apart: well inside the basin of the true delay. */
const STRIDE = 1 / 12;
/** Delays up to this many windows are scanned; longer ones are left to longer windows, and followed down. */
const REACH = 8;
const VALLEYS = 3;

/** Where the first window may open, for delays up to `longest`: before the record if it is `padded` with rest. */
export function firstWindow(record: Recording, length: number, longest: number, padded: boolean): number {
  if (padded) return record.from - 0.75 * length;
  return record.busy ? record.from + Math.min(record.maxDelay, longest + length / 4) : record.from;
}

/** Whether to pad the record with rest, so that a move at its very start is seen: one way or both. */
export function paddings(record: Recording, { start, windowStart }: ModulatingOptions): boolean[] {
  if (record.busy || start === "free" || windowStart !== undefined) return [false];
  return start === "rest" || !record.mayBeFree ? [true] : [true, false];
}

/**
 * The windows' estimates of one shape. For each window length the equations are solved across the
 * delay range, and the iteration is run from the deepest valleys of their misfit.
 */
export function restartAcrossDelays(
  record: Recording,
  shape: Shape,
  options: ModulatingOptions,
): WindowFit[] {
  const { order, integrating } = shape;
  const terms = Array.from({ length: order }, (_, i) => i).slice(Number(integrating));
  const equation: Equation = { terms, form: options.form ?? "A" };
  const { minDelay, maxDelay } = record;
  const { initialDelay } = options;
  const fits: WindowFit[] = [];
  for (const padded of paddings(record, options)) {
    let best = minDelay;
    for (const length of windowLengths(record, options)) {
      const layout = (longest: number): Layout => {
        const from = firstWindow(record, length, longest, padded);
        return { length, from, to: record.to, order, cells: 32, mostWindows: 120 };
      };
      if (initialDelay !== undefined) {
        const windows = createWindows(record, finerLayout(record, layout(initialDelay + length)), options);
        const fit = iterateDelays(record, windows, equation, [initialDelay], FINE);
        if (fit) fits.push(fit);
        continue;
      }
      const reach = minDelay + (options.window === undefined ? REACH : 200) * length;
      const ranges = [[minDelay, Math.min(maxDelay, reach)]];
      if (best + length > reach && reach < maxDelay)
        ranges.push([best - length, Math.min(maxDelay, best + length)]);
      const found = ranges.flatMap(([low, high]) => scan(record, layout(high), equation, low, high, options));
      fits.push(...found);
      if (found.length > 0) best = found.reduce((a, b) => (b.misfit < a.misfit ? b : a)).delays[0];
    }
  }
  return fits;
}

function scan(
  record: Recording,
  layout: Layout,
  equation: Equation,
  low: number,
  high: number,
  options: ModulatingOptions,
): WindowFit[] {
  const windows = createWindows(record, layout, options);
  const count = Math.ceil((high - low) / (STRIDE * layout.length) - 1e-9);
  const grid = Array.from({ length: count + 1 }, (_, i) =>
    solveWindows(record, windows, equation, [count > 0 ? low + ((high - low) * i) / count : low], [false]),
  );
  const misfit = (i: number): number => grid[i]?.misfit ?? Infinity;
  return grid
    .filter((_, i) => misfit(i) < misfit(i - 1) && misfit(i) <= misfit(i + 1))
    .filter((solution) => solution !== undefined)
    .sort((a, b) => a.misfit - b.misfit)
    .slice(0, VALLEYS)
    .map((valley) => {
      const fit = iterateDelays(record, windows, equation, valley.delays, ROUGH);
      return fit?.converged ? fit : { ...valley, windows, equation, path: [valley.delays], converged: false };
    });
}

/** The same estimate from the whole record, integrated finely and iterated to its end. */
export function finishWindows(record: Recording, fit: WindowFit, options: ModulatingOptions): WindowFit {
  if (options.initialDelay !== undefined) return fit;
  const windows = createWindows(record, finerLayout(record, fit.windows.layout), options);
  const finer = iterateDelays(record, windows, fit.equation, fit.delays, FINE);
  const stayed = finer && Math.abs(finer.delays[0] - fit.delays[0]) < windows.layout.length / 4;
  return stayed && finer.converged ? finer : { ...fit, converged: false };
}
