import {
  checkChoice,
  DeadtimeError,
  type Channel,
  type Parameter,
  type Structure,
  type TransferFunction,
} from "@deadtime/core";
import { coefficientsOf, type Named } from "./coefficients.js";
import { checkModel } from "./model.js";
import { lowest, originRoots, withoutOrigin } from "./polynomial.js";

/** Options of {@link toChannel}. */
export interface ChannelOptions {
  /** The input's name. */
  input: string;
  /** The input's unit. */
  inputUnit?: string;
  /** The form. Default, and when the coefficients do not have this form: the simplest that they have. */
  structure?: Structure;
  /** The covariance of the coefficients, in the order of {@link coefficientNames}. */
  covariance?: number[][];
}

/** A parameter's value and its derivatives by the coefficients. */
type Derived = [value: number, gradient: Named];

/** From the simplest to the most general. */
const STRUCTURES: Structure[] = [
  "none",
  "state-delay",
  "fopdt",
  "sopdt",
  "sopdt-zero",
  "ipdt",
  "foipdt",
  "tf",
];

/**
 * Names a model's parameters and scales it so that the denominator's lowest non-zero coefficient is 1.
 *
 * With a covariance, every parameter gets a standard error by the delta method. Near critical damping,
 * where the two time constants move as the square root of the coefficients, so do their errors.
 * An unstable model is a `tf` unless another structure is asked for.
 *
 * @example
 * ```ts
 * import { toChannel } from "@deadtime/lti";
 *
 * const channel = toChannel({ numerator: [4], denominator: [10, 2], delay: 3 }, { input: "valve" });
 * console.log(channel.structure, channel.parameters); // fopdt: gain 2, timeConstant 5, delay 3
 * ```
 */
export function toChannel(model: TransferFunction, options: ChannelOptions): Channel {
  const { input, inputUnit, covariance } = options;
  const checked = checkModel(model);
  const values = coefficientsOf(model);
  const asked = options.structure && checkChoice("structure", options.structure, STRUCTURES);
  const structure = asked && hasForm(checked, asked) ? asked : inferStructure(checked);
  const stdError = covariance && deltaMethod(Object.keys(values), covariance);
  const parameters: Record<string, Parameter> = {};
  for (const [name, [value, gradient]] of Object.entries(derive(structure, values, stdError))) {
    parameters[name] = stdError ? { value, stdError: stdError(gradient) } : { value };
  }
  const divisor = lowest(checked.denominator);
  const scale = (polynomial: number[]): number[] => polynomial.map((value) => value / divisor + 0);
  const { stateDelay } = checked;
  return {
    input,
    ...(inputUnit === undefined ? {} : { inputUnit }),
    structure,
    numerator: scale(checked.numerator),
    denominator: scale(checked.denominator),
    delay: checked.delay,
    ...(stateDelay && { stateDelay: { ...stateDelay, polynomial: scale(stateDelay.polynomial) } }),
    parameters,
  };
}

function inferStructure(model: TransferFunction): Structure {
  const damped = withoutOrigin(model.denominator).every((value) => value / model.denominator[0] > 0);
  const candidates: Structure[] = damped ? STRUCTURES : ["none", "state-delay"];
  return candidates.find((structure) => hasForm(model, structure)) ?? "tf";
}

function hasForm({ numerator, denominator, stateDelay }: TransferFunction, structure: Structure): boolean {
  if (structure === "none") return numerator[0] === 0;
  if (stateDelay || structure === "state-delay") return !!stateDelay && structure === "state-delay";
  if (structure === "tf") return true;
  const [order, integrators, zeros] = {
    fopdt: [1, 0, 0],
    sopdt: [2, 0, 0],
    "sopdt-zero": [2, 0, 1],
    ipdt: [1, 1, 0],
    foipdt: [2, 1, 0],
  }[structure];
  const shaped = denominator.length === order + 1 && originRoots(denominator) === integrators;
  const hasFrequency = order - integrators < 2 || denominator[0] / denominator[2] > 0;
  return shaped && hasFrequency && numerator.length <= zeros + 1 && originRoots(numerator) === 0;
}

function deltaMethod(names: string[], covariance: number[][]): (gradient: Named) => number {
  const complete = (row: number[]): boolean => row?.length === names.length && row.every(Number.isFinite);
  if (covariance.length !== names.length || !covariance.every(complete)) {
    throw new DeadtimeError(
      "invalid-option",
      `The covariance is not a finite ${names.length} × ${names.length} matrix.`,
      `Give a row and a column for each of: ${names.join(", ")}.`,
    );
  }
  return (gradient) => {
    const g = names.map((name) => gradient[name] ?? 0);
    let variance = 0;
    covariance.forEach((row, i) => row.forEach((value, j) => (variance += g[i] * value * g[j])));
    return Math.sqrt(Math.max(0, variance));
  };
}

function derive(
  structure: Structure,
  values: Named,
  stdError?: (gradient: Named) => number,
): Record<string, Derived> {
  const same = (name: string): Derived => [values[name] ?? 0, { [name]: 1 }];
  const around = (middle: Record<string, Derived>): Record<string, Derived> => ({
    gain: same("gain"),
    ...middle,
    delay: same("delay"),
  });
  switch (structure) {
    case "none":
      return {};
    case "ipdt":
      return around({});
    case "fopdt":
    case "foipdt":
      return around({ timeConstant: same("a1") });
    case "sopdt":
      return around(secondOrder(values, stdError));
    case "sopdt-zero":
      return around({ ...secondOrder(values, stdError), zeroTimeConstant: same("b1") });
    case "state-delay":
      return around({ stateDelay: same("stateDelay"), stateCoefficient: same("stateCoefficient") });
    case "tf":
      return Object.fromEntries(Object.keys(values).map((name) => [name, same(name)]));
  }
}

function secondOrder({ a1, a2 }: Named, stdError?: (gradient: Named) => number): Record<string, Derived> {
  const frequency = 1 / Math.sqrt(a2);
  const damping = (a1 * frequency) / 2;
  const oscillator: Record<string, Derived> = {
    naturalFrequency: [frequency, { a2: -frequency / (2 * a2) }],
    damping: [damping, { a1: frequency / 2, a2: -damping / (2 * a2) }],
  };
  if (Math.abs(damping) < 1 - 1e-12) return oscillator;
  const gap = Math.sqrt(Math.max(0, a1 * a1 - 4 * a2));
  const far = (a1 + Math.sign(a1) * gap) / 2;
  const near = gap === 0 ? far : a2 / far;
  // The gap is the root of the discriminant, so its error cannot exceed the root of the discriminant's.
  const width = Math.max(gap, Math.sqrt(stdError?.({ a1: 2 * a1, a2: -4 }) ?? 0) / 2) || Infinity;
  return {
    timeConstant: [Math.max(far, near), { a1: (1 + a1 / width) / 2, a2: -1 / width }],
    timeConstant2: [Math.min(far, near), { a1: (1 - a1 / width) / 2, a2: 1 / width }],
    ...oscillator,
  };
}
