import type { Samples, TransferFunction } from "@deadtime/core";
import { multiplyPolynomials } from "@deadtime/linalg";
import { formatNumber, simulate } from "@deadtime/lti";
import { mean, pulse, sampleTimes, standardDeviation } from "@deadtime/signals";

/** The product of $(Ts+1)$ over the given time constants. */
export function lags(...times: number[]): number[] {
  return times.map((T) => [T, 1]).reduce(multiplyPolynomials);
}

/** A plant's exact response to a unit rectangle that starts at the first row. */
export function pulseRecord(plant: TransferFunction, width: number, rows: number, period: number): Samples {
  const time = sampleTimes(rows, period);
  const input = pulse(time, { width });
  return { time, input, output: simulate(plant, time, input) };
}

/** Numbers as one table cell. */
export function list(values: number[], digits: number = 4): string {
  return values.map((value) => formatNumber(value, digits)).join(", ");
}

/** The mean and the standard deviation of each figure over seeded draws, as one table cell. */
export function spread(draws: number, figures: (seed: number) => number[]): string {
  const rows = Array.from({ length: draws }, (_, seed) => figures(seed + 1));
  const columns = rows[0].map((_, j) => rows.map((row) => row[j]));
  return columns.map((x) => `${formatNumber(mean(x))} ± ${formatNumber(standardDeviation(x), 2)}`).join(", ");
}
