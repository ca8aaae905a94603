import { checkChoice, DeadtimeError } from "@deadtime/core";
import type { StableLoop } from "@deadtime/tuning";
import { drawChart } from "../chart/draw.js";
import { timeAxis } from "../chart/time.js";
import { COLORS, type Panel, type PlotOptions } from "../chart/types.js";
import { shorten, withUnit } from "../units.js";

/** Options of {@link plotClosedLoop}. */
export interface LoopPlotOptions extends PlotOptions {
  /** What is stepped by one unit: the set point, or a load at the plant's input. Default: `setpoint`. */
  response?: "setpoint" | "load";
  /** The unit of the plant's input. */
  inputUnit?: string;
  /** The unit of the measurement. */
  outputUnit?: string;
}

/**
 * The measurement and the controller's output after a step in the set point or the load, as SVG.
 *
 * @throws `not-applicable` for an unstable loop.
 * @example
 * ```ts
 * import { plotClosedLoop } from "@deadtime/report";
 * import { tune } from "@deadtime/tuning";
 *
 * console.log(plotClosedLoop(tune({ numerator: [2], denominator: [5, 1], delay: 3 }), { response: "load" }));
 * ```
 */
export function plotClosedLoop(loop: StableLoop, options: LoopPlotOptions = {}): string {
  const kind = checkChoice("response", options.response ?? "setpoint", ["setpoint", "load"]);
  if (!loop?.[kind]) {
    throw new DeadtimeError(
      "not-applicable",
      "The loop has no responses to plot.",
      "Pass a stable loop, as tune() returns.",
    );
  }
  const { time: x, output, input } = loop[kind];
  const { inputUnit, outputUnit } = options;
  const panels: Panel[] = [
    {
      label: withUnit(`Change in ${shorten(loop.output ?? "output", 30)}`, outputUnit),
      height: 120,
      series: [{ label: "Measurement", color: COLORS.model, x, y: output }],
      guides: [{ label: "Set point", color: COLORS.guide, y: kind === "load" ? 0 : 1 }],
    },
    {
      label: withUnit(`Change in ${shorten(loop.input ?? "input", 30)}`, inputUnit),
      height: 70,
      series: [{ label: "Controller", color: COLORS.input, x, y: input }],
      guides: [{ color: COLORS.guide, y: 0 }],
    },
  ];
  const [name, unit = ""] = kind === "load" ? ["load", inputUnit] : ["set-point", outputUnit];
  const axis = timeAxis(x, "Time", `after a ${name} step of 1 ${shorten(unit, 8)}`);
  return drawChart({ title: `Closed-loop response to a ${name} step`, ...axis, panels }, options);
}
