import { simulate } from "@deadtime/lti";
import { addNoise, prbs, resample, sampleTimes } from "@deadtime/signals";
import { expect, test } from "vitest";
import { identify } from "../src/index.js";
import { straightLines } from "../src/interpolation.js";

const time = sampleTimes(600, 1);
const input = prbs(time, { start: 40, clockPeriod: 70 });
const clean = simulate({ numerator: [2], denominator: [25, 1], delay: 8 }, time, input);
const noisy = addNoise(clean, { standardDeviation: 0.02, seed: 1 });
const rounded = (values, step) => values.map((value) => step * Math.round(value / step));
const isWarned = (output) =>
  identify({ time, input, output }).warnings.some(({ code }) => code === "interpolated");

/** Keeps the rows that have moved by `band` from the last one kept, and joins them by straight lines. */
function compressed(values, band) {
  const rows = [0];
  values.forEach((value, k) => Math.abs(value - values[rows.at(-1)]) > band && rows.push(k));
  rows.push(values.length - 1);
  return resample(
    rows,
    rows.map((k) => values[k]),
    time,
  );
}

test.each([1e-12, 1e-6, 1e-4])("a compressed and interpolated output is warned of, rounded to %s", (step) => {
  expect(isWarned(rounded(compressed(noisy, 0.4), step).map((value) => value + 150))).toBe(true);
});

test("noise, a coarse or held sensor and a smooth curve are no straight lines", () => {
  const held = noisy.map((_, k) => noisy[k - (k % 10)]);
  const records = [
    noisy,
    clean,
    held,
    ...[1e-4, 1e-2, 0.2].flatMap((step) => [rounded(noisy, step), rounded(clean, step)]),
  ];
  expect(records.map((values) => straightLines(values))).toEqual(records.map(() => 0));
});

test("a ramp and its return are a test, and no interpolation", () => {
  const ramps = time.map((t) => Math.min(t, 600 - t) / 7);
  expect(straightLines(rounded(ramps, 1e-4))).toBe(0);
});

test("a coarse reading that flickers slowly makes no lines", () => {
  expect(straightLines(time.map((t) => Math.floor(t / 40) % 2).map((y, k) => (k === 300 ? y + 50 : y)))).toBe(
    0,
  );
  expect(straightLines(time.map((t) => Math.floor(t / 9) % 5))).toBe(0);
});

test("an integrator with no noise draws no warning for its own lines", () => {
  const moves = prbs(time, { start: 10, clockPeriod: 20 });
  const output = rounded(
    simulate({ numerator: [0.1 / 3], denominator: [1, 0], delay: 8.3 }, time, moves),
    1e-6,
  );
  expect(straightLines(output)).toBeGreaterThan(5);
  expect(identify({ time, input: moves, output }).warnings).toEqual([]);
});
