import { checkNumber } from "@deadtime/core";
import type { Schedule } from "./types.js";

/**
 * Goes from `first` to `last` by the same factor at each iteration.
 *
 * @example
 * ```ts
 * import { geometricSchedule } from "@deadtime/sas";
 *
 * console.log(geometricSchedule(4, 1)(0.5, 0)); // 2
 * ```
 */
export function geometricSchedule(first: number, last: number): Schedule {
  checkNumber("first", first, { above: 0 });
  checkNumber("last", last, { above: 0 });
  return (fraction) => first * (last / first) ** fraction;
}

/** Goes from `first` to `last` by the same amount at each iteration. */
export function linearSchedule(first: number, last: number): Schedule {
  checkNumber("first", first, { min: 0 });
  checkNumber("last", last, { min: 0 });
  return (fraction) => first + (last - first) * fraction;
}

/** $\beta = \beta_0 |f(x)|$, the rule of Yang et al. (2005): the better the fit, the less it is disturbed. */
export function proportionalSchedule(factor: number): Schedule {
  checkNumber("factor", factor, { min: 0 });
  return (_, value) => factor * Math.abs(value);
}

/** An option as a schedule whose every number is checked. */
export function toSchedule(name: string, option: number | Schedule): Schedule {
  const rule = { min: 0 };
  if (typeof option === "function")
    return (fraction, value) => checkNumber(name, option(fraction, value), rule);
  checkNumber(name, option, rule);
  return () => option;
}
