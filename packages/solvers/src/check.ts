import { DeadtimeError } from "@deadtime/core";

/** Throws `invalid-option` unless `list` is absent or has `length` entries. */
export function checkLength(name: string, list: ArrayLike<unknown> | undefined, length: number): void {
  if (list === undefined || list.length === length) return;
  throw new DeadtimeError("invalid-option", `${name} has ${list.length} entries.`, `Give ${length}.`);
}

/** Throws `invalid-option` unless `values` are `length` finite numbers. */
export function checkVector(name: string, values: ArrayLike<number>, length: number): void {
  checkLength(name, values, length);
  for (let k = 0; k < length; k++) {
    if (Number.isFinite(values[k])) continue;
    throw new DeadtimeError("invalid-option", `${name}[${k}] is ${values[k]}.`, "Give finite numbers only.");
  }
}
