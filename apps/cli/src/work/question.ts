import { inspectTable, printable, type ColumnSummary, type Inspection, type Table } from "@deadtime/io";
import type { ReaderOptions } from "../flags/reading.js";
import type { Answer, Offer, Question } from "../system/question.js";

/** The flag that settles each of the reader's problems. */
const SETTLED_BY: Record<string, Answer["needs"][number] | undefined> = {
  "time-required": "--dt",
  "ambiguous-decimal": "--decimal",
  "ambiguous-date": "--date-order",
  "ambiguous-time": "--time-unit",
};

/** No more pairs than this are offered. */
const MOST_PAIRS = 5;

/** What a table leaves open under some options. Each likely pair is tried, to find all the flags that it still needs. */
export function questionAbout(table: Table, options: ReaderOptions): Question {
  const inspection = inspectTable(table, options);
  const { pairs, roles, problems, columns, tags = columns } = inspection;
  const built = options.steps !== undefined || options.pid !== undefined;
  const unsure = problems.some(({ code }) => code === "column-required");
  const open = [
    ...(built || options.inputs ? [] : ["--input" as const]),
    ...(options.outputs ? [] : ["--output" as const]),
  ];
  const signals = tags.flatMap((column) => offerOf(column, tags));
  if (!unsure) return { answers: timeAnswers(inspection, options), signals, open: [] };
  if (open.length === 0) return { answers: [], signals, open };

  const answers = pairs.slice(0, MOST_PAIRS).map(({ input, secondInput, output }): Answer => {
    const inputs = secondInput === undefined ? [input] : [input, secondInput];
    const chosen = {
      inputs: built ? undefined : (options.inputs ?? inputs),
      outputs: options.outputs ?? [output],
    };
    const words = open.flatMap((flag) =>
      (flag === "--input" ? inputs : [output]).flatMap((name) => [flag, name]),
    );
    return { words, needs: needsOf(inspectTable(table, { ...options, ...chosen }), options) };
  });
  // With no signal that could be the input, it has to be built.
  if (answers.length === 0 && open.includes("--input")) {
    const stated = inspectTable(table, { ...options, step: { size: 1 } });
    const words = open.includes("--output") ? ["--output", stated.pairs[0]?.output] : [];
    const needs = [roles.setpoint ? ("--pid" as const) : ("--step" as const), ...needsOf(stated, options)];
    if (stated.pairs.length > 0) answers.push({ words, needs });
  }
  return { answers, signals, open };
}

/** The answers where only the time is open: a sample period, or a column that rises as a clock does, and not by ones. */
function timeAnswers(inspection: Inspection, options: ReaderOptions): Answer[] {
  if (options.dt !== undefined) return [];
  const needs = needsOf(inspection, options);
  const clocks = inspection.columns.filter(
    ({ clock, count, min = 0, max = 0 }) => clock && max - min > 1.5 * count,
  );
  const unit = needs.map((flag) => (flag === "--dt" ? "--time-unit" : flag));
  return [{ words: [], needs }, ...clocks.map(({ name }) => ({ words: ["--time", name], needs: unit }))];
}

function needsOf(
  { problems, tests }: Inspection,
  { initialInput, keepGaps }: ReaderOptions,
): Answer["needs"] {
  // A scan, which keeps a log whole, has no use for the level before it.
  const idle = tests.length === 1 && tests[0].kind === "constant" && initialInput === undefined && !keepGaps;
  return [
    ...new Set(problems.flatMap(({ code }) => SETTLED_BY[code] ?? [])),
    ...(idle ? ["--initial-input" as const] : []),
  ];
}

function offerOf(column: ColumnSummary, all: ColumnSummary[]): Offer[] {
  const { name, position, range, outline } = column;
  const alone = all.filter((other) => other.name === name).length === 1;
  return outline
    ? [{ reference: alone ? name : String(position), label: printable(name), range, outline }]
    : [];
}
