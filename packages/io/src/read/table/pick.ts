import { DeadtimeError } from "@deadtime/core";
import { describeRange } from "../cells/profile.js";
import type { ColumnRef } from "../experiment-types.js";
import type { Column } from "../table-types.js";
import { listOf, quote } from "../text.js";
import { splitUnit } from "../units.js";

function loose(text: string): string {
  return text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_"']+/g, "");
}

/** The columns that a name or position stands for. A closer match hides a looser one. */
export function findColumns<Item extends Column>(columns: readonly Item[], ref: ColumnRef): Item[] {
  const text = String(ref).trim();
  const key = loose(text);
  const bare = loose(splitUnit(text).name);
  const byName: ((column: Column) => boolean)[] = [
    ({ header }) => header === text,
    ({ name }) => name === text,
    ({ name, header, unit }) =>
      [name, header, `${name}(${unit})`, `${name}[${unit}]`].some((form) => loose(form) === key),
    ({ aliases }) => aliases.some((alias) => loose(alias) === key),
  ];
  const byPosition = ({ position }: Column): boolean => /^\d+$/.test(text) && position === Number(text);
  const endsInKey = (name: string): boolean =>
    /\D/.test(key) && [".", "/", "\\", ":"].some((mark) => loose(name).endsWith(mark + key));
  const byPart: ((column: Column) => boolean)[] = [
    ({ name }) => loose(name) === bare,
    ({ header }) => /\D/.test(key) && loose(header.replace(/\s*[([].*$|_[a-zA-Z]{1,4}$/, "")) === key,
    // `PV` for `Plant\TIC101.PV`, and `boiler` for `sensor.boiler`.
    ({ name }) => endsInKey(name),
    ({ aliases }) => aliases.some(endsInKey),
  ];
  for (const test of typeof ref === "number" ? [byPosition] : [...byName, byPosition, ...byPart]) {
    const found = key === "" ? [] : columns.filter(test);
    if (found.length > 0) return found;
  }
  return [];
}

/** What finds a column among others: its name, or its position where the name would not do. */
export function referenceTo({ name, position }: Column, columns: readonly Column[]): ColumnRef {
  const found = findColumns(columns, name);
  return found.length === 1 && found[0].position === position ? name : position;
}

/** Columns for a message: `1 "Time", 2 "T1"`, or with their ranges when they have no names. */
export function listColumns(columns: readonly Column[]): string {
  return listOf(
    columns
      .filter(({ kind, header }) => kind !== "empty" || header !== "")
      .map(
        (column) => `${column.position} ${column.header ? quote(column.name) : `(${describeRange(column)})`}`,
      ),
  );
}

/** The one column that `flag` names. `noun` is what the user knows them as. */
export function pickColumn<Item extends Column>(
  columns: readonly Item[],
  ref: ColumnRef,
  flag: string,
  noun: string = "column",
): Item {
  const found = findColumns(columns, ref);
  if (found.length === 1) return found[0];
  if (found.length > 1) {
    throw new DeadtimeError(
      "duplicate-column",
      `${quote(String(ref))} names more than one ${noun}: ${listColumns(found)}.`,
      `Pass its position to ${flag}.`,
    );
  }
  throw new DeadtimeError(
    "unknown-column",
    `There is no ${noun} ${quote(String(ref))}. The ${noun}s are ${listColumns(columns)}.`,
    `Pass a name or a position to ${flag}.`,
  );
}
