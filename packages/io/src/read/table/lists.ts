// Nested documents, such as JSON objects and MATLAB workspaces, hold lists at any level. This finds which belong together.
import { timeNameRank } from "../names.js";
import { checkLimit } from "../options.js";
import type { Limits, StatedPeriod } from "../table-types.js";

/** One signal. */
export interface List {
  /** Its name; empty if it has none. */
  name: string;
  /** Its values. */
  values: ArrayLike<unknown>;
  /** What the document itself calls the signal, where `name` only says where it stands. */
  label?: string;
}

/** One level of a nested document. */
export interface Scope<Item extends List, Whole = never> {
  /** Its name in the level above. */
  name: string;
  /** The signals in it. */
  lists: Item[];
  /** The levels within it. */
  scopes: Scope<Item, Whole>[];
  /** The tables in it that are complete as they stand. */
  tables?: (Whole & { name?: string })[];
  /** The sample period that it states for itself and the levels within it. */
  period?: StatedPeriod;
}

/** Lists of one level and one length. */
export interface Bundle<Item extends List> {
  /** The path to their level. */
  name: string;
  lists: Item[];
  period?: StatedPeriod;
}

/** Lists this short are settings, and not signals. */
export const SHORT = 8;

/** Whether a list is named like time. */
export function isTime({ name, label }: List): boolean {
  return timeNameRank(label ?? name) > 0;
}

/** A path through the levels. */
export function dotted(...names: (string | undefined)[]): string {
  return names.filter(Boolean).join(".");
}

interface Found<Item extends List, Whole> {
  /** For each level that has its own record, its lists by length, the longest first. */
  levels: Bundle<Item>[][];
  tables: (Whole & { name?: string })[];
}

/** The bundles and the tables in a nested document, each named by its path. */
export function bundlesIn<Item extends List, Whole>(scope: Scope<Item, Whole>): Found<Item, Whole> {
  const { lists, levels, tables } = collect(scope, [], undefined);
  return { levels: [byLength(lists, scope.period), ...levels].filter(({ length }) => length > 0), tables };
}

/**
 * A scope's own lists, with those of the inner scopes that have no time of their own; and the records within it.
 * `outer` holds the lengths of the time lists in the levels above.
 */
function collect<Item extends List, Whole>(
  scope: Scope<Item, Whole>,
  outer: number[],
  inherited: StatedPeriod | undefined,
): Found<Item, Whole> & { lists: Item[] } {
  const [lists, tables] = [[...scope.lists], [...(scope.tables ?? [])]];
  const levels: Bundle<Item>[][] = [];
  const timed = [...outer, ...lists.filter(isTime).map(({ values }) => values.length)];
  const period = scope.period ?? inherited;
  for (const child of scope.scopes) {
    const inner = collect(child, timed, period);
    const signals = inner.lists.filter(({ values }) => values.length > SHORT);
    const belongs =
      !inner.lists.some(isTime) &&
      ((inner.lists.length === 1 && !child.period) ||
        signals.every(({ values }) => timed.includes(values.length))) &&
      (signals.length > 0 || inner.lists.length === 1 || timed.length > 0);
    for (const [k, list] of belongs ? inner.lists.entries() : [])
      lists.push({ ...list, name: list.name ? dotted(child.name, list.name) : `${child.name}[${k + 1}]` });
    const named = <Part extends { name?: string }>(part: Part): Part => ({
      ...part,
      name: dotted(child.name, part.name),
    });
    for (const level of [
      ...(belongs ? [] : [byLength(inner.lists, child.period ?? period)]),
      ...inner.levels,
    ])
      levels.push(level.map(named));
    for (const table of inner.tables) tables.push(named(table));
  }
  return { lists, levels, tables };
}

function byLength<Item extends List>(lists: Item[], period: StatedPeriod | undefined): Bundle<Item>[] {
  const groups = new Map<number, Item[]>();
  for (const list of lists) {
    const group = groups.get(list.values.length);
    if (group) group.push(list);
    else groups.set(list.values.length, [list]);
  }
  return [...groups].sort(([a], [b]) => b - a).map(([, group]) => ({ name: "", lists: group, period }));
}

/** A record's fields, with those within it named `outer.inner` and `list[0]`. */
export function flatten(record: unknown, limits: Limits): Map<string, unknown> {
  const fields = new Map<string, unknown>();
  function visit(value: unknown, path: string, depth: number): void {
    if (typeof value !== "object" || value === null || depth > 6)
      checkLimit(limits, "columns", fields.set(path, value).size);
    else if (Array.isArray(value)) value.forEach((item, k) => visit(item, `${path}[${k}]`, depth + 1));
    else
      for (const [key, item] of Object.entries(value))
        visit(item, depth === 0 ? key : `${path}.${key}`, depth + 1);
  }
  if (typeof record === "object" && record !== null) visit(record, "", 0);
  return fields;
}
