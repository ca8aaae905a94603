import type { ModelDocument } from "@deadtime/core";
import { formatDocument } from "@deadtime/io";
import { formatModel } from "@deadtime/lti";
import type { Command } from "commander";
import { addGroup, addOutputFlags, examples, flag, numberFlag, type OutputFlags } from "../flags/common.js";
import { addFittingFlags, identifyOptions, methodFlags, type FittingFlags } from "../flags/fitting.js";
import { addReadingFlags, readerOptions, type ReadingFlags } from "../flags/reading.js";
import { commandLine } from "../system/command-line.js";
import { checkOneStdin } from "../system/input.js";
import { checkTargets, isFolder, isSummary, save } from "../system/output.js";
import { jsonLine, print, printBlocks } from "../system/terminal.js";
import { modelBlocks } from "../view/model.js";
import { section } from "../view/text.js";
import { fitFiles, type Job } from "../work/fit.js";

interface Flags extends ReadingFlags, FittingFlags, OutputFlags {
  merge?: boolean;
  jobs?: number;
  csv?: boolean;
  plot: boolean;
}

/** Sets up `deadtime identify`. */
export function define(command: Command): void {
  command
    .description("Fit a model with its delay to each record. No starting guess is needed.")
    .argument("<FILE...>", "CSV, text log, workbook or JSON; - for standard input");
  addOutputFlags(
    command,
    "print the model document, one line per file",
    flag("--out <FILE>", "save the model; FOLDER/ saves one per file, and FILE.csv the summary"),
    flag("--report <FILE.html>", "write the report; FOLDER/ writes one per file"),
    flag("--no-plot", "leave out the plot"),
  );
  addReadingFlags(command);
  addFittingFlags(command, methodFlags());
  addGroup(command, "Many files", [
    flag("--merge", "fit one model to all the records"),
    flag("--csv", "print the summary as CSV").conflicts("json"),
    numberFlag("--jobs <N>", "threads (default: one per core, if it pays)", {
      min: 1,
      max: 256,
      integer: true,
    }),
  ]);
  command
    .action(run)
    .addHelpText(
      "after",
      examples(
        "identify step.csv",
        "identify step.csv --input Q1 --output T1 --out model.json --report report.html",
        "identify log.txt --dt 0.5 --input 2 --output 3 --model fopdt --max-delay 20",
        "identify level.csv --output Level --step -5@120",
        "identify monday.csv tuesday.csv --merge",
        "identify tests/*.csv --csv > summary.csv",
      ),
    );
}

async function run(files: string[], flags: Flags): Promise<void> {
  const { out, report } = flags;
  checkOneStdin(files);
  const detailed = report !== undefined || (out !== undefined && !isSummary(out));
  const shared = {
    reader: readerOptions(flags),
    options: { ...identifyOptions(flags), ...(detailed && { delayProfile: true }) },
    report: report !== undefined,
  };
  const separate = files.length > 1 && !flags.merge;
  if (separate || flags.csv || isSummary(out) || isFolder(out) || isFolder(report)) {
    const { runBatch } = await import("../work/batch.js");
    const rest = withoutFiles(process.argv.slice(3), files);
    const jobs = (separate ? files.map((file) => [file]) : [files]).map((group): Job => ({
      ...shared,
      files: group,
      command: commandLine(["identify", ...group, ...rest]),
    }));
    return runBatch(jobs, flags);
  }

  checkTargets(
    [
      { path: out, kind: "model" },
      { path: report, kind: "report" },
    ],
    files,
    flags.force,
  );
  const { document, html, prediction } = await fitFiles({ ...shared, files, command: commandLine() });
  if (out !== undefined) save(out, formatDocument(document));
  if (report !== undefined && html) save(report, html);
  if (flags.json) return print(jsonLine(document));
  printBlocks(...modelBlocks(document, flags.plot ? prediction() : undefined), nextSteps(document, out));
}

/** The words of the command line that are not the files, so that each model records a command of its own. */
function withoutFiles(words: string[], files: string[]): string[] {
  let next = 0;
  return words.filter((word) => word !== files[next] || (next++, false));
}

function nextSteps({ outputs, warnings }: ModelDocument, saved?: string): string[] {
  const channels = outputs.flatMap((output) => output.channels);
  if (channels.every(({ structure }) => structure === "none")) return [];
  const words = process.argv.slice(2);
  const lines =
    saved !== undefined
      ? [commandLine(["tune", saved])]
      : // An expression would leave the warnings behind.
        channels.length === 1 && warnings.length === 0
        ? [commandLine(["tune", formatModel(channels[0])])]
        : [commandLine([...words, "--out", "model.json"]), "deadtime tune model.json"];
  return section(
    "Next",
    lines.map((line) => `  ${line}`),
  );
}
