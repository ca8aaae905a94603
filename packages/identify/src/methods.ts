import { DeadtimeError, type Estimate, type ExperimentLike } from "@deadtime/core";
import { fitOutputError } from "@deadtime/method-output-error";
import type { IdentifyOptions } from "./types.js";

type Method = (records: ExperimentLike[], options: IdentifyOptions) => Estimate;

/** Adapts a method that takes one record at a time. */
export function single(method: (record: ExperimentLike, options: IdentifyOptions) => Estimate): Method {
  return (records, options) => {
    if (records.length === 1) return method(records[0], options);
    throw new DeadtimeError(
      "not-applicable",
      `The method ${options.method} takes one record at a time.`,
      "Leave out --merge, or use --method output-error.",
    );
  };
}

/** Every method by name. To add one, add its line. */
export const METHODS: Record<string, Method> = {
  "output-error": fitOutputError,
};

/** The names that {@link IdentifyOptions.method} takes, besides `auto`. */
export const methodNames: readonly string[] = Object.keys(METHODS);
