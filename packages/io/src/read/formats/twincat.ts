// A TwinCAT Scope export. Above the rows, each line repeats a key over every time column, and gives each channel's
// value for it over that channel: `Name;a;Name;b`, or `Name;a;b` where channels share their time.
import { DeadtimeError } from "@deadtime/core";
import { clean } from "../cells/number.js";
import { profileOf } from "../cells/profile.js";
import type { Column, Table } from "../table-types.js";
import { readText } from "../table/read-text.js";
import { delimited } from "../table/split.js";
import { printable, quote } from "../text.js";
import { linesOf, type OpenFile } from "./format.js";

/** Times this large are Windows file times, in ticks of 100 ns, and not milliseconds. */
const FILE_TIME = 1e17;

/** Reads the rows as delimited text, and the names, units and time columns from the lines above them. */
export function read(file: OpenFile): Table[] {
  const head = new Map<string, string[]>();
  let [delimiter, first] = ["", 0];
  for (const [text, line] of linesOf(file)) {
    // The project has a name too, but the channels' comes last.
    const afterName = /^"?Name"?([\t;,: ])/.exec(text)?.[1];
    if (afterName) head.clear();
    delimiter = afterName ?? delimiter;
    // A comment may run over several lines, and one of those may begin with a digit.
    if (delimiter && /^-?\d[\d.,]*[\t;,: ] *(-?\d|true|false|[\t;,:])/i.test(text.replaceAll('"', "")))
      first = line;
    if (first > 0 || line > 3000) break;
    const cells = (delimiter === " " ? splitAtKeys(text) : delimited(delimiter || "\t").split(text)).map(
      clean,
    );
    if (!head.has(cells[0])) head.set(cells[0], cells);
  }
  const names = head.get("Name");
  if (!names || first === 0 || head.has("Starttime of export")) return [];

  if ((file.settings.delimiter ?? delimiter) !== delimiter) {
    throw new DeadtimeError(
      "invalid-option",
      `The file is a TwinCAT Scope export whose cells are parted by ${JSON.stringify(delimiter)}.`,
      "Leave out --delimiter.",
    );
  }
  const source = { ...file.source, format: "TwinCAT Scope" };
  const width = names.findLastIndex((name) => name !== "") + 1;
  const blanks = delimiter === " ";
  const table = readText(blanks ? withTabs(file, first, width) : file.text(), source, {
    ...file.settings,
    delimiter: blanks ? "\t" : delimiter,
    skip: first - 1,
    header: false,
  });
  // Among blanks an empty cell leaves no trace, so the cells after it would pass for other channels'.
  const shifted = blanks && (table.columns.length < width || mayHaveSlipped(table, names));
  if (table.columns.length > width || shifted) {
    throw new DeadtimeError(
      "ragged-rows",
      `The cells of some rows cannot be matched to the ${width} of the line of names.`,
      "Export it again with tabs between the cells.",
    );
  }
  let timeColumn = 1;
  const columns = table.columns.map((column, c): Column => {
    if (names[c] === "Name") {
      timeColumn = c + 1;
      const values =
        profileOf(column).min > FILE_TIME
          ? column.values.map((ticks) => (ticks - table.columns[0].values[0]) / 1e4)
          : column.values;
      return { ...column, name: "time", header: "time", unit: "ms", values };
    }
    const stated = (key: string): string => printable(head.get(key)?.[c] ?? "");
    const [name, unit] = [stated("Name") || column.name, stated("Unit").replace(/^\(None\)$| ?\(.*\)$/, "")];
    const [factor, offset] = [stated("ScaleFactor") || "1", stated("Offset") || "0"];
    if (factor !== "1" || offset !== "0")
      table.notes.push(
        `${quote(name)} is read as written; its ScaleFactor, ${factor}, and Offset, ${offset}, were not applied.`,
      );
    return {
      ...column,
      name,
      header: name,
      aliases: [stated("SymbolName")].filter(Boolean),
      timeColumn,
      ...(unit && { unit }),
    };
  });
  return [{ ...table, columns, layout: { ...table.layout, delimiter } }];
}

/** A line above the rows that blanks have parted. Where its key repeats, all between two keys is one value. */
function splitAtKeys(text: string): string[] {
  const [key, ...words] = text.trim().split(/ +/);
  if (!words.includes(key)) return [key, ...words];
  const cells = [key, ""];
  for (const word of words) {
    if (word === key) cells.push(key, "");
    else cells[cells.length - 1] += ` ${word}`;
  }
  return cells;
}

/** The text with tabs for the blanks in its rows, and with empty cells for the channels that have ended. */
function* withTabs(file: OpenFile, first: number, width: number): Generator<string> {
  let last = 0;
  for (const [text, line] of linesOf(file)) {
    const cells = line < first ? [] : text.trim().split(/ +/);
    yield (
      "\n".repeat(line - last - 1) + cells.join("\t") + "\t".repeat(Math.max(0, width - cells.length)) + "\n"
    );
    last = line;
  }
}

/** Whether, where rows get shorter, the channel that ended may have been one further left: its clock goes on in another column. */
function mayHaveSlipped({ columns }: Table, names: string[]): boolean {
  const clocks = columns.filter((_, c) => names[c] === "Name").map(({ values }) => values);
  return clocks.some((ended, k) => {
    const end = ended.findIndex(Number.isNaN);
    const step = ended[end - 1] - ended[end - 2];
    return clocks.slice(0, k).some((other) => Math.abs(other[end] - ended[end - 1] - step) < step / 2);
  });
}
