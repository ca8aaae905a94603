/* eslint-disable no-control-regex -- this file exists to find control codes */
const ESCAPES = /\u001b\][^\u0007\u001b]*(?:\u0007|\u001b\\)|(?:\u001b\[|\u009b)[0-?]*[ -/]*[@-~]/g;
const BREAKS = /[\t\n\v\f\r\u0085\u2028\u2029]+/g;
const HIDDEN = /[\u0000-\u001f\u007f-\u009f\u061c\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]/g;

/**
 * Makes a user's text safe to show on one line of a terminal: escape sequences, control codes and
 * bidirectional overrides are dropped, and line breaks become spaces.
 *
 * @example
 * ```ts
 * import { printable } from "@deadtime/io";
 *
 * console.log(printable("\u001b[31mT1\u001b[0m\n°C")); // T1 °C
 * ```
 */
export function printable(text: string): string {
  return text.replace(ESCAPES, "").replace(BREAKS, " ").replace(HIDDEN, "");
}

/** A user's text in quotes, cut to a length that suits a message. */
export function quote(text: string): string {
  const safe = printable(text.slice(0, 400));
  return `"${safe.length > 60 ? `${safe.slice(0, 59)}…` : safe}"`;
}

/** Joins the first few items with commas, and counts the rest. */
export function listOf(items: readonly (string | number)[], most: number = 30): string {
  const rest = items.length - most;
  return items.slice(0, most).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}

/** A count and its noun: `1 row`, `2 rows`. */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** A number without the noise of binary rounding. */
export function short(value: number, digits: number = 6): string {
  return String(Math.abs(value) >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
}
