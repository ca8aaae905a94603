import { simulate } from "@deadtime/lti";
import { expect, test } from "vitest";
import { fitOutputError } from "../src/index.js";
import { lags, scaled } from "./plants.js";
import { add, codes, errorsOff, lag, noise, record, stepAt, time } from "./records.js";

const ramp = (from, rows) => time.map((t) => Math.max(0, Math.min(1, (t - from) / rows)));
const timesOf = (input) =>
  fitOutputError(record(lag(1, 10, 4), input, { size: 0.003 })).outputs[0].moves.map((move) => move.time);

test("a move that is slower than the response is not in the table", () => {
  expect(timesOf(add(stepAt(100), ramp(400, 20)))).toEqual([100]);
});

test("an input that never rests has no moves in the table", () => {
  expect(fitOutputError(record(lag(1, 3, 4), noise(1, 7), { size: 0.003 })).outputs[0].moves ?? []).toEqual(
    [],
  );
});

test("a move's gain is its own while the plant still answers the move before", () => {
  const gains = [1, 1, 2, 1, 1, 2];
  const moves = gains.map((_, i) => scaled(stepAt(100 + 150 * i), i % 2 ? -1 : 1));
  const response = simulate(lags(8, 45), time, add(...moves.map((move, i) => scaled(move, gains[i]))));
  const { outputs } = fitOutputError({ time, input: add(...moves), output: add(response, noise(0.002, 1)) });
  expect(outputs[0].moves).toHaveLength(gains.length);
  outputs[0].moves.forEach(({ gain }, i) => expect(gain.value).toBeCloseTo(gains[i], 1));
});

test("delays that differ by less than a row are alike", () => {
  const moves = [200, 400, 600, 800].map((start, i) => scaled(stepAt(start), i % 2 ? -1 : 1));
  const parts = moves.map((move, i) => simulate(lags(i < 2 ? 0.3 : 1.1, 12), time, move));
  const estimate = fitOutputError({ time, input: add(...moves), output: add(...parts, noise(0.001, 1)) });
  expect(codes(estimate)).not.toContain("inconsistent-moves");
});

test("of several runs, one that holds its input was stepped at its first row only if its output moves", () => {
  const plant = lag(2, 50, 12);
  const held = time.map(() => 1);
  const stepped = { ...record(plant, stepAt(0), { size: 0.02, seed: 2 }), input: held };
  const resting = { time, input: held, output: noise(0.02, 3).map((e) => 12 + e) };
  for (const second of [stepped, resting]) {
    const { model, outputs, warnings } = fitOutputError([record(plant, stepAt(100), { size: 0.02 }), second]);
    expect([outputs[0].start, warnings]).toEqual(["rest", []]);
    expect(errorsOff(model, { gain: 2, timeConstant: 50, delay: 12 })).toBeLessThan(4);
  }
});
