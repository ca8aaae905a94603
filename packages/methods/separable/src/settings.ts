import { checkChoice, checkNumber, DeadtimeError, type Hold, type Structure } from "@deadtime/core";
import type { SeparableMethod, SeparableOptions } from "./types.js";

/** A model's form: the common denominator's degree, and each numerator's. */
export interface Shape {
  structure: Structure;
  poles: number;
  zeros: number[];
}

/** The options, checked, with every default that does not depend on the data. */
export interface Settings {
  method: SeparableMethod;
  global: boolean;
  instrumental: boolean;
  paper: boolean;
  shapes: Shape[];
  start: "auto" | "rest" | "free";
  hold: Hold;
  offset: boolean;
  minDelay: number;
  smoothing: number;
  iterations: number;
  seed: number;
  maxDelay?: number;
  alpha?: number;
  skip?: number;
  initialDelays?: number[];
  initialInputs?: number[];
}

const METHODS = ["sepnls", "sepniv", "gsepnls", "gsepniv"] as const;
const MODELS = ["auto", "fopdt", "sopdt", "sopdt-zero", "ipdt", "foipdt", "tf"] as const;
const ORDERS = { fopdt: [1, 0], sopdt: [2, 0], "sopdt-zero": [2, 1] } as const;

/** Normal equations of a higher order than this keep no digits. */
const MAX_POLES = 12;

/** Checks the options for a record with this many inputs. */
export function settle(options: SeparableOptions, inputs: number): Settings {
  const method = checkChoice("method", options.method ?? "gsepniv", METHODS);
  const paper = checkChoice("form", options.form ?? "unit-free", ["unit-free", "paper"]) === "paper";
  const minDelay = checkNumber("minDelay", options.minDelay ?? 0, { min: 0 });
  const optional = (name: "maxDelay" | "filterTimeConstant" | "skip", rule: object): number | undefined =>
    options[name] === undefined ? undefined : checkNumber(name, options[name], rule);
  const maxDelay = optional("maxDelay", { min: minDelay });
  return {
    method,
    global: method.startsWith("g"),
    instrumental: method.endsWith("iv"),
    paper,
    shapes: shapesOf(options, method, inputs),
    start: checkChoice("start", options.start ?? "auto", ["auto", "rest", "free"]),
    hold: checkChoice("hold", options.hold ?? "constant", ["constant", "linear"]),
    offset: options.offset ?? true,
    minDelay,
    maxDelay,
    smoothing: checkNumber("smoothing", options.smoothing ?? (paper ? 1e5 : 1e6), { min: 0 }),
    iterations: checkNumber("iterations", options.iterations ?? (paper ? 200 : 50 * inputs), {
      integer: true,
      min: 0,
      max: 1e6,
    }),
    seed: checkNumber("seed", options.seed ?? 1, { integer: true }),
    alpha: optional("filterTimeConstant", { above: 0 }),
    skip: optional("skip", { min: 0 }),
    initialDelays: perInput("initialDelays", options.initialDelays, inputs, { min: minDelay, max: maxDelay }),
    initialInputs: perInput("initialInput", options.initialInput, inputs, {}),
  };
}

function perInput(
  name: string,
  given: number | number[] | undefined,
  inputs: number,
  rule: object,
): number[] | undefined {
  if (given === undefined) return undefined;
  const values = typeof given === "object" && given !== null ? Array.from(given) : [given];
  if (values.length !== 1 && values.length !== inputs) {
    throw new DeadtimeError(
      "invalid-option",
      `${name} has ${values.length} values for ${inputs} inputs.`,
      "Give one for all, or one each.",
    );
  }
  return Array.from({ length: inputs }, (_, j) => checkNumber(name, values[j % values.length], rule));
}

function shapesOf(options: SeparableOptions, method: string, inputs: number): Shape[] {
  const model = checkChoice("model", options.model ?? "auto", MODELS);
  const refuse = (what: string): DeadtimeError =>
    new DeadtimeError(
      "not-applicable",
      `${method} cannot give ${what}.`,
      `Choose fopdt, sopdt, sopdt-zero, or tf with up to ${MAX_POLES} poles and fewer zeros than poles.`,
    );
  if (model === "ipdt" || model === "foipdt") throw refuse(`the integrating model ${model}`);
  const whole = { integer: true, min: 0 };
  const zeros = perInput("zeros", options.zerosByInput ?? options.zeros, inputs, whole);
  const poles = options.poles === undefined ? undefined : checkNumber("poles", options.poles, whole);
  const named = (structure: keyof typeof ORDERS): Shape => ({
    structure,
    poles: ORDERS[structure][0],
    zeros: new Array<number>(inputs).fill(ORDERS[structure][1]),
  });
  if (model !== "auto" && model !== "tf") {
    const shape = named(model);
    if ((poles ?? shape.poles) === shape.poles && (zeros ?? []).every((m) => m === shape.zeros[0]))
      return [shape];
    throw new DeadtimeError(
      "invalid-option",
      `The poles and zeros given are not those of ${model}.`,
      "Leave them out, or choose the model tf.",
    );
  }
  if (poles === undefined && zeros === undefined) {
    const shapes = [named("fopdt"), named("sopdt"), named("sopdt-zero")];
    return model === "tf" ? shapes.map((shape) => ({ ...shape, structure: "tf" })) : shapes;
  }
  const most = Math.max(0, ...(zeros ?? []));
  const order = poles ?? Math.max(2, most + 1);
  if (most >= order || order > MAX_POLES) throw refuse(`a model with ${order} poles and ${most} zeros`);
  return [{ structure: "tf", poles: order, zeros: zeros ?? new Array<number>(inputs).fill(0) }];
}
