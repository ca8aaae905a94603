import { checkNumber, DeadtimeError } from "@deadtime/core";
import { type Shape, SHAPES } from "./kernel/channel.js";
import { isPositive, type Limits, nameSets, namesFor, timePower } from "./kernel/forms.js";
import type { Range } from "./kernel/model.js";
import type { OutputErrorOptions } from "./options.js";
import { type Dataset, horizonOf } from "./record/dataset.js";
import { basicShapes } from "./terms/dynamics.js";

/** Per input: the user's bounds by name, the delay's among them, in the user's units. */
export type Bounds = Record<string, Range>[];

/** Unless told, a delay leaves at least this share of the time after the first move for the response. */
const VISIBLE = 0.03;

function refuse(reason: string, remedy: string): never {
  throw new DeadtimeError("invalid-option", reason, remedy);
}

/** Gathers `fix`, `bounds`, `minDelay` and `maxDelay`, and checks that together they leave something. */
export function readBounds(options: OutputErrorOptions, inputs: string[]): Bounds {
  const bounds: Bounds = inputs.map(() => Object.create(null) as Record<string, Range>);
  const add = (key: string, [low, high]: Range): void => {
    const dot = key.lastIndexOf(".");
    const name = key.slice(dot + 1);
    const targets = dot < 0 ? bounds : bounds.filter((_, j) => inputs[j] === key.slice(0, dot));
    if (targets.length === 0) refuse(`"${key}" names no input.`, `The inputs are: ${inputs.join(", ")}.`);
    if ((isPositive(name) && !(high > 0)) || (name === "delay" && high < 0)) {
      refuse(
        `${key} cannot be ${high}.`,
        `Give a ${name === "delay" ? "number of 0 or more" : "positive number"}.`,
      );
    }
    for (const target of targets) {
      const [least, most] = target[name] ?? [-Infinity, Infinity];
      target[name] = [Math.max(low, least), Math.min(high, most)];
      if (!(target[name][0] <= target[name][1]) || low === Infinity || high === -Infinity) {
        refuse(
          `The limits on ${key} leave no value: from ${target[name][0]} to ${target[name][1]}.`,
          "Give the least first, and fix a value only within them.",
        );
      }
    }
  };
  const { minDelay, maxDelay, fix, bounds: ranges } = options;
  if (minDelay !== undefined) add("delay", [checkNumber("minDelay", minDelay, { min: 0 }), Infinity]);
  if (maxDelay !== undefined) add("delay", [0, checkNumber("maxDelay", maxDelay, { min: 0 })]);
  for (const [key, range] of Object.entries(ranges ?? {})) add(key, [Number(range?.[0]), Number(range?.[1])]);
  for (const [key, value] of Object.entries(fix ?? {})) add(key, [checkNumber(key, value), value]);
  return bounds;
}

/** The bounds in the dataset's units. The delay is also kept within what the record can show. */
export function limitsOf(dataset: Dataset, bounds: Bounds, shapes: Shape[] | undefined): Limits[] {
  const { timeScale } = dataset;
  return bounds.map(({ delay: [least, most] = [0, Infinity], ...others }, input) => {
    const shape = shapes?.[input];
    checkNames(Object.keys(others), shape);
    const horizon = horizonOf(dataset, input);
    const longest = Math.max(0, horizon - Math.max(3, VISIBLE * horizon));
    if (least / timeScale > longest) {
      refuse(
        `A delay of ${least} s leaves no response: the record ends ${Number((horizon * timeScale).toPrecision(4))} s after the input first moves.`,
        "Give a shorter delay, in seconds.",
      );
    }
    const named = Object.entries(others).map(([name, [low, high]]): [string, Range] => {
      const unit = unitOf(dataset, name, input, shape?.integrators ?? 0);
      return [name, [low / unit, high / unit]];
    });
    return {
      delay: [Math.max(0, least) / timeScale, Math.min(longest, most / timeScale)],
      named: Object.fromEntries(named),
    };
  });
}

/** What one of the dataset's units of a parameter is in the user's. */
export function unitOf(
  { timeScale, inputScales, outputScale }: Dataset,
  name: string,
  input: number,
  integrators: number,
): number {
  if (name !== "gain") return timeScale ** timePower(name);
  return outputScale / inputScales[input] / timeScale ** integrators;
}

function checkNames(names: string[], shape: Shape | undefined): void {
  if (names.length === 0 || (shape ? namesFor(shape, names) : basicShapes(names).length > 0)) return;
  const choices = nameSets(shape ?? SHAPES["sopdt-zero"]).map((set) => [...set, "delay"].join(", "));
  refuse(
    `${shape ? `The model ${shape.structure} does not have` : "No model has"} ${names.join(" and ")}.`,
    `The parameters are: ${choices.join("; or ")}.`,
  );
}
