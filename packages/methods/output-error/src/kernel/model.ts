import type { Actuator } from "@deadtime/core";
import type { Wander } from "../noise/whitener.js";
import type { Level, Track } from "../record/track.js";
import { type Dynamics, parameterCount, runsAway, type Shape } from "./channel.js";

export type Range = readonly [low: number, high: number];

/** One number that the descent moves. */
export interface Slot {
  value: number;
  range: Range;
  maxStep: number;
  /** For an actuator's: the step over which its derivative is taken; none where the law is smooth in it. */
  secant?: number;
}

/** What a term adds to one record's model. `size` and `onset` index the term's own parameters. */
export type Regressor =
  /** A series with a coefficient of its own, by time. */
  | { type: "column"; at(time: number): number }
  /** A channel's motion from an unknown state. */
  | { type: "free-motion"; input: number }
  /** A step added to an input. It shows at `onset`, or failing that one delay after the first row. */
  | { type: "step"; input: number; size: number; onset?: number };

/** A part of a model besides its channels. Each kind is a file in `terms`. */
export interface Term {
  kind: string;
  /** What it is, in a few words. */
  label: string;
  /** The channel that it acts through, and goes with. */
  input?: number;
  /** The one record that it is in; undefined for all. */
  record?: number;
  /** The numbers that do not enter linearly. */
  parameters: Slot[];
  /** How many parameters the criterion counts it as. */
  count(channels: Dynamics[]): number;
  regressors?(track: Track): Regressor[];
  /** What it does to its channel's input in one record, for values of its parameters. */
  actuator?(values: number[], record: number): Actuator;
  /** Whether it means that the plant was not at rest before the first row. */
  start?: boolean;
  /** Whether it moves the output with no input behind it. */
  disturbance?: boolean;
  /** Whether the user asked for it, so that it is never dropped. */
  required?: boolean;
  /** Whether an engineer would be surprised to find it missing, so that it needs little evidence. */
  expected?: boolean;
  /** Whether an engineer would believe it, as it stands in a model. One that is not has an infinite score. */
  admissible?(model: Model, term: Term): boolean;
  /** How long before their stamps the inputs act. */
  advance?: number;
  /** Whether all channels have the first one's denominator. */
  sharesPoles?: boolean;
}

/** $y = \sum_j G_j(s)\,e^{-L_j s}\,[u_j + \text{loads}] + \text{start} + \text{offset} + \text{wander} + \text{noise}$. */
export interface Model {
  /** One per input. */
  channels: Dynamics[];
  terms: Term[];
  /** With it the errors are whitened before they are squared. */
  wander?: Wander;
}

/** The channel whose denominator a channel has: its own, unless the poles are shared. */
export function poleSource({ channels, terms }: Model, input: number): number {
  const shared = channels[input].shape.poles > 0 && terms.some(({ sharesPoles }) => sharesPoles);
  return shared ? channels.findIndex(({ shape }) => shape.poles > 0) : input;
}

export function startsFree({ terms }: Model): boolean {
  return terms.some(({ start }) => start);
}

/** The inputs that have an effect. */
export function actingInputs({ channels }: Model): number[] {
  return channels.flatMap(({ shape }, input) => (shape.poles > 0 ? [input] : []));
}

export function advanceOf({ terms }: Model): number {
  return terms.reduce((sum, { advance = 0 }) => sum + advance, 0);
}

/** How a channel's coefficients follow from the numbers that the descent moves. The delay comes after them. */
export interface Form {
  shape: Shape;
  /** Whether the numerator is among those numbers, instead of being solved for at every point. */
  explicit: boolean;
  /** The numbers, and last the delay. */
  slots: Slot[];
  /** Writes `a`, and `b` if explicit, from the numbers at `theta[at]` on. */
  decode(theta: ArrayLike<number>, at: number, a: number[], b: number[]): void;
}

/** A model fitted on one level. */
export interface Fit extends Model {
  level: Level;
  forms: Form[];
  /** The forms' numbers, then the terms'. */
  theta: Float64Array;
  /** The coefficients that enter linearly: the numerators, then each record's offset and terms. */
  linear: number[];
  /** $J^T J$ over `linear` and then `theta`, by rows. */
  normal: number[];
  cost: number;
  converged: boolean;
}

/** The parameters that the criterion counts. A wander has two besides its lags. */
export function sizeOf({ channels, terms, wander }: Model): number {
  const own = channels.reduce(
    (sum, { shape }) => sum + parameterCount(shape),
    wander ? 2 + (wander.lags?.length ?? 0) : 0,
  );
  return terms.reduce((sum, term) => sum + term.count(channels), own);
}

/** Whether any of a model's channels runs away. */
export function hasRunaway({ channels }: Pick<Model, "channels">): boolean {
  return channels.some(({ shape }) => runsAway(shape));
}

export function isUnstable({ channels }: Pick<Model, "channels">): boolean {
  return channels.some(({ shape }) => shape.unstable);
}
