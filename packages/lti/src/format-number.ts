import { checkNumber, type Channel, type Parameter } from "@deadtime/core";
import { asymptote } from "./model.js";

/**
 * A number to `digits` significant digits, without trailing zeros. Below 0.0001 and from a million on it
 * takes an exponent, as in `1.5e-7`.
 */
export function formatNumber(value: number, digits: number = 4): string {
  checkNumber("digits", digits, { min: 1, max: 17, integer: true });
  const rounded = Number(value.toPrecision(digits));
  return needsExponent(rounded) ? rounded.toExponential().replace("e+", "e") : String(rounded);
}

function needsExponent(value: number): boolean {
  return value !== 0 && (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e6);
}

function exponentOf(value: number): number {
  return Number(value.toExponential(1).split("e")[1]);
}

/**
 * A value with its standard error to two digits, and the value to the same place: `146.0 ± 3.1`, or
 * `(1.460 ± 0.031)e-7`. The value never gets more than seven digits. Without an error it stands alone.
 *
 * @example
 * ```ts
 * import { formatParameter } from "@deadtime/lti";
 *
 * console.log(formatParameter({ value: 146.013, stdError: 3.08 })); // 146.0 ± 3.1
 * ```
 */
export function formatParameter({ value, stdError, fixed }: Parameter): string {
  if (fixed) return `${formatNumber(value, 7)} (fixed)`;
  if (!stdError || !Number.isFinite(stdError + value)) return formatNumber(value);
  const size = Math.max(Math.abs(value), stdError);
  const place = exponentOf(stdError) - 1;
  if (place < exponentOf(size) - 6) return `${formatNumber(value, 7)} ± ${formatNumber(stdError, 2)}`;
  const shift = needsExponent(size) ? exponentOf(size) : 0;
  const write = (x: number): string =>
    (Math.round(x / 10 ** place) * 10 ** (place - shift) + 0).toFixed(Math.max(0, shift - place));
  const text = `${write(value)} ± ${write(stdError)}`;
  return shift === 0 ? text : `(${text})e${shift}`;
}

function seconds(power: number): string {
  if (power < 2) return power === 1 ? "s" : "";
  return `s${String(power).replace(/\d/g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)])}`;
}

function ratio(above: string[], below: string[]): string {
  const join = (units: string[]): string =>
    units
      .map((unit) => (/[/ ]/.test(unit) && above.length + below.length > 1 ? `(${unit})` : unit))
      .join("·");
  if (below.length === 0) return join(above);
  return `${join(above) || "1"}/${below.length > 1 ? `(${join(below)})` : join(below)}`;
}

/**
 * The unit of one of a channel's parameters, such as `s`, `rad/s` or `°C/(%·s)`; empty if it has none.
 * Where only one signal's unit is known, the other is written `unit`.
 */
export function parameterUnit(channel: Channel, name: string, outputUnit?: string): string {
  if (name === "gain") {
    const { integrators } = asymptote(channel);
    const [output, input] = [outputUnit || "unit", channel.inputUnit || "unit"];
    const [above, below] = output === input ? [[], []] : [[output], [input]];
    return ratio(
      [...above, seconds(-integrators)].filter(Boolean),
      [...below, seconds(integrators)].filter(Boolean),
    );
  }
  if (name === "naturalFrequency") return "rad/s";
  if (name === "stateCoefficient") {
    const power = channel.stateDelay?.polynomial.findLastIndex((value) => value !== 0) ?? 0;
    const length = channel.stateDelay?.polynomial.length ?? 1;
    return `1/${seconds(channel.denominator.length - length + Math.max(0, power))}`;
  }
  if (/^[ab]\d+$/.test(name)) return seconds(Number(name.slice(1)));
  return /delay|timeConstant/i.test(name) ? "s" : "";
}
