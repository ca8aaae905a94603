import { checkChoice, DeadtimeError } from "@deadtime/core";
import type { ResponseBand, StableLoop } from "@deadtime/tuning";
import { drawChart } from "../chart/draw.js";
import { timeAxis } from "../chart/time.js";
import { COLORS, type Panel, type PlotOptions, type Series } from "../chart/types.js";
import { figure, shorten, withUnit } from "../units.js";

/** Options of {@link plotClosedLoop}. */
export interface LoopPlotOptions extends PlotOptions {
  /**
   * A unit step in the set point, or in a load at the plant's input; or `setpointStep`, which has the set point's
   * weight or filter and the output's limits. Default: `setpoint`.
   */
  response?: "setpoint" | "load" | "setpointStep";
  /** The unit of the plant's input. */
  inputUnit?: string;
  /** The unit of the measurement. */
  outputUnit?: string;
}

/** The band over the plausible plants, up to the time `end`. */
function bandSeries(band: ResponseBand | undefined, end: number): Series[] {
  if (!band) return [];
  const [x, y, upper] = [band.time, band.low, band.high].map((column) =>
    column.filter((_, k) => band.time[k] <= end),
  );
  return [{ label: "Plausible plants", color: COLORS.model, x, y, upper }];
}

/**
 * The measurement and the controller's output after a step in the set point or the load, as SVG. A band shows the
 * measurement over the other plants that the record allows.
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
  const kind = checkChoice("response", options.response ?? "setpoint", ["setpoint", "load", "setpointStep"]);
  if (!loop?.[kind]) {
    throw new DeadtimeError(
      "not-applicable",
      "The loop has no responses to plot.",
      "Pass a stable loop, as tune() returns.",
    );
  }
  const { time: x, output, input, band } = loop[kind];
  const { inputUnit, outputUnit } = options;
  const { size = 1, limits = null } = kind === "setpointStep" ? loop.setpointStep : {};
  const panels: Panel[] = [
    {
      label: withUnit(`Change in ${shorten(loop.output ?? "output", 30)}`, outputUnit),
      height: 120,
      series: [
        ...bandSeries(band, x[x.length - 1]),
        { label: "Measurement", color: COLORS.model, x, y: output },
      ],
      guides: [{ label: "Set point", color: COLORS.guide, y: kind === "load" ? 0 : size }],
    },
    {
      label: withUnit(`Change in ${shorten(loop.input ?? "input", 30)}`, inputUnit),
      height: 70,
      series: [{ label: "Controller", color: COLORS.input, x, y: input }],
      guides: limits
        ? limits.map((y, k) => ({ label: k ? "Limits" : undefined, color: COLORS.guide, y }))
        : [{ color: COLORS.guide, y: 0 }],
    },
  ];
  const [name, unit = ""] = kind === "load" ? ["load", inputUnit] : ["set-point", outputUnit];
  const axis = timeAxis(x, "Time", `after a ${name} step of ${figure(size)} ${shorten(unit, 8)}`);
  return drawChart({ title: `Closed-loop response to a ${name} step`, ...axis, panels }, options);
}
