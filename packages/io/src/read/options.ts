import { checkChoice, checkNumber, DeadtimeError } from "@deadtime/core";
import type { ExperimentOptions, StatedStep } from "./experiment-types.js";
import type { DateOrder, Limits, Problem, ReadOptions } from "./table-types.js";
import { SECONDS } from "./units.js";

/** The default limits. */
export const limits: Readonly<Limits> = {
  bytes: 2_000_000_000,
  rows: 20_000_000,
  columns: 4096,
  cells: 120_000_000,
  lineLength: 1_000_000,
  unpackedBytes: 250_000_000,
};

/** A decimal or thousands mark. */
export type Mark = "." | ",";

/** {@link ReadOptions} after checking. */
export interface Settings extends Omit<ReadOptions, "limits"> {
  decimal?: Mark;
  skip: number;
  limits: Limits;
}

const SPELLINGS = new Map([
  ["point", "."],
  ["dot", "."],
  ["comma", ","],
  ["semicolon", ";"],
  ["pipe", "|"],
  ["tab", "\t"],
  ["\\t", "\t"],
  ["space", " "],
]);

/** Checks the options for reading, and fills in their defaults. */
export function checkReadOptions(options: ReadOptions): Settings {
  const { decimal, dateOrder, delimiter, skip = 0 } = options;
  const spelled = (text: string): string => SPELLINGS.get(String(text).toLowerCase()) ?? String(text);
  const merged = { ...limits };
  for (const key of Object.keys(limits) as (keyof Limits)[]) {
    merged[key] = checkNumber(`limits.${key}`, options.limits?.[key] ?? limits[key], { min: 1 });
  }
  if (delimiter !== undefined && !/^[^\d"\r\n]+$/.test(delimiter)) {
    throw new DeadtimeError(
      "invalid-option",
      `--delimiter is ${JSON.stringify(delimiter)}.`,
      "Give what separates the cells, or one of: tab, space, comma, semicolon, pipe.",
    );
  }
  return {
    sheet: options.sheet,
    encoding: options.encoding,
    header: options.header,
    decimal: decimal === undefined ? undefined : checkChoice<Mark>("--decimal", spelled(decimal), [".", ","]),
    dateOrder: dateOrder && checkChoice<DateOrder>("--date-order", dateOrder, ["dmy", "mdy", "ymd"]),
    delimiter: delimiter && spelled(delimiter),
    skip: checkNumber("--skip", skip, { min: 0, integer: true }),
    limits: merged,
  };
}

/** The steps that were made but not recorded, however they were given. */
export function stepsOf({ step, steps = [] }: ExperimentOptions): readonly StatedStep[] {
  return step ? [step, ...steps] : steps;
}

/** Whether the input is one of the file's columns, and is not built from stated steps or a controller's settings. */
export function needsInput(options: ExperimentOptions): boolean {
  return !options.pid && stepsOf(options).length === 0;
}

/** Checks the options that choose the experiment. */
export function checkExperimentOptions(options: ExperimentOptions): void {
  const { time, dt, timeUnit, inputs, pid, hold, from, to } = options;
  const conflict = (first: string, second: string): DeadtimeError =>
    new DeadtimeError("invalid-option", `Both ${first} and ${second} were given.`, "Pass only one of them.");
  if (hold !== undefined) checkChoice("--hold", hold, ["constant", "linear"]);
  if (from !== undefined) checkNumber("--from", from);
  if (to !== undefined) checkNumber("--to", to);
  if (dt !== undefined) checkNumber("--dt", dt, { above: 0 });
  if (timeUnit !== undefined) checkChoice("--time-unit", timeUnit, Object.keys(SECONDS));
  if (dt !== undefined && time !== undefined) throw conflict("--time", "--dt");
  if (dt !== undefined && (timeUnit ?? "s") !== "s") {
    throw conflict("--time-unit", "--dt, which is always in seconds,");
  }
  const steps = stepsOf(options);
  if (steps.length > 0 && (inputs?.length || pid)) throw conflict(pid ? "--pid" : "--input", "--step");
  steps.forEach((step, k) => {
    if (step.time !== undefined) checkNumber("The time of --step", step.time);
    else if (k > 0)
      throw new DeadtimeError(
        "invalid-option",
        "A later --step has no time.",
        "Write it as SIZE@TIME, as in -5@600.",
      );
    if (checkNumber("The size of --step", step.size) === 0)
      throw new DeadtimeError("invalid-option", "The size of --step is 0.", "Give how far the input moved.");
  });
}

const LIMIT_NOUNS: Record<keyof Limits, string> = {
  bytes: "bytes",
  rows: "rows",
  columns: "columns",
  cells: "cells",
  lineLength: "characters on one line",
  unpackedBytes: "bytes to hold in memory at once",
};

/** Throws `too-large` if `size` is past the named limit. */
export function checkLimit(bounds: Limits, key: keyof Limits, size: number): void {
  if (size <= bounds[key]) return;
  throw new DeadtimeError(
    "too-large",
    `The file has more than ${bounds[key].toLocaleString("en-US")} ${LIMIT_NOUNS[key]}, which is the limit.`,
    "Export only the columns and the stretch that hold the test, as CSV with one row per line.",
  );
}

/** The error that a problem stands for. */
export function errorOf({ code, reason, remedy }: Problem): DeadtimeError {
  return new DeadtimeError(code, reason, remedy);
}

/** The error codes of the reader that mean wrong use. Its other codes are faults of the file. */
export const usageCodes: readonly string[] = [
  "invalid-option",
  "unknown-column",
  "duplicate-column",
  "unknown-sheet",
  "unknown-run",
  "column-required",
  "time-required",
];
