import { DeadtimeError } from "@deadtime/core";
import { Command, CommanderError, type Option } from "commander";
import { examples } from "./flags/common.js";
import { commandLine, suggestion } from "./system/command-line.js";
import { type Failure, isAskable, reportFailure, toFailure } from "./system/failure.js";
import { expandFileArguments } from "./system/patterns.js";
import { print, remark } from "./system/terminal.js";

declare const VERSION: string;

type Loader = () => Promise<{ define(command: Command): void }>;

/** Only the command that is run gets set up. */
const COMMANDS: Record<string, [usage: string, summary: string, load: Loader]> = {
  identify: ["FILE...", "fit one model per file", () => import("./commands/identify.js")],
  scan: ["FILE...", "find tests and sticking valves in operating logs", () => import("./commands/scan.js")],
  compare: ["FILE", "rank every method that applies", () => import("./commands/compare.js")],
  inspect: ["FILE", "show what was read, and how", () => import("./commands/inspect.js")],
  validate: ["MODEL FILE", "try a model on other data", () => import("./commands/validate.js")],
  tune: ["MODEL", "find PI or PID settings", () => import("./commands/tune.js")],
  report: ["FILE | MODEL [FILE]", "write a one-page HTML report", () => import("./commands/report.js")],
  export: ["MODEL", "write code for other tools", () => import("./commands/export.js")],
  simulate: ["MODEL", "make a test record, or plan a test", () => import("./commands/simulate.js")],
  track: ["[FILE]", "follow a model and its delay as rows arrive", () => import("./commands/track.js")],
};

const OVERVIEW = `
FILE is a CSV, log, workbook, JSON, MAT, NumPy or Parquet record, or - for standard input.
MODEL is a saved model or an expression such as "2*exp(-3s)/(5s+1)".
${examples(
  "identify step.csv",
  "identify step.csv --input Q1 --output T1 --out model.json --report report.html",
  "tune model.json --controller pi",
  "identify --help",
)}

Exit status: 0 with a result, 1 when the data allows none, 2 for wrong use.`;

/** Runs one command line, and sets the exit status. It never throws. */
export async function run(words: string[]): Promise<void> {
  const json = words.includes("--json");
  process.on("uncaughtException", (error) => (reportFailure(toFailure(error), json), process.exit()));
  for (let line = words; ;) {
    const { failure, flags = [] } = await attempt(line);
    if (!failure) return;
    const { question, source } = failure;
    if (!question || !isAskable(failure, json)) return reportFailure(failure, json);
    remark(
      `${source.file ?? ""}: ${failure.error.message.replace(/(?<=\.) (The \w+ are|Pass|Choose) .*/s, "")}`,
    );
    const added = await (await import("./view/menu.js")).ask(question, flags);
    if (!added) return void (process.exitCode = 130);
    line = line.toSpliced(line.includes("--") ? line.indexOf("--") : line.length, 0, ...added);
    // A model records the command that made it.
    process.argv.splice(2, Infinity, ...line);
    remark(`To repeat this without the menu:\n${suggestion(commandLine())}\n`);
  }
}

/** Runs one command line, and returns its failure, if any, with the flags that its command takes. */
async function attempt(words: string[]): Promise<{ failure?: Failure; flags?: readonly Option[] }> {
  const program = new Command("deadtime")
    .description("Turn a recorded plant test into a model with its delay, and tune the PID loop.")
    .version(VERSION)
    .exitOverride()
    .configureOutput({ writeOut: print, writeErr: (text) => remark(text.trimEnd()), outputError: () => {} })
    .configureHelp({
      subcommandTerm: (command) => `${command.name()} ${COMMANDS[command.name()]?.[0] ?? "COMMAND"}`,
    })
    .hook("preAction", (_, command) => expandFileArguments(command))
    .addHelpText("after", OVERVIEW);
  const name = words[words[0] === "help" ? 1 : 0];
  let chosen: Command | undefined;
  try {
    for (const [key, [usage, summary, load]] of Object.entries(COMMANDS)) {
      const command = program.command(key).usage(`${usage} [options]`).summary(summary);
      if (key === name) (await load()).define((chosen = command));
    }
    checkValues(words, chosen);
    await program.parseAsync(shieldExpressions(words, chosen), { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) return { failure: toFailure(error), flags: chosen?.options };
    if (error.code !== "commander.help" && error.exitCode !== 0)
      return { failure: toFailure(usageError(error, chosen)) };
    process.exitCode = error.exitCode && 2;
  }
  return {};
}

/** Refuses a flag that lacks its value, which would otherwise swallow the next flag. */
function checkValues(words: string[], command?: Command): void {
  const find = (word?: string): Option | undefined => command?.options.find(({ long }) => long === word);
  const bare = words.find(
    (word, k) => find(word)?.required && words[k + 1] !== undefined && find(words[k + 1]),
  );
  if (bare)
    throw new DeadtimeError(
      "invalid-option",
      `${bare} lacks its value.`,
      `See "deadtime ${command?.name()} --help".`,
    );
}

/** Puts a space before a model with a negative gain, which would otherwise be taken for a flag. */
function shieldExpressions(words: string[], command?: Command): string[] {
  if (!command?.usage().includes("MODEL")) return words;
  const takesValue = (word: string): boolean =>
    command.options.some((option) => option.long === word && option.required);
  return words.map((word, k) =>
    /^-(?:[\d.([\s]|exp|[es]\b)/.test(word) && !takesValue(words[k - 1]) ? ` ${word}` : word,
  );
}

function usageError({ message }: CommanderError, command?: Command): DeadtimeError {
  const [first, hint] = message.replace(/^error: /, "").split("\n");
  const reason = `${first[0].toUpperCase()}${first.slice(1).replace(/\.$/, "")}.`;
  const help = `See "deadtime ${command ? `${command.name()} ` : ""}--help".`;
  return new DeadtimeError("invalid-option", reason, hint ? `${hint.slice(1, -1)} ${help}` : help);
}
