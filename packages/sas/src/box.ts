import { checkNumber, DeadtimeError } from "@deadtime/core";
import type { MinimizeOptions } from "./types.js";

/** The bounds, and each coordinate's unit: 0 where it is fixed. */
export interface Box {
  lower: Float64Array;
  upper: Float64Array;
  scale: Float64Array;
}

/** Checks the bounds and scales, and that the point lies inside them. */
export function createBox(
  point: ArrayLike<number>,
  options: Pick<MinimizeOptions, "lower" | "upper" | "scale">,
): Box {
  const size = checkNumber("The number of coordinates", point?.length, { min: 1 });
  const list = (name: keyof Box, absent: number): Float64Array => {
    const given = options[name];
    if (given === undefined) return new Float64Array(size).fill(absent);
    if (given?.length === size) return Float64Array.from(given);
    throw new DeadtimeError("invalid-option", `${name} does not match the point.`, `Give ${size} numbers.`);
  };
  const box = { lower: list("lower", -Infinity), upper: list("upper", Infinity), scale: list("scale", 1) };
  for (let j = 0; j < size; j++) {
    const [min, max] = [box.lower[j], box.upper[j]];
    if (!(min <= max)) {
      throw new DeadtimeError(
        "invalid-option",
        `The bounds of coordinate ${j} are ${min} and ${max}.`,
        "Give a lower bound that is not above the upper.",
      );
    }
    checkNumber(`Coordinate ${j} of the start`, point[j], { min, max });
    if (min === max) box.scale[j] = 0;
    else if (options.scale) checkNumber(`scale[${j}]`, box.scale[j], { above: 0 });
    else if (max - min < Infinity) box.scale[j] = max - min;
  }
  return box;
}

/** The nearest value of coordinate `j` that is inside the box. */
export function clip(box: Box, j: number, value: number): number {
  return Math.min(box.upper[j], Math.max(box.lower[j], value));
}

/** The first of 1, ½, ¼, … by which `step` stays inside the box; 0 on a wall that it points through. */
export function halveInto(box: Box, point: Float64Array, step: Float64Array): number {
  let room = 1;
  for (let j = 0; j < point.length; j++) {
    if (step[j] !== 0)
      room = Math.min(room, ((step[j] > 0 ? box.upper[j] : box.lower[j]) - point[j]) / step[j]);
  }
  return room > 0 ? 2 ** Math.floor(Math.log2(room)) : 0;
}
