import type { TransferFunction } from "@deadtime/core";
import { isStable } from "@deadtime/lti";
import { standardDeviation } from "@deadtime/signals";
import { regress } from "@deadtime/solvers";
import type { Frame } from "./frame.js";
import { unexplained, unforcedColumns } from "./free-run.js";
import { closestSolution, rootSolutions, type Numerator } from "./numerator.js";
import type { Equation } from "./two-step.js";

/** A model in the frame's units, with its mean squared free-run error. */
export interface Candidate {
  model: TransferFunction;
  equation: Equation;
  roots: number[];
  onRoot: boolean;
  start: "rest" | "free";
  /** The error, raised for a free start by what that must earn. */
  cost: number;
}

/** What the user allows, in the frame's units. */
export interface Limits {
  minDelay: number;
  maxDelay: number;
  start: "auto" | "rest" | "free";
  /** Whether the output keeps its first level for a while. */
  still?: boolean;
}

/**
 * A free start can mimic part of the response, so it must cut the error beyond the noise by this
 * factor: a large one if the output is seen to keep still at first.
 */
const FREE_START = { moving: 4, still: 60 };

/** Errors under this share of the output's variance are those of the integration rule. */
const EXACT = 1e-7;

/** A root stands unless the closest solution removes this share of its error beyond the noise. */
const ROOT_MARGIN = 0.2;

export function cheapest(candidates: (Candidate | undefined)[]): Candidate | undefined {
  return candidates.reduce(
    (best, next) => (next && next.cost < (best?.cost ?? Infinity) ? next : best),
    undefined,
  );
}

/**
 * The model with `m` zeros, of those that an equation gives, whose free run is best. The solution that
 * is merely closest is tried when no root is within bounds, and with `rival` also when one is.
 *
 * @returns `undefined` when the equation is unstable.
 */
export function bestCandidate(
  frame: Frame,
  equation: Equation,
  m: number,
  limits: Limits,
  rival: boolean,
): Candidate | undefined {
  const { denominator, windows, P } = equation;
  const lags = denominator.at(-1) === 0 ? denominator.slice(0, -1) : denominator;
  if (![...P, ...lags].every(Number.isFinite) || !isStable({ numerator: [1], denominator: lags, delay: 0 }))
    return undefined;
  const solutions = rootSolutions(frame.edges, equation, m);
  const roots = solutions.map(({ delay }) => delay);

  const rows = frame.time.length;
  const columns = limits.start === "rest" ? [] : unforcedColumns(denominator, frame.time);
  if (!columns.every((column) => column.every(Number.isFinite))) return undefined;
  const noise = frame.noise ** 2;
  const price = (10 * columns.length * noise) / rows + EXACT * standardDeviation(frame.values) ** 2;
  const at = ({ numerator, delay }: Numerator): Candidate | undefined => {
    const model = { numerator, denominator, delay };
    const left = model.numerator.every(Number.isFinite) ? unexplained(model, frame) : undefined;
    if (!left?.every(Number.isFinite)) return undefined;
    const found = { model, equation, roots, onRoot: roots.includes(delay) };
    const rest: Candidate = { ...found, start: "rest", cost: standardDeviation(left) ** 2 };
    if (limits.start === "rest") return rest;
    const error = regress(columns, left).cost / rows;
    if (limits.start === "free") return { ...found, start: "free", cost: error };
    const excess = Math.max(0, error - noise * (1 + 6 / Math.sqrt(rows)));
    const cost = error + (FREE_START[limits.still ? "still" : "moving"] - 1) * excess + price;
    return cheapest([rest, { ...found, start: "free", cost }]);
  };

  const longest = Math.max(limits.minDelay, Math.min(limits.maxDelay, frame.time[rows - 1]));
  const bound = (delay: number): number => Math.min(longest, Math.max(limits.minDelay, delay));
  const root = cheapest(solutions.filter(({ delay }) => delay === bound(delay)).map(at));
  const margin = root ? ROOT_MARGIN * Math.max(0, root.cost - noise) + price : 0;
  if (root && (!rival || root.cost - noise < margin)) return root;
  const closest = at(
    closestSolution(frame.edges, equation, m, [windows.minDelay - 0.5, windows.maxDelay + 0.5].map(bound)),
  );
  return closest && closest.cost + margin < (root?.cost ?? Infinity) ? closest : root;
}
