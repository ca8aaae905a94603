// What a MATLAB or Octave variable holds, whichever kind of file it came from.
import { checkLimit } from "../../options.js";
import type { Limits } from "../../table-types.js";
import { printable } from "../../text.js";
import type { Matrix } from "../arrays.js";
import { damaged } from "../format.js";

/** The variables of a workspace, or the fields of one element of a struct. */
export type Fields = Map<string, Value>;

/** A variable's content. An object is a struct with its class; `other` is whatever is not read. */
export type Value =
  | ({ kind: "numbers" } & Matrix)
  | { kind: "text"; text: string }
  | { kind: "cell"; items: Value[] }
  | { kind: "struct"; className?: string; items: Fields[] }
  | { kind: "other" };

/** Structs, cells and objects are followed this many levels down. Simulink's logs need about ten. */
export const DEEPEST = 16;

/** Texts serve only as names and units, so no more of one is kept. */
export const LONGEST_TEXT = 300;

/** What is not read. */
export const OTHER: Value = { kind: "other" };

/** An empty array. */
export const EMPTY: Value = { kind: "numbers", shape: [0, 0], values: new Float64Array(0) };

/** An array of numbers, which must fill its shape. */
export function numbersValue(shape: number[], values: Float64Array): Value {
  if (shape.some((size) => !(size >= 0) || size % 1) || shape.reduce((a, b) => a * b, 1) !== values.length)
    throw damaged("MATLAB file");
  return { kind: "numbers", shape, values };
}

/** The text of one row of characters; that of several rows is of no use, and is empty. */
export function textValue(shape: number[], codes: ArrayLike<number>, utf8: boolean): Value {
  const head = Array.from(
    { length: shape[0] === 1 ? Math.min(codes.length, LONGEST_TEXT) : 0 },
    (_, k) => codes[k],
  );
  const text = utf8 ? new TextDecoder().decode(Uint8Array.from(head)) : String.fromCharCode(...head);
  return { kind: "text", text: printable(text).trim() };
}

/** A name that ends at its first zero. */
export function nameIn(bytes: Uint8Array): string {
  return printable(new TextDecoder().decode(bytes.subarray(0, LONGEST_TEXT)).split("\0")[0]);
}

/** Octave's range `base:increment:limit`, whose last value may miss the limit by a rounding error. */
export function rangeValue(
  [base, limit, increment]: ArrayLike<number> & Iterable<number>,
  budget: Budget,
): Value {
  const count = Math.max(0, Math.floor(((limit - base) / increment) * (1 + 4 * Number.EPSILON)) + 1);
  if (!Number.isFinite(count)) return OTHER;
  return numbersValue(
    [1, count],
    budget.numbers(count).map((_, k) => base + k * increment),
  );
}

/** Octave's struct array, which it saves as a cell array for each field. */
export function structOfCells(fields: Fields): Fields[] {
  const items: Fields[] = [];
  for (const [name, cell] of fields)
    if (cell.kind === "cell") cell.items.forEach((item, k) => (items[k] ??= new Map()).set(name, item));
  return items;
}

/** Counts what a file unpacks to, and throws when that passes a limit. */
export class Budget {
  private bytes = 0;
  private cells = 0;
  /** The limits. */
  readonly limits: Limits;

  /** Starts with nothing spent. */
  constructor(limits: Limits) {
    this.limits = limits;
  }

  /** Counts some bytes. */
  spend(bytes: number): void {
    checkLimit(this.limits, "unpackedBytes", (this.bytes += bytes));
  }

  /** Counts one variable, field or cell, which costs about this much memory however short it is. */
  value(): void {
    this.spend(1000);
  }

  /** Counts some numbers. */
  count(cells: number): void {
    checkLimit(this.limits, "cells", (this.cells += cells));
  }

  /** Room for some numbers, which are counted first. */
  numbers(count: number): Float64Array {
    this.count(count);
    return new Float64Array(count);
  }
}
