import type { ExperimentOptions, ReadOptions, StatedStep } from "@deadtime/io";
import type { Command } from "commander";
import { addGroup, choiceFlag, flag, given, listFlag, malformed, numberFlag, toNumber } from "./common.js";

/** The reader's options. */
export interface ReaderOptions extends ReadOptions, ExperimentOptions {
  /** Files with more series of the same record. */
  join?: string[];
  /** The inputs' levels before the first row, which an input that never moves needs. */
  initialInput?: number[];
}

/** The flags that say how to read a file and which columns to use. */
export interface ReadingFlags extends Omit<
  ReaderOptions,
  "inputs" | "outputs" | "step" | "steps" | "limits"
> {
  step?: StatedStep[];
  input?: string[];
  output?: string[];
}

function parseStep(text: string): StatedStep {
  const [size, time, extra] = text.split("@");
  if (extra !== undefined) malformed("--step", text, "Write SIZE or SIZE@TIME, as in 5@120.");
  return {
    size: toNumber("The size of --step", size),
    ...(time !== undefined && { time: toNumber("The time of --step", time) }),
  };
}

function parsePid(text: string): ExperimentOptions["pid"] {
  const parts = text.split(",");
  if (parts.length < 2 || parts.length > 3)
    malformed(
      "--pid",
      text,
      "Write KC,TI or KC,TI,TD in ideal form and seconds, as in 2,120. A TI of 0 means no integral action.",
    );
  const [kc, ti, td] = parts.map((part, k) => toNumber("--pid", part, k > 0 ? { min: 0 } : {}));
  return { kc, ti: ti || Infinity, td };
}

/** Adds the {@link ReadingFlags}, less those that a `live` record cannot have. */
export function addReadingFlags(command: Command, live: boolean = false): void {
  addGroup(command, "Columns (a name, else a 1-based position; guessed when obvious)", [
    listFlag("--input <COL>", "what was moved; repeat for several"),
    listFlag("--output <COL>", "what was measured; repeat for several"),
    flag("--setpoint <COL>", "the loop's set point"),
    flag("--pid <KC,TI[,TD]>", "the controller in use, if its output was not logged")
      .argParser(parsePid)
      .conflicts("step"),
    flag("--time <COL>", "the time column"),
    choiceFlag("--time-unit <UNIT>", "its unit", ["ns", "us", "ms", "s", "min", "h", "d"]),
    numberFlag("--dt <SECONDS>", "the sample period, in place of a time column", { above: 0 }),
    listFlag("--step <SIZE[@TIME]>", "a move that was made but not recorded; repeat for several", parseStep),
  ]);
  addGroup(
    command,
    "Several files or runs",
    live
      ? []
      : [
          listFlag("--join <FILE>", "more series, aligned by time; repeat for several"),
          flag("--run <NAME>", "one run of a file that has several, by name or position"),
        ],
  );
  addGroup(command, "File layout (worked out unless given)", [
    flag("--sheet <NAME>", "a workbook's sheet, by name or position"),
    flag("--delimiter <TEXT>", "the text itself, or tab, space, comma, semicolon, pipe"),
    flag("--decimal <MARK>", "point or comma"),
    choiceFlag("--date-order <ORDER>", "day, month and year", ["dmy", "mdy", "ymd"]),
    flag("--encoding <NAME>", "such as windows-1250 or shift_jis"),
    numberFlag("--skip <LINES>", "lines to ignore at the top", { min: 0, integer: true }),
    flag("--header", "the first line holds the names"),
    flag("--no-header", "no line holds names"),
  ]);
}

/** The reader's options for these flags. */
export function readerOptions(flags: ReadingFlags): ReaderOptions {
  return {
    ...given(flags, "time", "timeUnit", "dt", "setpoint", "pid", "run", "join"),
    // These steer the fit, and the reader has to know of them.
    ...given(flags, "from", "to", "hold", "initialInput"),
    ...given(flags, "sheet", "delimiter", "decimal", "dateOrder", "encoding", "skip", "header"),
    ...(flags.step && { steps: flags.step }),
    ...(flags.input && { inputs: flags.input }),
    ...(flags.output && { outputs: flags.output }),
  };
}
