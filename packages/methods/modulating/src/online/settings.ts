import { checkChoice, checkNumber, DeadtimeError } from "@deadtime/core";
import { MOST_POLES } from "../equation.js";
import type { TrackerOptions, TrackerSettings } from "./types.js";

/** Checks the options and fills in the defaults. */
export function readSettings(options: TrackerOptions): TrackerSettings {
  const positive = (name: keyof TrackerOptions, fallback: number): number =>
    checkNumber(name, (options[name] as number | undefined) ?? fallback, { above: 0 });
  const atLeast = (name: keyof TrackerOptions, fallback: number, min: number): number =>
    checkNumber(name, (options[name] as number | undefined) ?? fallback, { min });

  const given = options.coefficients;
  const order = options.poles ?? (given ? given.length - 1 : 2);
  const poles = checkNumber("poles", order, { integer: true, min: 1, max: MOST_POLES });
  const coefficients = Array.from(given ?? new Float64Array(poles + 1), (value) =>
    checkNumber("A coefficient", value),
  );
  checkNumber("The number of coefficients", coefficients.length, { min: poles + 1, max: poles + 1 });
  const rule = checkChoice("rule", options.rule ?? "scale-free", ["scale-free", "gradient"]);
  const gradient = rule === "gradient";
  if (gradient && options.offset) {
    throw new DeadtimeError(
      "invalid-option",
      "The gradient rule cannot estimate an offset.",
      "Use the scale-free rule, or subtract the operating point from both signals.",
    );
  }
  const bandwidth = positive("bandwidth", 1);
  const forgetting = positive("forgetting", bandwidth / 2);
  const minDelay = atLeast("minDelay", 0, 0);
  const delay = atLeast("delay", minDelay, minDelay);
  return Object.freeze({
    poles,
    bandwidth,
    rule,
    adaptationGain: positive("adaptationGain", gradient ? 1e-3 : 1000 * bandwidth),
    forgetting,
    equations: checkNumber("equations", options.equations ?? poles + 2, { integer: true, min: 1, max: 20 }),
    warmUp: atLeast("warmUp", gradient ? 0 : 8 / bandwidth, 0),
    offset: options.offset ?? !gradient,
    hold: checkChoice("hold", options.hold ?? "constant", ["constant", "linear"]),
    coefficients,
    delay,
    minDelay,
    maxDelay: atLeast("maxDelay", delay + 10 / bandwidth, delay),
    delayGain: positive("delayGain", gradient ? 0.4 * bandwidth : 2 * forgetting),
    trackAfter: atLeast("trackAfter", 8 / bandwidth + 3 / forgetting, 0),
  });
}
