// Tables of formats that store numbers as numbers, so that no cell has to pass through text.
import { dropSentinels } from "../cells/number-column.js";
import { profileOf } from "../cells/profile.js";
import { checkLimit } from "../options.js";
import type { Column, Limits, Table } from "../table-types.js";
import { printable } from "../text.js";
import { describeColumns, type Source } from "./collect.js";

/** A column's values, with whatever else its format states about it. */
export type Content = Pick<Column, "values"> & Partial<Omit<Column, "name" | "header" | "position">>;

/** The table of some columns that are equally long. A header may be empty. */
export function typedTable(
  fields: [header: string, content: Content][],
  source: Source,
  limits: Limits,
): Table {
  const rows = fields[0][1].values.length;
  checkLimit(limits, "rows", rows);
  checkLimit(limits, "columns", fields.length);
  checkLimit(limits, "cells", rows * fields.length);
  const names = fields.map(([header]) => header.slice(0, 300));
  const columns = describeColumns({ names, units: [], others: [] }, fields.length).map((head, c): Column => {
    const { unit, aliases = [], ...content } = fields[c][1];
    return {
      ...head,
      ...(content.kind ? content : { ...content, ...numbers(content.values) }),
      ...(unit && { unit: printable(unit) }),
      aliases: aliases.map(printable),
    };
  });
  // Rows are numbered as in the same table saved as text.
  const firstLine = names.some(Boolean) ? 2 : 1;
  const lines = new Uint32Array(rows);
  for (let k = 0; k < rows; k++) lines[k] = firstLine + k;
  return { layout: { ...source, firstLine }, rows, columns, lines, skipped: [], notes: [] };
}

function numbers(stored: Float64Array): Content {
  const labels: string[] = [];
  const values = dropSentinels(stored, labels);
  return { kind: profileOf({ values }).count > 0 ? "number" : "empty", values, labels };
}

/** Dates that are stored as counts since 1970, of which `perSecond` make a second. */
export function countedDates(counts: ArrayLike<unknown>, perSecond: number, zoned: boolean): Content {
  const values = new Float64Array(counts.length).fill(NaN);
  let [origin, zero] = [NaN, 0n];
  for (let k = 0; k < values.length; k++) {
    const count = counts[k];
    // The calendar ends 8.64e12 s from 1970.
    if (
      (typeof count !== "bigint" && typeof count !== "number") ||
      !(Math.abs(Number(count) / perSecond) < 8e12)
    )
      continue;
    if (Number.isNaN(origin)) {
      origin = 86400 * Math.floor(Number(count) / perSecond / 86400);
      zero = BigInt(Math.round(origin * perSecond));
    }
    // Nanoseconds since 1970 have more digits than a double, so the origin is taken off first.
    values[k] = (typeof count === "bigint" ? Number(count - zero) : count - Number(zero)) / perSecond;
  }
  if (Number.isNaN(origin)) return { kind: "empty", values };
  return { kind: values.some((value) => value % 86400) ? "datetime" : "date", values, origin, zoned };
}
