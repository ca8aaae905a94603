/** One channel: its shape, and its coefficients. */
import type { Structure, TransferFunction } from "@deadtime/core";

/** A structure with its degrees. */
export interface Shape {
  structure: Structure;
  /** All of them: the integrators and the unstable one too. */
  poles: number;
  zeros: number;
  integrators: number;
  /** Whether one real pole lies on the right. */
  unstable: boolean;
}

export function shapeOf(structure: Structure, poles: number, zeros: number, integrators: number = 0): Shape {
  return { structure, poles, zeros, integrators, unstable: false };
}

export function unstableShape(poles: number, zeros: number): Shape {
  return { ...shapeOf("tf", poles, zeros), unstable: true };
}

/** Whether the least disturbance takes the plant's free run far from the record. */
export function runsAway({ unstable, integrators }: Shape): boolean {
  return unstable || integrators > 1;
}

export const SHAPES = {
  none: shapeOf("none", 0, 0),
  fopdt: shapeOf("fopdt", 1, 0),
  ipdt: shapeOf("ipdt", 1, 0, 1),
  sopdt: shapeOf("sopdt", 2, 0),
  foipdt: shapeOf("foipdt", 2, 0, 1),
  "sopdt-zero": shapeOf("sopdt-zero", 2, 1),
} as const;

export function sameShape(a: Shape, b: Shape): boolean {
  return (
    a.poles === b.poles && a.zeros === b.zeros && a.integrators === b.integrators && a.unstable === b.unstable
  );
}

/** The poles that are estimated. */
export function lagsOf(shape: Shape): number {
  return shape.poles - shape.integrators;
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

/** A channel as a transfer function, still in the dataset's units. */
export function transferFunctionOf({ a, b, delay }: Dynamics): TransferFunction {
  return { numerator: b.toReversed(), denominator: [1, ...a.toReversed()], delay };
}

/** The sum of a channel's time constants, or for an oscillation the longer of that and $1/\omega$. */
export function timeScaleOf({ shape, a }: Dynamics): number {
  const lags = [...a.slice(shape.integrators), 1];
  return Math.max(0, ...lags.slice(1).map((value, k) => Math.abs(value / lags[0]) ** (1 / (k + 1))));
}

/** Whether a channel's response comes to rest within `time`. */
export function settlesWithin(channel: Dynamics, time: number): boolean {
  return channel.shape.integrators === 0 && 4 * timeScaleOf(channel) < time;
}

/** The direction in which a channel's output ends up moving after a rise of its input; 0 if it has no effect. */
export function directionOf({ b }: Dynamics): number {
  return Math.sign(b[0] ?? 0);
}
