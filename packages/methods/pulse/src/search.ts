import { meetsRequest, poles as polesOf, type ModelOrder, type ModelRequest } from "@deadtime/lti";
import { standardDeviation } from "@deadtime/signals";
import { bestCandidate, cheapest, type Candidate, type Limits } from "./candidates.js";
import { outlineOf, thin, widthOf, type Frame, type Outline } from "./frame.js";
import { twoStep, type Equation, type Windows } from "./two-step.js";

/** What the search is to look among. */
export interface Search {
  request: ModelRequest;
  limits: Limits;
  instrumented: boolean;
  /** The windows, when the user has placed them. */
  windows?: Windows;
}

/** The rows on which windows are compared, on which orders are, and on which the winner is solved again. */
const SEARCH_ROWS = 250;
const ORDER_ROWS = 2000;
const FINAL_ROWS = 12000;

/** The order search ends here, or once the error beyond the noise is this share of the output's variance. */
const MOST_POLES = 4;
const ACCEPTABLE = 3e-6;

/** A higher order must remove this share of the error that noise does not explain. */
const IMPROVEMENT = 0.45;

/** The orders that meet the request, by rising number of parameters within each degree. */
function ordersOf(request: ModelRequest, integrating: boolean): ModelOrder[] {
  const orders: ModelOrder[] = [];
  const most = request.poles ?? Math.max(MOST_POLES, (request.zeros ?? 0) + 1);
  for (let poles = 1; poles <= most; poles++) {
    if (poles <= 2 && (integrating || request.integrators)) orders.push({ poles, zeros: 0, integrators: 1 });
    for (let zeros = 0; zeros < poles; zeros++) orders.push({ poles, zeros, integrators: 0 });
  }
  return orders.filter((order) => meetsRequest(order, request));
}

/** Ranges of delay to begin with: a ladder from the least delay up, and those that the response hints at. */
function firstRanges({ onset, peak }: Outline, { minDelay, maxDelay }: Limits): number[][] {
  const ranges = [
    [0, 0.05],
    [0, 0.25],
    [0.1, 0.5],
    [0.4, 0.8],
    [0.7, 1.1],
    [1, 1.4],
  ].map((range) => range.map((d) => minDelay + d));
  const hinted = [onset, peak - 1]
    .filter((d) => d > minDelay)
    .flatMap((d) => [
      [d - 0.5, d],
      [d - 0.15, d + 0.15],
    ]);
  return [...ranges, ...hinted].filter(([low]) => low <= maxDelay);
}

/** A free response that outlasts the record is a curve through its drift, and no reason to raise the order. */
function drifts({ model, start }: Candidate, end: number): boolean {
  return start === "free" && polesOf(model).some(({ real }) => real < 0 && -1 / real > end / 3);
}

function around(delay: number): number[][] {
  return [0.02, 0.08, 0.25].map((margin) => [delay - margin, delay + margin]);
}

/**
 * Finds the order and the windows. For each order the range of delays is tried in a few places, then
 * drawn in around the best delay, and the first step's window is shortened while that helps.
 */
export function search(
  frame: Frame,
  { request, limits, instrumented, windows }: Search,
): Candidate | undefined {
  const outline = outlineOf(frame);
  const active = windows ? frame : outline.active;
  const coarse = thin(active, SEARCH_ROWS);
  const end = active.time[active.time.length - 1];
  const orders = ordersOf(request, outline.stays);
  const equations = new Map<string, Equation | undefined>();

  const attempt = (order: ModelOrder, place: Windows, rows: Frame = coarse): Candidate | undefined => {
    const solve = (iv: boolean): Candidate | undefined => {
      const key = [rows.time.length, order.poles, order.integrators, iv, ...Object.values(place)].join();
      if (!equations.has(key)) equations.set(key, twoStep(rows, place, order.poles, order.integrators, iv));
      const equation = equations.get(key);
      return (
        equation && bestCandidate(rows, equation, order.zeros, { ...limits, still: outline.still }, !windows)
      );
    };
    return solve(instrumented) ?? (instrumented ? solve(false) : undefined);
  };
  const placed = ([low, high]: number[], share: number): Windows => {
    const t1 = widthOf(frame) + high;
    return { minDelay: Math.max(limits.minDelay, low), maxDelay: high, end: t1 + share * (end - t1) };
  };
  const bestOf = (order: ModelOrder, delay?: number): Candidate | undefined => {
    if (windows) return attempt(order, windows);
    const ranges = [...(delay === undefined ? [] : around(delay)), ...firstRanges(outline, limits)];
    let best = cheapest(ranges.map((range) => attempt(order, placed(range, 1))));
    best ??= cheapest(ranges.map((range) => attempt(order, placed(range, 0.3))));
    if (!best) return undefined;
    const { minDelay, maxDelay } = best.equation.windows;
    for (const range of [[minDelay, maxDelay], ...around(best.model.delay)]) {
      best = cheapest([best, ...[1, 0.5, 0.25, 0.12].map((share) => attempt(order, placed(range, share)))]);
    }
    return best;
  };

  // Block means blur a window's edges, so on finer rows a range that surely holds the delay is tried too.
  const sharpen = (order: ModelOrder, rough: Candidate, rows: Frame): Candidate | undefined => {
    const spare = windows ? [] : [placed(around(rough.model.delay)[0], 0.5)];
    return cheapest([rough.equation.windows, ...spare].map((place) => attempt(order, place, rows)));
  };

  const medium = thin(active, ORDER_ROWS);
  const noise = medium.noise ** 2;
  const chance = (15 * noise) / medium.time.length;
  const enough = ACCEPTABLE * standardDeviation(medium.values) ** 2 + chance;
  let chosen: { order: ModelOrder; best: Candidate } | undefined;
  for (const order of orders) {
    const excess = Math.max(0, (chosen?.best.cost ?? 0) - noise);
    if (chosen && (excess <= enough || order.poles > Math.max(2, chosen.order.poles) + 1)) break;
    const rough = bestOf(order, chosen?.best.model.delay);
    const best = rough && sharpen(order, rough, medium);
    if (
      best &&
      !(chosen && drifts(best, end)) &&
      (!chosen || chosen.best.cost - best.cost > IMPROVEMENT * excess + chance)
    )
      chosen = { order, best };
  }
  if (!chosen || medium === active) return chosen?.best;
  return sharpen(chosen.order, chosen.best, thin(active, FINAL_ROWS)) ?? chosen.best;
}
