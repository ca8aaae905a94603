import fc from "fast-check";
import { expect, test } from "vitest";
import { prepareExperiment } from "../src/index.js";

const time = [10, 12, 14, 16, 18, 20, 22, 24, 26, 28];
const input = [0, 0, 1, 1, 1, 1, 1, 1, 1, 1];
const output = [0, 0, 0, 4, 6, 7, 8, 8, 8, 8];
const record = (changes = {}) => ({ time, input, output, ...changes });

test("plain arrays become signals u and y on a clock that starts at zero", () => {
  expect(prepareExperiment(record())).toEqual({
    time: Float64Array.from(time, (t) => t - 10),
    origin: 10,
    period: 2,
    even: true,
    inputs: [{ name: "u", values: Float64Array.from(input) }],
    outputs: [{ name: "y", values: Float64Array.from(output) }],
  });
});

test("names and units are kept, and every array is a copy", () => {
  const signal = { name: "T1", unit: "°C", values: Float64Array.from(output) };
  const given = { time: Float64Array.from(time), inputs: [signal, signal], outputs: [signal] };
  const prepared = prepareExperiment(given);
  expect(prepared.inputs).toEqual(given.inputs);
  for (const values of [prepared.time, prepared.inputs[1].values, prepared.outputs[0].values])
    values.fill(-1);
  expect([[...given.time], [...signal.values]]).toEqual([time, output]);
});

test("regular stamps are even at any period and origin, despite rounding", () => {
  const periods = fc.double({ min: 1e-4, max: 3600, noNaN: true });
  fc.assert(
    fc.property(periods, fc.constantFrom(0, -50, 1.7e9), (period, origin) => {
      const prepared = prepareExperiment(record({ time: time.map((_, k) => origin + k * period) }));
      expect(prepared.even).toBe(true);
      expect(prepared.period / period).toBeCloseTo(1, 3);
      expect([...prepared.time]).toEqual(time.map((_, k) => k * prepared.period));
    }),
    { seed: 1 },
  );
});

test("uneven stamps are kept, and their period is the median interval without repeats", () => {
  const stamps = [0, 0, 0, 0, 0, 0, 1, 3, 5, 50];
  expect(prepareExperiment(record({ time: stamps }))).toMatchObject({
    time: Float64Array.from(stamps),
    period: 2,
    even: false,
  });
});

test("a missing input holds its last value, and a missing output is NaN", () => {
  const { inputs, outputs } = prepareExperiment(
    record({
      input: [NaN, 2, NaN, 5, null, Infinity, 3, 3, 3, NaN],
      output: [null, Infinity, ...output.slice(2)],
    }),
  );
  expect([...inputs[0].values]).toEqual([2, 2, 2, 5, 5, 5, 3, 3, 3, 3]);
  expect([...outputs[0].values]).toEqual([NaN, NaN, ...output.slice(2)]);
});

test("allowConstant accepts a signal that never moves", () => {
  const { inputs } = prepareExperiment(record({ input: time.map(() => 3) }), { allowConstant: true });
  expect(inputs[0].values).toEqual(new Float64Array(10).fill(3));
});

test.each([
  ["invalid-experiment", "lacks its time", undefined],
  ["invalid-experiment", "lacks its time", { time, input }],
  ["invalid-experiment", "lacks its time", { time, inputs: [], outputs: [null] }],
  ["invalid-experiment", '"y" has 9 values for 10', record({ output: output.slice(1) })],
  ["invalid-experiment", "too extreme", record({ output: output.map((y) => y * 1e200) })],
  ["invalid-experiment", "too extreme", record({ input: input.map((u) => u * 1e-200) })],
  ["too-few-rows", "has 7 rows", record({ time: time.slice(3) })],
  ["too-few-rows", '"y" has 7 numbers', record({ output: output.map((y) => y || NaN) })],
  ["too-few-rows", '"u" has 0 numbers', record({ input: input.map(String) })],
  ["invalid-time", "goes back from 14 to 13 at row 4", record({ time: time.with(3, 13) })],
  ["invalid-time", "is NaN at row 10", record({ time: time.with(9, NaN) })],
  ["invalid-time", "lasts 0 s", record({ time: time.map(() => 5) })],
  ["constant-input", '"u" never moves', record({ input: time.map(() => 1) })],
  ["constant-output", '"y" never moves', record({ output: time.map(() => 1) })],
])("bad record %# gives %s: %s", (code, cause, data) => {
  expect(() => prepareExperiment(data)).toThrow(
    expect.objectContaining({ code, reason: expect.stringContaining(cause) }),
  );
});
