import Papa from "papaparse";
import { classify, commonest, isComment, isValue } from "./cell.js";
import type { Settings } from "./options.js";
import { isUnit } from "./units.js";

/** Cuts lines into cells. */
export interface Splitter {
  /** What separates the cells; a space stands for any run of blanks. */
  delimiter: string;
  /** The cells of one line. */
  split(line: string): string[];
  /** Set when a serial monitor's stamp opens each line, and so is the first cell. */
  prefixed?: boolean;
  /** The columns' names, when each value carries its own, as in `temp:23.5`. */
  names?: string[];
}

const PREFIX =
  /^(?:(\d\d:\d\d:\d\d[.:]\d+) ?-?> ?|\[((?:[^\]]{6,16} )?\d\d:\d\d:\d\d[.,:\d]*)\] ?(?![,;\t]))/;
const PAIR =
  /(?<![\p{L}\w])([\p{L}_][\p{L}\w .()[\]%°/]{0,40}?) ?[:=]\s*([+-]?\d+(?:[.,]\d+)?(?:e[+-]?\d+)?(?![\d:])|nan)( ?(?:%|°?\p{L}{1,4})(?=$|[\s,;|])(?!\s*[:=]))?/giu;

/** Splits at a delimiter, minding quotes. */
export function delimited(delimiter: string): Splitter {
  if (delimiter === " ") return { delimiter, split: splitAtBlanks };
  const parser = new Papa.Parser({ delimiter, newline: "\r" });
  const split = (line: string): string[] => {
    if (!line.includes('"')) return line.split(delimiter);
    const { data, errors } = parser.parse(line.replace(/([,;|]) +"/g, '$1"'), 0, false) as Papa.ParseResult<
      string[]
    >;
    return errors.length === 0 && data.length === 1 ? data[0] : line.replaceAll('"', "").split(delimiter);
  };
  return { delimiter, split };
}

/** Splits at runs of blanks, but keeps `12 %`, `3:04:05 PM`, `I/O Timeout` and quoted text whole. */
function splitAtBlanks(line: string): string[] {
  if (!/[^\d\s.,:eE+/-]|[\u00a0\u202f]/.test(line)) return line.trim().split(/\s+/);
  const cells: string[] = [];
  for (const [word, quoted] of line.matchAll(
    /"([^"]*)"|I\/O Timeout|No Data|Bad Input|Comm Fail|[^ \t]+/gi,
  )) {
    const trails = /\d$/.test(cells.at(-1) ?? "") && word !== "-" && (/^[AP]M$/i.test(word) || isUnit(word));
    if (trails && !/\d/.test(word[0])) cells[cells.length - 1] += ` ${word}`;
    else cells.push(quoted ?? word);
  }
  return cells.length > 0 ? cells : [""];
}

/** Finds how a sample of lines is cut into cells: the way that turns the most digits into values. */
export function detectSplitter(sample: readonly string[], settings: Settings): Splitter {
  const lines = sample.filter((line) => /\d/.test(line) && !isComment(line)).slice(-40);
  const most = (test: (line: string) => boolean): boolean => lines.filter(test).length > lines.length / 2;
  if (most((line) => PREFIX.test(line)) && sample.length > 0) {
    const inner = detectPlain(
      sample.map((line) => line.replace(PREFIX, "")),
      settings,
    );
    const split = (line: string): string[] => {
      const match = PREFIX.exec(line);
      return [match?.[1] ?? match?.[2] ?? "", ...inner.split(line.slice(match?.[0].length ?? 0))];
    };
    return { ...inner, split, prefixed: true, names: inner.names && ["", ...inner.names] };
  }
  // A spreadsheet that took each line for one cell saves it in quotes.
  const unwrap = (line: string): string =>
    /^"((?:[^"]|"")*)";*$/.exec(line)?.[1].replaceAll('""', '"') ?? line;
  if (most((line) => line.length < 5000 && unwrap(line) !== line && classify(unwrap(line)) === "text")) {
    const inner = detectPlain(sample.map(unwrap), settings);
    return { ...inner, split: (line) => inner.split(unwrap(line)) };
  }
  return detectPlain(sample, settings);
}

