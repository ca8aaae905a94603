// Parquet has no type for a duration. Arrow, and so pandas and Polars, store a bare integer, and put its unit in a copy of
// their own schema: a FlatBuffers message, laid out by Message.fbs and Schema.fbs of apache/arrow.
import type { FileMetaData } from "hyparquet";
import type { TimeUnit } from "../../experiment-types.js";
import { viewOf } from "../format.js";

const DURATION = 18;
const UNITS: TimeUnit[] = ["s", "ms", "us", "ns"];

/** The unit of each column that is a duration, by its name. It throws if the schema is damaged. */
export function durationUnits({ key_value_metadata: entries, schema }: FileMetaData): Map<string, TimeUnit> {
  const units = new Map<string, TimeUnit>();
  const text = entries?.find(({ key }) => key === "ARROW:schema")?.value;
  if (!text) return units;
  const bytes = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  const view = viewOf(bytes);
  const follow = (at: number): number => at + view.getUint32(at, true);
  /** Where a table keeps one of its fields; 0 if that has its default. */
  function fieldOf(table: number, index: number): number {
    const layout = table - view.getInt32(table, true);
    const offset =
      4 + 2 * index < view.getUint16(layout, true) ? view.getUint16(layout + 4 + 2 * index, true) : 0;
    return offset && table + offset;
  }

  // The message follows its length, and since Arrow 0.15 a marker before that.
  const message = follow(view.getInt32(0, true) === -1 ? 8 : 4);
  const fields = follow(fieldOf(follow(fieldOf(message, 2)), 1));
  for (let k = 0; k < Math.min(view.getUint32(fields, true), schema.length); k++) {
    const field = follow(fields + 4 + 4 * k);
    const [named, kind, type] = [0, 2, 3].map((index) => fieldOf(field, index));
    if (!named || !kind || bytes[kind] !== DURATION) continue;
    const [name, unit] = [follow(named), fieldOf(follow(type), 0)];
    const label = new TextDecoder().decode(bytes.subarray(name + 4, name + 4 + view.getUint32(name, true)));
    units.set(label, unit ? UNITS[view.getUint16(unit, true)] : "ms");
  }
  return units;
}
