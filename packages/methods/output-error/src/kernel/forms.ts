import { multiplyPolynomials } from "@deadtime/linalg";
import { type Dynamics, lagsOf, type Shape } from "./channel.js";
import type { Form, Range, Slot } from "./model.js";
import { deflate, unstablePoleOf } from "./unstable.js";

/** What a channel's parameters may be, in the dataset's units. */
export interface Limits {
  delay: Range;
  /** The user's bounds on the others, by name. A fixed value is a range of no width. */
  named: Record<string, Range>;
}

/** The slowest and fastest poles that a level can tell from an integrator and from no lag at all. */
export type Rates = Range;

/** A logarithmic parameter changes by at most this in one step. */
const LOG_STEP = 1.5;

const ANYTHING: Range = [-Infinity, Infinity];

function logarithmic(value: number, [low, high]: Range): Slot {
  const start = Math.log(Math.min(high, Math.max(low, value || low)));
  return { value: start, range: [Math.log(low), Math.log(high)], maxStep: LOG_STEP };
}

export function slotOf(value: number, range: Range = ANYTHING): Slot {
  return { value: Math.min(range[1], Math.max(range[0], value || 0)), range, maxStep: Infinity };
}

function assemble(shape: Shape, explicit: boolean, slots: Slot[], decode: Form["decode"]): Form {
  return { shape, explicit, slots, decode };
}

/**
 * The usual form: the logarithms of the ratios $a_k/a_{k+1}$, which are the poles themselves when those
 * are far apart, and pass smoothly from real to complex. The numerator is solved for.
 */
export function projectedForm({ shape, a, delay }: Dynamics, delays: Range, [slow, fast]: Rates): Form {
  if (shape.unstable) return unstableForm({ shape, a, b: [], delay }, delays, [slow, fast]);
  const n = shape.poles;
  const first = shape.integrators;
  const slots: Slot[] = [];
  // The inner ratios of a lightly damped pair are far above its frequency.
  for (let k = first; k < n; k++)
    slots.push(logarithmic(a[k] / (a[k + 1] ?? 1), [slow, k === n - 1 ? fast : 30 * fast]));
  slots.push(slotOf(delay, n === 0 ? [0, 0] : delays));
  return assemble(shape, false, slots, (theta, at, out) => {
    for (let k = n - 1, product = 1; k >= first; k--) out[k] = product *= Math.exp(theta[at + k - first]);
  });
}

/** An unstable pole, no quicker than a row, times the usual form of the stable rest. */
function unstableForm({ shape, a, delay }: Dynamics, delays: Range, [slow, fast]: Rates): Form {
  const pole = unstablePoleOf(a);
  const stable = { ...shape, poles: shape.poles - 1, unstable: false };
  const rest = projectedForm(
    { shape: stable, a: deflate([...a, 1], pole).slice(0, -1), b: [], delay },
    delays,
    [slow, fast],
  );
  const slots = [logarithmic(pole, [slow, fast / 8]), ...rest.slots.slice(0, -1), slotOf(delay, delays)];
  return assemble(shape, false, slots, (theta, at, out, b) => {
    const root = Math.exp(theta[at]);
    rest.decode(theta, at + 1, out, b);
    out[stable.poles] = 1;
    for (let k = stable.poles; k >= 0; k--) out[k] = (k > 0 ? out[k - 1] : 0) - root * out[k];
  });
}

/** A channel that has another's poles, which leaves it only a delay. */
export function sharedForm({ shape, delay }: Dynamics, delays: Range): Form {
  return assemble(shape, false, [slotOf(delay, delays)], () => undefined);
}

/** A channel that keeps its shape: its numbers are a factor on the gain and the logarithm of one on its lags. */
export function stretchedForm(channel: Dynamics, delays: Range, stretches: Range): Form {
  const { shape, delay } = channel;
  const slots = [slotOf(1), logarithmic(1, lagsOf(shape) > 0 ? stretches : [1, 1]), slotOf(delay, delays)];
  return assemble(shape, true, slots, (theta, at, outA, outB) => {
    const { a, b } = stretched(channel, theta[at], Math.exp(theta[at + 1]), delay);
    a.forEach((value, k) => (outA[k] = value));
    b.forEach((value, k) => (outB[k] = value));
  });
}

/** A channel with a factor on its gain, another on its lags, and a new delay. */
export function stretched({ shape, a, b }: Dynamics, gain: number, lags: number, delay: number): Dynamics {
  return {
    shape,
    a: a.map((value, k) => value / lags ** (shape.poles - k)),
    b: b.map((value, k) => (gain * value) / lags ** (lagsOf(shape) - k)),
    delay,
  };
}

/** A channel that stays as it is, so that only the terms beside it are estimated. */
export function frozenForm({ shape, a, b, delay }: Dynamics): Form {
  return assemble(shape, true, [slotOf(delay, [delay, delay])], (_theta, _at, outA, outB) => {
    a.forEach((value, k) => (outA[k] = value));
    b.forEach((value, k) => (outB[k] = value));
  });
}

/** `a1`, `a2`, … */
export function numbered(letter: string, length: number): string[] {
  return Array.from({ length }, (_, k) => letter + (k + 1));
}

