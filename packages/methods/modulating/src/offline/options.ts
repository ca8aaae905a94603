import { checkChoice, checkNumber, DeadtimeError } from "@deadtime/core";
import { MOST_POLES } from "../equation.js";
import type { WindowOptions } from "./types.js";

/** A denominator's degree, and whether one of its poles is at the origin. */
export interface Shape {
  order: number;
  integrating: boolean;
}

const SHAPES = {
  fopdt: { order: 1, integrating: false },
  sopdt: { order: 2, integrating: false },
  third: { order: 3, integrating: false },
  ipdt: { order: 1, integrating: true },
  foipdt: { order: 2, integrating: true },
};

/** Checks the options that both fits share, and returns the shapes that they allow. */
export function readShapes(options: WindowOptions): Shape[] {
  const { poles, zeros = 0, minDelay = 0, maxDelay } = options;
  const forms = ["auto", "fopdt", "sopdt", "sopdt-zero", "ipdt", "foipdt", "tf"] as const;
  const model = checkChoice("model", options.model ?? "auto", forms);
  checkChoice("hold", options.hold ?? "constant", ["constant", "linear"]);
  checkChoice("start", options.start ?? "auto", ["auto", "rest", "free"]);
  checkNumber("minDelay", minDelay, { min: 0 });
  if (maxDelay !== undefined) checkNumber("maxDelay", maxDelay, { min: minDelay });
  if (options.window !== undefined) checkNumber("window", options.window, { above: 0 });
  if (options.spacing !== undefined) checkNumber("spacing", options.spacing, { above: 0 });
  if (options.windowStart !== undefined) checkNumber("windowStart", options.windowStart, { min: 0 });
  if (options.initialDelay !== undefined) checkNumber("initialDelay", options.initialDelay);
  if (poles !== undefined) checkNumber("poles", poles, { integer: true, min: 0 });
  const hasZeros = checkNumber("zeros", zeros, { integer: true, min: 0 }) > 0 || model === "sopdt-zero";
  if (hasZeros || poles === 0 || (poles ?? 0) > MOST_POLES) {
    throw new DeadtimeError(
      "not-applicable",
      `The modulating method gives no model with ${hasZeros ? "zeros" : `${poles} poles`}.`,
      `It gives fopdt, sopdt, ipdt, foipdt, and tf with 1 to ${MOST_POLES} poles and no zero; use --method output-error for others.`,
    );
  }
  let shapes = Object.values(SHAPES);
  if (model !== "auto" && model !== "tf") {
    shapes = [SHAPES[model]];
    const { order } = SHAPES[model];
    if (poles !== undefined) checkNumber(`With ${model}, poles`, poles, { min: order, max: order });
  } else if (poles !== undefined) shapes = [{ order: poles, integrating: false }];
  else if (model === "tf") shapes = shapes.filter((shape) => !shape.integrating);
  if (options.kernelPower === undefined) return shapes;
  const min = Math.max(2, shapes[0].order);
  const power = checkNumber("kernelPower", options.kernelPower, { integer: true, min, max: 12 });
  return shapes.filter((shape) => shape.order <= power);
}
