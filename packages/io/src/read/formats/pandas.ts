// pandas' default JSON has an object for each column, whose keys are the index: `{"u": {"0": 30, "1": 35}, "y": …}`.
import { classify } from "../cells/cell.js";
import { isTime, type List } from "../table/lists.js";
import { type Fields, isFields } from "./json-document.js";

/** pandas writes dates as milliseconds since 1970, which have been above this since 1973. */
const EPOCH = 1e11;

/** The columns of a data frame or the values of a series, with the index where it does more than count the rows. */
export function indexedLists(value: Fields): List[] | undefined {
  const columns = isSeries(value) ? [["value", value] as const] : Object.entries(value);
  const series = columns.flatMap(([name, field]) =>
    isFields(field) && isSeries(field) ? { name, field } : [],
  );
  if (series.length === 0 || columns.some(([, field]) => Array.isArray(field))) return undefined;
  const keys = new Set(series.flatMap(({ field }) => Object.keys(field)));
  // Signals that were stored on their own stamps would fill a table mostly with holes; each is then read alone.
  if (series.some(({ field }) => Object.keys(field).length < keys.size)) return undefined;
  const index = [...keys];
  // An object lists its whole-number keys first, whatever their place in the file.
  if (index.every((key) => classify(key) === "number")) index.sort((a, b) => Number(a) - Number(b));
  const lists = series.map(({ name, field }) => ({ name, values: index.map((key) => field[key]) }));
  if (
    lists.some(isTime) ||
    index.every((key, k) => Number(key) === Number(index[0]) + k && Number(key) < EPOCH)
  )
    return lists;
  // Small whole numbers may be row numbers, seconds or the milliseconds of a duration, so they are not called time.
  const timed = index.some((key) => !/^-?\d+$/.test(key) || Number(key) > EPOCH);
  return [{ name: timed ? "time" : "index", values: index }, ...lists];
}

function isSeries(field: Fields): boolean {
  const keys = Object.keys(field);
  return (
    keys.length > 1 &&
    keys.slice(0, 100).every((key) => classify(key) === "number" || classify(key) === "stamp") &&
    keys.every((key) => field[key] === null || typeof field[key] !== "object")
  );
}
