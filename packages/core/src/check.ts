import { DeadtimeError } from "./error.js";

/** What {@link checkNumber} accepts besides being finite. */
export interface NumberRule {
  /** The least value allowed. */
  min?: number;
  /** The greatest value allowed. */
  max?: number;
  /** The value must be greater than this. */
  above?: number;
  /** The value must be whole. */
  integer?: boolean;
}

/** Returns `value` if it is a finite number that meets `rule`; else throws `invalid-option`, naming it. */
export function checkNumber(name: string, value: number, rule: NumberRule = {}): number {
  const { min = -Infinity, max = Infinity, above = -Infinity, integer = false } = rule;
  const inRange = value >= min && value <= max && value > above;
  if (Number.isFinite(value) && inRange && (!integer || Number.isInteger(value))) return value;
  const limits = [
    above > -Infinity && ` above ${above}`,
    min > -Infinity && ` of at least ${min}`,
    max < Infinity && ` of at most ${max}`,
  ].filter(Boolean);
  throw new DeadtimeError(
    "invalid-option",
    `${name} is ${typeof value === "string" ? `the text "${value}"` : String(value)}.`,
    `Give a ${integer ? "whole" : "finite"} number${limits.join(" and")}.`,
  );
}

/** Returns `value` if it is one of `choices`; else throws `invalid-option`, listing them. */
export function checkChoice<Choice extends string>(
  name: string,
  value: string,
  choices: readonly Choice[],
): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  throw new DeadtimeError(
    "invalid-option",
    `${name} is "${String(value)}".`,
    `Choose one of: ${choices.join(", ")}.`,
  );
}
