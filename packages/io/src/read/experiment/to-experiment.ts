import type { ExperimentOptions, Reading } from "../experiment-types.js";
import { readTable } from "../formats/read-table.js";
import { checkExperimentOptions } from "../options.js";
import { runsOf } from "../series/runs.js";
import type { ReadOptions, Table } from "../table-types.js";
import { castRun } from "./cast.js";
import { readRun } from "./read-run.js";
import { readBursts, readRuns } from "./read-runs.js";

/**
 * Makes an experiment of a table: chooses the columns, builds the time axis in seconds, puts the oldest
 * row first and aligns tags that have their own stamps. Columns that are not named are guessed when names
 * or behaviour make them obvious, and `notes` says so.
 *
 * @throws One of {@link usageCodes} when an option is wrong or needed; any other code for a fault of the file.
 * @example
 * ```ts
 * import { readTable, toExperiment } from "@deadtime/io";
 *
 * const table = await readTable("Time (ms),OP,PV\n0,10,20\n500,15,20\n1000,15,21.5\n");
 * const { experiment, notes } = toExperiment(table, { outputs: ["pv"] });
 * console.log(experiment.time, notes); // [0, 0.5, 1], and what was guessed
 * ```
 */
export function toExperiment(table: Table, options: ExperimentOptions = {}): Reading {
  checkExperimentOptions(options);
  const general: string[] = [];
  const runs = runsOf(table, options, general);
  return runs.length > 1
    ? readRuns(runs, options, general)
    : readBursts(readRun(castRun(runs[0], options), options, general), options);
}

/**
 * Reads a file straight into an experiment: {@link readTable}, then {@link toExperiment}. In a workbook,
 * the names of the columns also choose the sheet.
 *
 * @example
 * ```ts
 * import { readExperiment } from "@deadtime/io";
 *
 * const text = "time,level\n0,4.0\n10,4.0\n20,4.6\n30,4.9\n";
 * const { experiment } = await readExperiment(text, { step: { size: 5, time: 10 } });
 * console.log(experiment.inputs[0].values); // [0, 5, 5, 5]
 * ```
 */
export async function readExperiment(
  source: Uint8Array | string,
  options: ReadOptions & ExperimentOptions = {},
): Promise<Reading> {
  checkExperimentOptions(options);
  return toExperiment(await readTable(source, options), options);
}
