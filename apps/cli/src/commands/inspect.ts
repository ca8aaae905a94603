import {
  inspectTable,
  printable,
  type ColumnSummary,
  type Inspection,
  type Layout,
  type Sampling,
  type TableSummary,
} from "@deadtime/io";
import type { Command } from "commander";
import { addOutputFlags, examples, type OutputFlags } from "../flags/common.js";
import { addReadingFlags, readerOptions, type ReadingFlags } from "../flags/reading.js";
import { commandLine, suggestion } from "../system/command-line.js";
import { concerning } from "../system/failure.js";
import { readBytes } from "../system/input.js";
import { commandsFor } from "../system/question.js";
import { colors, jsonLine, print, printBlocks } from "../system/terminal.js";
import { counted, fileName, noteLines, seconds, section, table, warningLines, wrap } from "../view/text.js";
import { questionAbout } from "../work/question.js";
import { QUESTION_CODES, tableOf } from "../work/record.js";

const DELIMITERS: Record<string, string> = { ",": "commas", ";": "semicolons", "\t": "tabs", " ": "spaces" };

/** Sets up `deadtime inspect`. */
export function define(command: Command): void {
  command
    .description("Show a file's layout, columns, sampling, skipped lines and kind of test, without fitting.")
    .argument("<FILE>", "the record; - for standard input");
  addOutputFlags(command, "print the same as JSON");
  addReadingFlags(command);
  command
    .action(run)
    .addHelpText(
      "after",
      examples("inspect step.csv", "inspect export.xlsx --sheet Trend --input OP --output PV"),
    );
}

async function run(file: string, flags: ReadingFlags & OutputFlags): Promise<void> {
  const options = readerOptions(flags);
  const read = await concerning({ file }, async () => tableOf(file, await readBytes(file), options));
  const inspection = await concerning({ file }, () => inspectTable(read, options));
  const {
    layout,
    rows,
    columns,
    tags = [],
    sheets = [],
    runs = [],
    joined = [],
    warnings = [],
    problems,
    notes,
  } = inspection;
  if (problems.some(({ code }) => code === "unknown-column" || code === "unknown-run")) process.exitCode = 2;
  if (flags.json) return print(jsonLine({ source: { file, samples: rows }, ...inspection }));
  const sheetRows = sheets.map(({ name, rows, columns }) =>
    [name, counted(rows, "row"), columns.join(", ")].map(printable),
  );
  const identify = commandLine(["identify", ...process.argv.slice(3)]);
  const asked = problems.some(({ code }) => QUESTION_CODES.includes(code));
  printBlocks(
    [`${colors.bold(fileName(file))}: ${counted(rows, "row")}, ${counted(columns.length, "column")}`],
    facts(inspection).flatMap(([name, text]) => wrap(`  ${colors.dim(name.padEnd(10))}`, printable(text))),
    section("Sheets", table([], sheetRows, [1])),
    section("Runs", sizeTable(runs)),
    section("Joined by time", sizeTable(joined)),
    // The columns of a log are only how its series are kept.
    section(
      "Columns",
      tags.length > 0 && (layout.format || joined.length > 0) ? [] : columnTable(columns, inspection),
    ),
    section(joined.length > 0 ? "Series" : "Tags", columnTable(tags, inspection)),
    noteLines(notes),
    warningLines(warnings),
    section(
      colors.yellow("Before it can be fitted"),
      problems.flatMap(({ reason, remedy }) =>
        wrap(`  ${colors.yellow("!")} `, printable(`${reason} ${remedy}`)),
      ),
    ),
    section(
      "Next",
      (problems.length === 0
        ? [identify]
        : asked
          ? commandsFor(questionAbout(read, options), identify)
          : []
      ).map(suggestion),
    ),
  );
}

function sizeTable(tables: TableSummary[]): string[] {
  return table(
    [],
    tables.map(({ name, rows }) => [printable(name), counted(rows, "row")]),
    [1],
  );
}

function columnTable(columns: ColumnSummary[], { roles }: Inspection): string[] {
  if (columns.length === 0) return [];
  const guessed = [roles.time, ...roles.inputs, ...roles.outputs, roles.setpoint].filter(
    (role) => role?.guessed,
  );
  const rows = columns.map(
    ({
      position,
      name,
      unit = "",
      kind,
      missing,
      range,
      clock,
      role = clock
        ? "clock"
        : position === roles.setpoint?.position && name === roles.setpoint.name
          ? "setpoint"
          : "",
    }) => [
      ...[String(position), name, unit, kind, missing ? String(missing) : "", range].map(printable),
      colors.cyan(role) + (role && guessed.some((other) => other?.name === name) ? " (guessed)" : ""),
    ],
  );
  return table(["#", "name", "unit", "kind", "missing", "range", "role"], rows, [0, 4]);
}

function describeLayout({
  container,
  format,
  encoding,
  delimiter,
  decimal,
  headerLine,
  firstLine,
  sheet,
}: Layout): string {
  const lined = container === "xlsx" || (container === "text" && !format);
  return [
    format ?? container,
    encoding,
    sheet !== undefined && `sheet "${sheet}"`,
    delimiter && `separated by ${DELIMITERS[delimiter] ?? JSON.stringify(delimiter)}`,
    decimal && `decimal ${decimal === "," ? "comma" : "point"}`,
    lined && (headerLine ? `names on line ${headerLine}` : "no names"),
    lined && `data from line ${firstLine}`,
  ]
    .filter(Boolean)
    .join(", ");
}

function samplingFacts(sampling: Sampling): [string, string][] {
  const { from, to, start, period, shortest, longest, even, repeated, gaps, gapCount } = sampling;
  const spacing = even
    ? `every ${seconds(period)}`
    : `about every ${seconds(period)} (${seconds(shortest)} to ${seconds(longest)})`;
  const stamp = (time: number): string => `${Number(time.toPrecision(12))} s`;
  const shown = gaps.slice(0, 5).map((gap) => `${seconds(gap.to - gap.from)} at ${stamp(gap.from)}`);
  return [
    ["time", `${seconds(to - from)}, from ${stamp(from)} to ${stamp(to)}${start ? `; 0 s is ${start}` : ""}`],
    ["sampling", spacing + (repeated > 0 ? `, ${counted(repeated, "repeated stamp")}` : "")],
    [
      "gaps",
      gapCount === 0 ? "none" : `${gapCount}: ${shown.join(", ")}${gapCount > shown.length ? ", …" : ""}`,
    ],
  ];
}

function facts({ layout, shape, sampling, tests, skipped }: Inspection): [string, string][] {
  const shapes = { wide: "", paired: "; a stamp beside each signal", long: "; a row per tag and stamp" };
  return [
    ["layout", describeLayout(layout) + shapes[shape]],
    ...(sampling ? samplingFacts(sampling) : []),
    ...tests.map(({ input, kind }): [string, string] => ["test", `${input}: ${kind}`]),
    ...skipped.map(({ reason, count, lines }): [string, string] => [
      "skipped",
      `${counted(count, "line")}: ${reason} (line ${lines.join(", ")}${count > lines.length ? ", …" : ""})`,
    ]),
  ];
}
