import { createRandom } from "@deadtime/core";
import { multiplyPolynomials } from "@deadtime/linalg";
import { expect } from "vitest";

export const tf = (numerator: number[], denominator: number[], delay = 0) => ({
  numerator,
  denominator,
  delay,
});

/** The product of (Ts + 1) over the time constants. */
export const lags = (...times: number[]) => times.reduce((p, T) => multiplyPolynomials(p, [T, 1]), [1]);

export const grid = (count: number, period: number) =>
  Float64Array.from({ length: count }, (_, k) => k * period);

export function jittered(count: number, period: number, seed = 1) {
  const random = createRandom(seed);
  return grid(count, period).map((t, k) => (k === 0 ? 0 : t + 0.9 * period * random.uniform()));
}

/** Every value is within `tolerance` times the largest expected value. */
export function expectClose(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance = 1e-11) {
  expect(actual.length).toBe(expected.length);
  let [worst, size] = [0, 0];
  for (let k = 0; k < actual.length; k++) {
    worst = Math.max(worst, Math.abs(actual[k] - expected[k]));
    size = Math.max(size, Math.abs(expected[k]));
  }
  expect(worst).toBeLessThanOrEqual(tolerance * size);
}

export const failsWith = (code: string) => expect.objectContaining({ code });
