import { controllers, ruleNames, type TuneOptions } from "@deadtime/tuning";
import type { Command, Option } from "commander";
import { addGroup, choiceFlag, flag, given, numberFlag } from "./common.js";

/** The flags that `tune` and `report` share. */
export type TuningFlags = Omit<
  TuneOptions,
  "input" | "output" | "timeUnit" | "minDelay" | "draws" | "fixedFilter"
> & {
  lambda?: number;
  filterTime?: number;
};

/** A flag for the unit of a controller's times. */
export function timeUnitFlag(name: string): Option {
  return choiceFlag(`${name} <UNIT>`, "the unit of Ti and Td", ["ms", "s", "min", "h"]);
}

/** Adds the {@link TuningFlags}, and a command's own flags that describe the controller. */
export function addTuningFlags(command: Command, ...own: Option[]): void {
  const positive = { above: 0 };
  addGroup(command, "Tuning", [
    flag("--controller <KIND>", "pi or pid (default: pi where it can work)"),
    numberFlag("--ms <VALUE>", "the peak sensitivity: 1.2 is cautious, 2 aggressive (default: 1.6)", {
      min: 1.05,
      max: 10,
    }),
    numberFlag(
      "--max-noise <SIZE>",
      "the jitter allowed in the output, in the input's unit (default: 3 % of full output)",
      positive,
    ),
    flag("--nominal", "tune for the model alone, and not for the other plants that its record allows"),
    flag("--rule <NAME>", `a published rule in place of the optimum: ${ruleNames.join(", ")}`),
    numberFlag("--lambda <SECONDS>", "the closed-loop time of simc, lambda and imc", positive),
    numberFlag("--at <LEVEL>", "on a curve, the input's level to tune for (default: the whole tested range)"),
  ]);
  addGroup(command, "Your controller", [
    choiceFlag(
      "--for <NAME>",
      "say exactly what to type into this one",
      controllers.map(({ name }) => name),
    ),
    numberFlag(
      "--full-output <VALUE>",
      "the record's input at full output (default: 100 if it is in %)",
      positive,
    ),
    choiceFlag("--form <FORM>", "its law", ["ideal", "parallel", "series"]),
    ...own,
    numberFlag("--input-span <RANGE>", "the range of its output that is 100 %", positive),
    numberFlag("--output-span <RANGE>", "the range of the measurement that is 100 %", positive),
    numberFlag("--sample-time <SECONDS>", "its sample time (default: continuous, or by --for)", { min: 0 }),
    numberFlag("--derivative-filter <N>", "the derivative's filter is Td/N (default: 10)"),
    numberFlag("--filter-time <SECONDS>", "or this fixed time; 0 for none", { min: 0 }),
    numberFlag(
      "--functional-range <DEGREES>",
      "Marlin's PID_FUNCTIONAL_RANGE, which the settings must work with (default: 10, or the one they need)",
      { min: 1 },
    ),
  ]);
}

/** The options of `tune` for these flags. */
export function tuneOptions(flags: TuningFlags): TuneOptions {
  return {
    ...given(flags, "controller", "ms", "rule", "form", "seed", "for", "fullOutput", "maxNoise", "at"),
    ...given(
      flags,
      "inputSpan",
      "outputSpan",
      "sampleTime",
      "derivativeFilter",
      "functionalRange",
      "nominal",
    ),
    ...(flags.lambda !== undefined && { closedLoopTime: flags.lambda }),
    ...(flags.filterTime !== undefined && { fixedFilter: flags.filterTime }),
  };
}
