import type { Structure } from "@deadtime/core";
import type { Level } from "../data/track.js";

/** A structure with its degrees. `poles` counts the integrator, if there is one. */
export interface Shape {
  structure: Structure;
  poles: number;
  zeros: number;
  integrator: boolean;
}

export function shapeOf(
  structure: Structure,
  poles: number,
  zeros: number,
  integrator: boolean = false,
): Shape {
  return { structure, poles, zeros, integrator };
}

export const SHAPES = {
  none: shapeOf("none", 0, 0),
  fopdt: shapeOf("fopdt", 1, 0),
  ipdt: shapeOf("ipdt", 1, 0, true),
  sopdt: shapeOf("sopdt", 2, 0),
  foipdt: shapeOf("foipdt", 2, 0, true),
  "sopdt-zero": shapeOf("sopdt-zero", 2, 1),
} as const;

export function sameShape(a: Shape, b: Shape): boolean {
  return a.poles === b.poles && a.zeros === b.zeros && a.integrator === b.integrator;
}

/** The poles that are estimated. */
export function lagsOf(shape: Shape): number {
  return shape.poles - Number(shape.integrator);
}

/** A channel's parameters, its gain and delay among them. */
export function parameterCount(shape: Shape): number {
  return shape.poles === 0 ? 0 : lagsOf(shape) + shape.zeros + 2;
}

/** One channel in the dataset's units: $B(s)\,e^{-Ls}/A(s)$, constants first, $A$'s leading 1 left out. */
export interface Dynamics {
  shape: Shape;
  a: number[];
  b: number[];
  delay: number;
}

export const NO_EFFECT: Dynamics = { shape: SHAPES.none, a: [], b: [], delay: 0 };

/** The sum of a channel's time constants, or for an oscillation the longer of that and $1/\omega$. */
export function timeScaleOf({ shape, a }: Dynamics): number {
  const lags = [...a.slice(Number(shape.integrator)), 1];
  return Math.max(0, ...lags.slice(1).map((value, k) => (value / lags[0]) ** (1 / (k + 1))));
}

/** What is fitted beside the channels, per record, in addition to an offset. */
export interface Baseline {
  /** Each channel's free motion from an unknown state. */
  state: boolean;
  /** Each input's unknown level before the record, which acts for the first delay. */
  level: boolean;
  /** The one input that those two apply to; undefined for all. */
  only?: number;
  drift: boolean;
}

export function isFree({ state, level }: Baseline): boolean {
  return state || level;
}

export function startsFree(baseline: Baseline, input: number): boolean {
  return isFree(baseline) && (baseline.only ?? input) === input;
}

/** How a channel's coefficients follow from the numbers that the descent moves. The delay comes after them. */
export interface Form {
  shape: Shape;
  /** Whether the numerator is among those numbers, instead of being solved for at every point. */
  explicit: boolean;
  /** These four have one entry per number, then one for the delay. */
  start: number[];
  lower: number[];
  upper: number[];
  maxStep: number[];
  /** Writes `a`, and `b` if explicit, from the numbers at `theta[at]` on. */
  decode(theta: ArrayLike<number>, at: number, a: number[], b: number[]): void;
}

/** A model fitted on one level. */
export interface Fit {
  level: Level;
  /** One per input. */
  channels: Dynamics[];
  baseline: Baseline;
  forms: Form[];
  /** The forms' numbers, each followed by its delay. */
  theta: Float64Array;
  /** The coefficients that enter linearly: the numerators, then each record's baseline. */
  linear: number[];
  /** $J^T J$ over `linear` and then `theta`, by rows. */
  normal: number[];
  cost: number;
  converged: boolean;
  /** The same model on the level before, if it came from there. */
  coarser?: Fit;
}

export function sizeOf(fit: Fit): number {
  return fit.channels.reduce((sum, { shape }) => sum + parameterCount(shape), 0);
}