function detectPlain(sample: readonly string[], settings: Settings): Splitter {
  const declared = settings.delimiter ?? /^"?sep=(.)"?$/i.exec(sample[0] ?? "")?.[1];
  if (declared !== undefined && !/[\d"]/.test(declared)) return delimited(declared);
  const lines = sample.filter((line) => /\d/.test(line) && !isComment(line)).slice(-40);
  const labelled = detectLabels(lines);
  if (labelled) return labelled;

  let best: Splitter = { delimiter: "", split: (line) => [line] };
  let bestScore = 0;
  for (const delimiter of ["\t", ";", ",", "|", " "]) {
    if (!lines.some((line) => line.includes(delimiter))) continue;
    if (delimiter === "," && isOneColumn(sample, lines, settings)) continue;
    const splitter = delimited(delimiter);
    const rows = lines.map(splitter.split).filter((cells) => cells.length > 1);
    if (rows.length < lines.length / 3) continue;
    // Blanks also stand inside dates and remarks, so they must win clearly.
    const score = digitsInValues(rows, delimiter) * (delimiter === " " ? 0.8 : 1);
    if (score > bestScore) [best, bestScore] = [splitter, score];
  }
  return best.delimiter === "\t" && padsWithTabs(sample)
    ? { delimiter: " ", split: (line) => line.trim().split(/\t+/) }
    : best;
}

function digitsInValues(rows: string[][], delimiter: string): number {
  let total = 0;
  for (const cells of rows) {
    let [digits, torn] = [0, false];
    for (const cell of cells.slice(0, 64)) {
      const kind = classify(cell);
      if (isValue(kind)) digits += cell.replace(/\D/g, "").length;
      // Two numbers in one cell, as `5 20` from `0,5 20,1`, show that the line was cut in the wrong places.
      const doubled = /\d[ \t;|]+[+-]?\d/.test(cell) && /^[\d\s.,;|eE+-]+$/.test(cell);
      torn ||= doubled && (kind === "text" || (kind === "number" && delimiter === ","));
    }
    total += torn ? digits / 2 : digits;
  }
  return total;
}

/** Whether lines such as `20,5` are one number each. */
function isOneColumn(sample: readonly string[], lines: string[], settings: Settings): boolean {
  if (!lines.every((line) => /^\s*-?\d+(,\d+)?\s*$/.test(line) || !line.includes(","))) return false;
  if (settings.decimal) return settings.decimal === ",";
  const head = sample.filter((line) => /\p{L}/u.test(line));
  if (head.some((line) => line.includes(","))) return false;
  return lines.some((line) => /,0\d/.test(line)) || (head.length > 0 && !rises(lines.map(parseFloat)));
}

function rises(values: number[]): boolean {
  return values.every((value, k) => k === 0 || !(value <= values[k - 1]));
}

/** Whether extra tabs only line the columns up: every line has the same cells, but not in the same places. */
function padsWithTabs(sample: readonly string[]): boolean {
  const lines = sample.filter((line) => line.trim().includes("\t")).map((line) => line.trimEnd());
  const filled = new Set(lines.map((line) => line.trim().split(/\t+/).length));
  const widths = new Set(lines.map((line) => line.split("\t").length));
  const header = lines.find((line) => classify(line.trim().split("\t")[0]) === "text");
  return filled.size === 1 && widths.size > 1 && (header !== undefined || widths.size === 2);
}

/** Recognises lines of `name: value` or `name=value` pairs, after an optional stamp. */
function detectLabels(lines: string[]): Splitter | undefined {
  if (lines.filter((line) => /[^\d\s] ?[:=]|[a-z]\d+ ?=|[a-su-z]\d+:/i.test(line)).length <= lines.length / 2)
    return undefined;
  const pairsOf = (line: string): RegExpExecArray[] => [...line.slice(0, 5000).matchAll(PAIR)];
  const leadOf = (line: string, pairs: RegExpExecArray[]): string =>
    line.slice(0, pairs[0]?.index).replace(/[\s,;|>-]+$/, "");
  const keys = lines.map((line) =>
    pairsOf(line)
      .map((pair) => pair[1])
      .join("\n"),
  );
  const key = commonest(keys);
  if (key === "" || keys.filter((other) => other === key).length < Math.max(3, lines.length / 2))
    return undefined;
  const model = lines[keys.indexOf(key)];
  const lead = leadOf(model, pairsOf(model));
  const stamped = isValue(classify(lead));
  if (!stamped && /\d/.test(lead)) return undefined;
  const names = key.split("\n");
  const split = (line: string): string[] => {
    const pairs = pairsOf(line);
    if (pairs.length === 0) return [line];
    const values = new Map(
      pairs.map(([, name, value, unit = ""]) => [name, value + (isUnit(unit.trim()) ? unit : "")]),
    );
    const cells = names.map((name) => values.get(name) ?? "");
    return stamped ? [leadOf(line, pairs), ...cells] : cells;
  };
  return new Set(names).size === names.length
    ? { delimiter: ",", split, names: stamped ? ["", ...names] : names }
    : undefined;
}
