// The arrays of a MATLAB workspace or a NumPy archive, as tables.
import { profileOf } from "../cells/profile.js";
import { checkLimit } from "../options.js";
import type { Layout, Limits, StatedPeriod, Table } from "../table-types.js";
import { statedSeconds } from "../table/header.js";
import { type Bundle, bundlesIn, dotted, isTime, type List, type Scope, SHORT } from "../table/lists.js";
import { type Content, typedTable } from "../table/typed.js";
import { listOf, printable, quote } from "../text.js";
import type { OpenFile } from "./format.js";

/** A list of numbers, with whatever its file states about it. */
export type Vector = List & Content;

/** One level of a file of arrays. */
export type Level = Scope<Vector>;

/** An array of numbers, with its first index running fastest. */
export interface Matrix {
  shape: number[];
  values: Float64Array;
}

/** A matrix's signals; nothing if it has more than two dimensions. They are `length` long, or else run along its longer side. */
export function columnsOf(
  { shape, values }: Matrix,
  limits: Limits,
  length?: number,
): Float64Array[] | undefined {
  const [rows = 1, width = 1, third] = shape.filter((size) => size !== 1);
  if (third !== undefined) return undefined;
  if (values.length === 0) return [];
  const upright = length === rows || (length !== width && rows >= width);
  checkLimit(limits, "columns", upright ? width : rows);
  if (upright) return Array.from({ length: width }, (_, c) => values.subarray(c * rows, (c + 1) * rows));
  return Array.from({ length: rows }, (_, r) => {
    const row = new Float64Array(width);
    for (let k = 0; k < width; k++) row[k] = values[k * rows + r];
    return row;
  });
}

/** Adds an array's columns to a level: a number as the sample period if it is named so, and others as signals. */
export function addColumns(level: Level, name: string, columns: Float64Array[]): void {
  const [first] = columns;
  if (!first) return;
  if (first.length === 1) {
    const seconds = statedSeconds(name, undefined, first[0]);
    // Periods that disagree say nothing.
    if (seconds)
      level.period = {
        seconds: (level.period?.seconds ?? seconds) === seconds ? seconds : NaN,
        start: 0,
        label: name,
      };
  } else if (columns.length === 1) level.lists.push({ name, values: first });
  // A matrix that opens with its own time is a table by itself. A solver repeats a stamp at each event.
  else if (
    profileOf({ values: first }).falls === 0 &&
    profileOf({ values: first }).rises >= 0.9 * (first.length - 1)
  )
    level.scopes.push({ name, lists: columns.map((values) => ({ name: "", values })), scopes: [] });
  else columns.forEach((values, c) => level.lists.push({ name: `${name}[${c + 1}]`, values }));
}

/** A table for each length of list in each level. */
export function tablesOf(
  root: Level,
  container: Layout["container"],
  { settings, notes }: OpenFile,
): Table[] {
  const isLong = ({ lists }: Bundle<Vector>): boolean => lists[0].values.length > SHORT;
  const all = bundlesIn(root).levels.flat();
  // An input that was logged when it changed may be short, but then it has its own time.
  const anyLong = all.some(isLong);
  const isKept = (bundle: Bundle<Vector>): boolean =>
    !anyLong || isLong(bundle) || (bundle.lists.length > 1 && bundle.lists.some(isClock));
  const kept = all.filter(isKept);
  const lost = all.flatMap((bundle) =>
    isKept(bundle) ? [] : bundle.lists.map(({ name }) => quote(dotted(bundle.name, name))),
  );
  if (lost.length > 0) notes.push(`Left out ${listOf(lost, 5)}, for being too short to be signals.`);
  checkLimit(
    settings.limits,
    "columns",
    kept.reduce((most, { lists }) => Math.max(most, lists.length), kept.length),
  );

  // A period is for lists that have no time anywhere in the file. Settings may keep it in a level of their own.
  const timed = new Set(kept.flatMap(({ lists }) => (lists.some(isClock) ? lists[0].values.length : [])));
  const periods = periodsIn(root);
  const shared = periods.every(({ seconds }) => seconds === periods[0].seconds) ? periods[0] : undefined;
  return kept.map((bundle) => {
    const { lists, period = timed.size === 0 ? shared : undefined } = bundle;
    const hasSiblings = kept.some((other) => other !== bundle && other.name === bundle.name);
    const name = dotted(bundle.name, hasSiblings ? (lists.find(isTime) ?? lists[0]).name : "");
    const fields = lists.map(({ name: path, label, ...content }): [string, Content] => {
      const alone = label && !lists.some((other) => other.values !== content.values && other.label === label);
      return [
        alone ? label : path,
        { ...content, aliases: [...(content.aliases ?? []), dotted(bundle.name, path)] },
      ];
    });
    const own = period && period.seconds > 0 && (lists.some(isTime) || !timed.has(lists[0].values.length));
    return {
      ...typedTable(fields, { container }, settings.limits),
      ...(name && { name: printable(name) }),
      ...(own && lists[0].name !== "" && { period }),
    };
  });
}

/** Whether a list tells the time: by its name and its rise, or as the first column of a matrix. */
function isClock(list: Vector): boolean {
  const { rises, falls } = profileOf(list);
  return list.name === "" || (isTime(list) && rises > 10 * falls);
}

function periodsIn({ period, scopes }: Level): StatedPeriod[] {
  return [...(period ? [period] : []), ...scopes.flatMap(periodsIn)];
}
