import { createRandom } from "@deadtime/core";
import { simulate } from "@deadtime/lti";
import { addNoise, standardDeviation } from "@deadtime/signals";
import { expect } from "vitest";

export function expectNear(actual, expected, tolerance) {
  expect(actual.length).toBe(expected.length);
  expected.forEach((value, i) =>
    expect(Math.abs(actual[i] - value), `entry ${i}: ${actual[i]}`).toBeLessThanOrEqual(
      tolerance[i] ?? tolerance,
    ),
  );
}

/** A random 0 or 1, drawn again every `rows` rows. */
export function telegraph(time, rows, seed = 1) {
  const random = createRandom(seed);
  let level = 0;
  return time.map((_, k) => (k % rows === rows - 1 ? (level = Math.round(random.uniform())) : level));
}

/** A test of `model` from rest, with noise as a share of the output's spread. */
export function record(model, time, input, noise = 0, seed = 1) {
  const clean = simulate(model, time, input);
  return {
    time,
    input,
    output: addNoise(clean, { standardDeviation: noise * standardDeviation(clean), seed }),
  };
}

export const codes = (estimate) => estimate.warnings.map(({ code }) => code);
export const failsWith = (code) => expect.objectContaining({ code });