/** The names of a shape's parameters besides the delay, in one set for each way of writing it. */
export function nameSets(shape: Shape): string[][] {
  const lags = lagsOf(shape);
  if (shape.poles === 0) return [[]];
  if (shape.structure === "tf") return [["gain", ...numbered("a", lags), ...numbered("b", shape.zeros)]];
  const zero = shape.zeros > 0 ? ["zeroTimeConstant"] : [];
  if (lags < 2) return [lags === 0 ? ["gain"] : ["gain", "timeConstant"]];
  return [
    ["gain", "naturalFrequency", "damping", ...zero],
    ["gain", "timeConstant", "timeConstant2", ...zero],
  ];
}

/** The first set of a shape's names that holds all of `wanted`. */
export function namesFor(shape: Shape, wanted: string[]): string[] | undefined {
  return nameSets(shape).find((names) => wanted.every((name) => names.includes(name)));
}

/** The power of time in a parameter's unit, the gain aside. */
export function timePower(name: string): number {
  if (name === "naturalFrequency") return -1;
  if (name === "damping") return 0;
  return /^[ab]\d+$/.test(name) ? Number(name.slice(1)) : 1;
}

/** Whether a parameter belongs to the denominator, and so is positive. */
export function isPositive(name: string): boolean {
  return /^(timeConstant2?|naturalFrequency|damping|a\d+)$/.test(name);
}

/** $K$, $b_k$ and $a_k$ of $K(1 + b_1 s + \dots)/(s^i(1 + a_1 s + \dots))$; the lists start at their 1. */
export function gainForm({ shape, a, b }: Dynamics): { gain: number; zeros: number[]; lags: number[] } {
  const lags = [...a.slice(shape.integrators), 1];
  const lowest = b[0] || 1e-100;
  return {
    gain: lowest / lags[0],
    zeros: b.map((value, k) => (k === 0 ? 1 : value / lowest)),
    lags: lags.map((value) => value / lags[0]),
  };
}

/** A channel's gain, $b_1, \dots$, $a_1, \dots$ and delay, in the dataset's units; none if it has no effect. */
export function coefficientsOf(channel: Dynamics): number[] {
  if (channel.shape.poles === 0) return [];
  const { gain, zeros, lags } = gainForm(channel);
  return [gain, ...zeros.slice(1), ...lags.slice(1), channel.delay];
}

function valuesOf(dynamics: Dynamics): Record<string, number> {
  const { gain, zeros, lags } = gainForm(dynamics);
  const values: Record<string, number> = { gain, timeConstant: lags[1], zeroTimeConstant: zeros[1] };
  zeros.forEach((value, k) => (values[`b${k}`] = value));
  lags.forEach((value, k) => (values[`a${k}`] = value));
  if (lags.length !== 3) return values;
  // Equal time constants are a saddle, so a complex pair starts as two lags a little apart.
  const slow = (lags[1] + Math.sqrt(Math.max(0.04 * lags[1] ** 2, lags[1] ** 2 - 4 * lags[2]))) / 2;
  const frequency = 1 / Math.sqrt(lags[2]);
  return {
    ...values,
    timeConstant: slow,
    timeConstant2: lags[1] - slow,
    naturalFrequency: frequency,
    damping: (lags[1] * frequency) / 2,
  };
}

/** The form for a channel with bounds: its named parameters, so that each bound is a side of a box. */
export function namedForm(dynamics: Dynamics, { delay, named }: Limits, [slow, fast]: Rates): Form {
  const { shape } = dynamics;
  const names = namesFor(shape, Object.keys(named)) ?? nameSets(shape)[0];
  const values = valuesOf(dynamics);
  const slots = names.map((name) => {
    if (!isPositive(name)) return slotOf(values[name], named[name]);
    const power = timePower(name);
    const ends = power === 0 ? [1e-3, 1e4] : [slow ** -power, fast ** -power].sort((x, y) => x - y);
    let [low, high] = named[name] ?? ends;
    // The two time constants keep their order.
    if (name === "timeConstant")
      low = Math.min(named[name]?.[1] ?? Infinity, Math.max(low, named.timeConstant2?.[0] ?? 0));
    if (name === "timeConstant2") high = Math.min(high, named.timeConstant?.[1] ?? Infinity);
    if (!(low > 0)) low = Math.min(ends[0], high);
    if (high === Infinity) high = ends[1];
    return logarithmic(
      values[name],
      named[name] || low <= high
        ? [low, Math.max(low, high)]
        : name === "timeConstant"
          ? [low, low]
          : [high, high],
    );
  });
  const count = lagsOf(shape);
  const shift = shape.integrators;
  return assemble(shape, true, [...slots, slotOf(dynamics.delay, delay)], (theta, at, a, b) => {
    const positive = Array.from({ length: count }, (_, k) => Math.exp(theta[at + 1 + k]));
    const lags = lagPolynomial(names[1], positive);
    for (let k = 0; k < count; k++) a[k + shift] = lags[k] / lags[count];
    for (let k = 0; k <= shape.zeros; k++)
      b[k] = (theta[at] * (k === 0 ? 1 : theta[at + count + k])) / lags[count];
  });
}

/** $1 + a_1 s + \dots$, constant first, from the denominator's parameters, which begin with `first`. */
function lagPolynomial(first: string | undefined, values: number[]): number[] {
  if (first === "naturalFrequency") return [1, (2 * values[1]) / values[0], values[0] ** -2];
  if (first === "timeConstant")
    return values.reduce((product, lag) => multiplyPolynomials(product, [1, lag]), [1]);
  return [1, ...values];
}
