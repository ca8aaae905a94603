import {
  DeadtimeError,
  prepareExperiment,
  type ExperimentLike,
  type PreparedExperiment,
} from "@deadtime/core";
import { settle, type Settings } from "./settings.js";
import type { SeparableOptions } from "./types.js";

/** Checks the record and the options. An input may be constant only if it differs from its earlier level. */
export function prepare(
  data: ExperimentLike,
  options: SeparableOptions,
): { test: PreparedExperiment; settings: Settings } {
  const test = prepareExperiment(data, { allowConstant: options.initialInput !== undefined });
  const settings = settle(options, test.inputs.length);
  const refuseConstant = (role: "input" | "output", levels?: number[]): void => {
    const still = test[`${role}s`].find(({ values }, j) => {
      const level = levels?.[j] ?? values.find(Number.isFinite);
      return values.every((value) => value === level || Number.isNaN(value));
    });
    if (!still) return;
    throw new DeadtimeError(
      `constant-${role}`,
      `The ${role} "${still.name}" never moves.`,
      "Choose another column, or repeat the test with a larger move.",
    );
  };
  refuseConstant("input", settings.initialInputs);
  refuseConstant("output");
  return { test, settings };
}
