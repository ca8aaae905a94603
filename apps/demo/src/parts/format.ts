import { formatNumber } from "@deadtime/lti";

/** Text with true minus signs. */
export const withMinus = (text: string): string => text.replaceAll("-", "−");

/** A number for reading. `null` is how the packages write an infinite one. */
export function figure(value: number | null, digits: number = 3): string {
  return value === null || Math.abs(value) === Infinity ? "∞" : withMinus(formatNumber(value, digits));
}

/** A fit, which never rounds up to a perfect one. */
export function percent(fit: number): string {
  return fit < -999
    ? "< −999\u00a0%"
    : `${withMinus(Math.min(fit, fit < 100 ? 99.9 : 100).toFixed(1))}\u00a0%`;
}

/** A count with its noun. */
export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
