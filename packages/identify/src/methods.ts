import { DeadtimeError, type Estimate, type ExperimentLike } from "@deadtime/core";
import { fitModulating, fitStateDelay } from "@deadtime/method-modulating";
import { fitMoments } from "@deadtime/method-moments";
import { fitOutputError } from "@deadtime/method-output-error";
import { fitPulse } from "@deadtime/method-pulse";
import { fitSeparable } from "@deadtime/method-separable";
import { fitStep } from "@deadtime/method-step";
import type { IdentifyOptions } from "./types.js";

/** The choice of method and the polish afterwards are not a method's own business. */
type Options = Omit<IdentifyOptions, "method" | "refine">;
type Method = (records: ExperimentLike[], options: Options) => Estimate;

/** Adapts a method that takes one record at a time. */
function single(method: (record: ExperimentLike, options: Options) => Estimate): Method {
  return (records, options) => {
    if (records.length === 1) return method(records[0], options);
    throw new DeadtimeError(
      "not-applicable",
      "This method takes one record at a time.",
      "Leave out --merge, or use --method output-error.",
    );
  };
}

/** Every method by name. To add one, add its line. */
export const METHODS: Record<string, Method> = {
  "output-error": fitOutputError,
  moments: fitMoments,
  pulse: single(fitPulse),
  algebraic: single((data, options) => fitStep(data, { ...options, method: "algebraic" })),
  area: single((data, options) => fitStep(data, { ...options, method: "area" })),
  "modified-area": single((data, options) => fitStep(data, { ...options, method: "modified-area" })),
  tangent: single((data, options) => fitStep(data, { ...options, method: "tangent" })),
  bi: single((data, options) => fitStep(data, { ...options, method: "bi" })),
  modulating: single((data, options) => (options.stateDelay ? fitStateDelay : fitModulating)(data, options)),
  sepnls: single((data, options) => fitSeparable(data, { ...options, method: "sepnls" })),
  sepniv: single((data, options) => fitSeparable(data, { ...options, method: "sepniv" })),
  gsepnls: single((data, options) => fitSeparable(data, { ...options, method: "gsepnls" })),
  gsepniv: single((data, options) => fitSeparable(data, { ...options, method: "gsepniv" })),
};

/** The names that {@link IdentifyOptions.method} takes, besides `auto`. */
export const methodNames: readonly string[] = Object.keys(METHODS);
