import { DeadtimeError } from "@deadtime/core";
import { checkLimit } from "../options.js";
import type { Limits, Table } from "../table-types.js";
import { type Grid, readGrid, toCell } from "../table/grid.js";
import {
  type Bundle,
  bundlesIn,
  dotted,
  flatten,
  isTime,
  type List,
  type Scope,
  SHORT,
} from "../table/lists.js";
import { listOf, quote } from "../text.js";
import type { OpenFile } from "./format.js";
import { type Fields, isFields, parseJson } from "./json-document.js";
import { indexedLists } from "./pandas.js";

/** Tables are looked for this many levels down. */
const DEEPEST = 8;

/** Reads the tables in a JSON document: lists of rows, lists of records, and objects of columns, at any level. */
export function read(file: OpenFile): Table[] {
  const document = parseJson(file);
  if (document === undefined) return [];
  const { settings, source, notes } = file;
  const found = bundlesIn(scopeOf("", document, settings.limits, 0));
  const grids = [...found.levels.flatMap((level) => tabulate(level, notes)), ...found.tables];
  checkLimit(settings.limits, "columns", grids.length);
  const tables = grids.flatMap((grid) => readGrid(grid, { ...source, container: "json" }, settings) ?? []);
  if (tables.length > 0) return tables;
  const model = isFields(document) && document.format === "deadtime-model";
  throw new DeadtimeError(
    "no-table",
    model ? "The file is a model, not a record." : "The JSON holds no table.",
    'Give columns, as in {"time": [0, 1], "u": [0, 1], "y": [0, 0]}, or a list with one object per row.',
  );
}

/** The lists of one level as columns: one table, or one for each length that has its own time. */
function tabulate(bundles: Bundle<List>[], notes: string[]): Grid[] {
  const timed = bundles.filter(({ lists }) => lists.length > 1 && lists.some(isTime));
  const kept = timed.length > 1 ? timed : bundles.slice(0, 1);
  const others = bundles.filter((bundle) => !kept.includes(bundle)).flatMap(({ lists }) => lists);
  const longest = kept[0].lists[0].values.length;
  const odd = others.find(({ values }) => values.length > longest / 2);
  if (odd && longest > SHORT) {
    throw new DeadtimeError(
      "ragged-rows",
      `The list ${quote(odd.name)} has ${odd.values.length} values where another has ${longest}.`,
      "Give every list one value per sample, with null where it is missing.",
    );
  }
  const names = others.map(({ name }) => quote(name));
  if (names.length > 0 && longest > SHORT)
    notes.push(`Left out ${listOf(names, 5)}, for having another length than the record.`);
  return kept.map(({ name: path, lists }) => ({
    name: dotted(path, kept.length > 1 ? lists.find(isTime)?.name : undefined),
    length: lists[0].values.length + 1,
    row: (k) => lists.map(({ name, values }) => (k === 0 ? name : toCell(values[k - 1]))),
  }));
}

function scopeOf(name: string, value: unknown, limits: Limits, depth: number): Scope<List, Grid> {
  const scope: Scope<List, Grid> = { name, lists: [], scopes: [] };
  if (depth > DEEPEST || typeof value !== "object" || value === null) return scope;
  if (isPlainList(value)) return { ...scope, lists: [{ name: "", values: value }] };
  if (isFields(value) && value.format === "deadtime-model") return scope;
  const grid = Array.isArray(value) ? rowsGrid(value, limits) : splitGrid(value as Fields);
  if (grid) return { ...scope, tables: [grid] };
  const indexed = isFields(value) && indexedLists(value);
  if (indexed) return { ...scope, lists: indexed };
  for (const [key, field] of Object.entries(value)) {
    const own = Array.isArray(value) ? labelOf(field) || String(Number(key) + 1) : key;
    // Lists in a list are signals with no names.
    const lists = listsIn(Array.isArray(value) && Array.isArray(field) ? "" : own, field);
    for (const list of lists) scope.lists.push(list);
    if (lists.length === 0 && typeof field === "object")
      scope.scopes.push(scopeOf(own, field, limits, depth + 1));
  }
  return scope;
}

/** What an item of a list calls itself. */
function labelOf(item: unknown): string {
  if (!isFields(item)) return "";
  const tags = isFields(item.tags) ? Object.values(item.tags) : [];
  return [...tags, item.name ?? item.target ?? item.label ?? item.tag].map(toCell).filter(Boolean).join(".");
}

function isPlainList(value: unknown): value is unknown[] {
  return (
    Array.isArray(value) &&
    value.length > 0 &&
    value.every((item) => item === null || typeof item !== "object")
  );
}

/** The signals that one field stands for: a list, `{ name, unit, values }`, or a list of those. */
function listsIn(key: string, field: unknown): List[] {
  if (isPlainList(field)) return [{ name: key, values: field }];
  const signals = Array.isArray(field) ? field : [field];
  const lists = signals.flatMap((signal): List[] => {
    if (!isFields(signal)) return [];
    const values = signal.values ?? signal.data;
    // A second list as long as the first is the signal's own time.
    if (
      !isPlainList(values) ||
      Object.values(signal).some(
        (other) => other !== values && Array.isArray(other) && other.length === values.length,
      )
    )
      return [];
    const name = toCell(signal.name) || key;
    return [{ name: signal.unit ? `${name} (${toCell(signal.unit)})` : name, values }];
  });
  return lists.length === signals.length ? lists : [];
}

/** The table in `{ columns, data }`, as pandas and databases write it. */
function splitGrid({ columns, index, data, values, rows = data ?? values }: Fields): Grid | undefined {
  if (!Array.isArray(columns) || !Array.isArray(rows) || !rows.every(Array.isArray)) return undefined;
  const lead = (k: number): unknown[] => (Array.isArray(index) ? [k < 0 ? "" : index[k]] : []);
  const names = columns.map((column) => (isFields(column) ? column.name : column));
  return {
    length: rows.length + 1,
    row: (k) => [...lead(k - 1), ...(k === 0 ? names : rows[k - 1])].map(toCell),
  };
}

/** The table that a list is, unless its items are signals or tables themselves. */
function rowsGrid(list: unknown[], limits: Limits): Grid | undefined {
  if (list.length === 0) return undefined;
  if (list.every(Array.isArray)) {
    if (list.every((inner) => inner.every(isFields))) return rowsGrid(list.flat(), limits);
    const sideways = list.length < 8 && list[0].length >= 8 && list.every(isPlainList);
    if (sideways || Array.isArray(list[0][0])) return undefined;
    return { length: list.length, row: (k) => list[k].map(toCell) };
  }
  if (longestList(list.slice(0, 8), 0) > Math.max(8, list.length)) return undefined;
  const names = new Set<string>();
  for (const record of list) {
    for (const key of flatten(record, limits).keys()) names.add(key);
    checkLimit(limits, "columns", names.size);
  }
  const header = [...names];
  const row = (k: number): string[] => {
    if (k === 0) return [...header];
    const fields = flatten(list[k - 1], limits);
    return header.map((name) => toCell(fields.get(name)));
  };
  return { length: list.length + 1, row };
}

/** The length of the longest list at the head of a value. */
function longestList(value: unknown, depth: number): number {
  if (typeof value !== "object" || value === null || depth > DEEPEST) return 0;
  const [inner, own] = Array.isArray(value) ? [value.slice(0, 8), value.length] : [Object.values(value), 0];
  return inner.reduce((most: number, item) => Math.max(most, longestList(item, depth + 1)), own);
}
