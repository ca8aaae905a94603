import { createRandom, DeadtimeError } from "@deadtime/core";
import { expect, test } from "vitest";
import { fitOutputError } from "../src/index.js";
import { binary, codes, errorsOff, lag, record, stepAt, time } from "./records.js";

const first = record(lag(2, 60, 15), stepAt(100), { size: 0.02 });
const second = record({ numerator: [3], denominator: [600, 55, 1], delay: 8 }, binary(30), { size: 0.02 });

test.each([
  [first, "fopdt", { gain: 2 }, { timeConstant: 60, delay: 15 }],
  [first, "fopdt", { delay: 15 }, { gain: 2, timeConstant: 60 }],
  [first, "auto", { "u.timeConstant": 60 }, { gain: 2, delay: 15 }],
  [first, "fopdt", { gain: 2, timeConstant: 60 }, { delay: 15 }],
  [second, "sopdt", { timeConstant2: 15 }, { gain: 3, timeConstant: 40, delay: 8 }],
  [second, "sopdt", { timeConstant: 40 }, { gain: 3, timeConstant2: 15, delay: 8 }],
  [
    second,
    "sopdt",
    { damping: 55 / (2 * Math.sqrt(600)) },
    { gain: 3, naturalFrequency: 1 / Math.sqrt(600) },
  ],
  [second, "tf", { a2: 600 }, { gain: 3, a1: 55, delay: 8 }],
])("a fixed parameter holds and the rest are found (%#)", (data, model, fix, truth) => {
  const found = fitOutputError(data, { model, fix }).model;
  for (const [key, value] of Object.entries(fix)) {
    expect(found.parameters[key.replace("u.", "")]).toEqual({ value, stdError: 0, fixed: true });
  }
  expect(errorsOff(found, truth)).toBeLessThan(4);
});

test("with everything fixed, only the offset is estimated", () => {
  const { model, outputs } = fitOutputError(first, {
    model: "fopdt",
    fix: { gain: 2, timeConstant: 60, delay: 15 },
  });
  expect(model.denominator[0]).toBeCloseTo(60, 9);
  expect(outputs[0].offset).toBeCloseTo(10, 2);
});

test.each([
  [{ bounds: { gain: [0, 1.9] } }, "gain", 1.9],
  [{ bounds: { timeConstant: [70, Infinity] } }, "timeConstant", 70],
  [{ minDelay: 20 }, "delay", 20],
  [{ maxDelay: 10 }, "delay", 10],
])("a bound that the data pushes against holds, with a warning: %j", (options, name, value) => {
  const estimate = fitOutputError(first, { model: "fopdt", ...options });
  expect(estimate.model.parameters[name].value).toBeCloseTo(value, 6);
  expect(codes(estimate)).toContain("on-bound");
});

test("maxDelay 0 gives a delay-free model without a warning about it", () => {
  const estimate = fitOutputError(record(lag(2, 60, 0), stepAt(100), { size: 0.02 }), { maxDelay: 0 });
  expect(estimate.model.delay).toBe(0);
  expect(estimate.warnings).toEqual([]);
});

test("a step at the first row works once the earlier input is given", () => {
  const data = record(lag(2, 60, 15), stepAt(0), { size: 0.02 });
  expect(() => fitOutputError(data)).toThrow(/never moves.*--initial-input/);
  expect(
    errorsOff(fitOutputError(data, { initialInput: 0 }).model, { gain: 2, timeConstant: 60, delay: 15 }),
  ).toBeLessThan(4);
});

test.each([
  { model: "third" },
  { model: "fopdt", poles: 2 },
  { poles: 2, zeros: 3 },
  { poles: 99 },
  { minDelay: 5, maxDelay: 1 },
  { minDelay: 5000 },
  { fix: { delay: -1 } },
  { fix: { timeConstant: 0 } },
  { fix: { colour: 1 } },
  { fix: { "v.gain": 1 } },
  { fix: { gain: NaN } },
  { model: "fopdt", fix: { damping: 1 } },
  { fix: { damping: 1, timeConstant: 3 } },
  { bounds: { gain: [2, 1] } },
  { initialInput: [1, 2] },
  { seeds: [] },
])("%j is refused as wrong use", (options) => {
  expect(() => fitOutputError(first, options)).toThrow(expect.objectContaining({ code: "invalid-option" }));
});

test("an input that moves only in the last rows is refused", () => {
  expect(() => fitOutputError({ ...first, input: stepAt(998) })).toThrow(/no response was recorded/);
});

test("the record is left as it was", () => {
  const output = first.output.map((y, k) => (k === 500 ? 99 : y));
  const data = {
    time: Object.freeze([...time]),
    input: Object.freeze([...first.input]),
    output: Object.freeze([...output]),
  };
  expect(fitOutputError(data).outputs[0].setAside.spikes).toBe(1);
});

test("any short record gives finite numbers or a DeadtimeError", () => {
  const random = createRandom(7);
  const pick = (choices) => choices[Math.floor(random.uniform() * choices.length)];
  const series = (rows) => {
    const at = Math.floor(random.uniform() * rows);
    const makers = [
      () => random.normal(),
      (k) => +(k >= at),
      (k) => +(k === at),
      (k) => k,
      (k) => k % 2,
      (k) => 1.5 ** k,
      () => pick([0, 0, 1, NaN]),
    ];
    const [maker, scale] = [pick(makers), pick([1, 1e-9, 1e12])];
    return Array.from({ length: rows }, (_, k) => scale * maker(k));
  };
  let models = 0;
  for (let i = 0; i < 120; i++) {
    const rows = pick([8, 9, 12, 20, 40, 90]);
    const intervals = pick([[1], [0, 1, 1, 2], [1, 1, 1, 1, 1, 1e6], [1e-6, 1]]);
    let now = 0;
    const data = {
      time: Array.from({ length: rows }, () => (now += pick(intervals))),
      inputs: Array.from({ length: pick([1, 1, 1, 2]) }, (_, j) => ({ name: `u${j}`, values: series(rows) })),
      outputs: [{ name: "y", values: series(rows) }],
    };
    const options = {
      model: pick(["auto", "auto", "fopdt", "sopdt-zero", "foipdt"]),
      start: pick(["auto", "auto", "free"]),
    };
    try {
      JSON.stringify(fitOutputError(data, options), (key, value) => {
        if (typeof value === "number" && !Number.isFinite(value))
          throw new Error(`${key} is ${value} in case ${i}`);
        return value;
      });
      models++;
    } catch (error) {
      if (!(error instanceof DeadtimeError)) throw error;
      expect(
        ["too-few-rows", "constant-input", "constant-output", "invalid-time"],
        `${i}: ${error.message}`,
      ).toContain(error.code);
    }
  }
  expect(models).toBeGreaterThan(50);
});
