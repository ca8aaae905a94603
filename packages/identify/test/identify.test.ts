import { simulate } from "@deadtime/lti";
import { addNoise, prbs, pulse, sampleTimes, step } from "@deadtime/signals";
import { describe, expect, test } from "vitest";
import { compare, identify, methodNames, predict, validate } from "../src/index.js";

const plant = { numerator: [2], denominator: [20, 1], delay: 6.5 };
const time = sampleTimes(1200, 0.25).map((t) => t + 1000);

function record(input, model = plant, seed = 1) {
  const clean = simulate(model, time, input, { initialInput: input[0] });
  return { time, input, output: addNoise(clean, { standardDeviation: 0.01, seed }) };
}

const stepTest = record(step(time, { start: 1030, baseline: 5 }));
const pulseTest = record(pulse(time, { start: 1030, width: 40, baseline: 5 }));
const binaryTest = record(prbs(time, { start: 1020, clockPeriod: 10 }));
const channelOf = (document) => document.outputs[0].channels[0];

test("the document is plain JSON in the stated format", () => {
  const document = identify(stepTest);
  expect(JSON.parse(JSON.stringify(document))).toEqual(document);
  expect(document).toMatchObject({
    format: "deadtime-model",
    version: 1,
    method: "output-error",
    warnings: [],
  });
  expect(document.source).toEqual({ samples: 1200, duration: 299.75, period: 0.25, hold: "constant" });
  expect(Object.keys(channelOf(document).parameters)).toEqual(["gain", "timeConstant", "delay"]);
});

test("the fit is that of the free run", () => {
  const document = identify(binaryTest);
  const [{ offset, initialInputs, fit }] = document.outputs;
  const run = simulate(
    channelOf(document),
    time,
    binaryTest.input.map((u) => u - initialInputs[0]),
  );
  const mean = binaryTest.output.reduce((sum, y) => sum + y) / time.length;
  const error = Math.hypot(...binaryTest.output.map((y, k) => y - offset - run[k]));
  expect(fit).toBeCloseTo(100 * (1 - error / Math.hypot(...binaryTest.output.map((y) => y - mean))), 5);
  expect(predict(document, binaryTest).outputs[0].fit).toBeCloseTo(fit, 5);
});

describe.each(methodNames)("the method %s", (method) => {
  const data = ["moments", "pulse"].includes(method)
    ? pulseTest
    : /sep|modul/.test(method)
      ? binaryTest
      : stepTest;
  const options = { method, model: "fopdt", ...(method.startsWith("sep") && { maxDelay: 12 }) };

  test("gives its own estimate, with a fit", () => {
    const document = identify(data, options);
    expect(document.method).toBe(method);
    expect(Math.abs(channelOf(document).parameters.gain.value / 2 - 1)).toBeLessThan(0.05);
    expect(document.outputs[0].fit).toBeGreaterThan(90);
  });

  test("is polished to the output-error optimum", () => {
    const { value, stdError } = channelOf(identify(data, { model: "fopdt" })).parameters.delay;
    expect(Math.abs(channelOf(identify(data, { ...options, refine: true })).delay - value)).toBeLessThan(
      0.5 * stdError,
    );
  });
});

test("the window is on the record's own clock", () => {
  const spoiled = { ...stepTest, output: stepTest.output.map((y, k) => (time[k] > 1200 ? y + 5 : y)) };
  const document = identify(spoiled, { from: 1010, to: 1200 });
  expect(document.source.samples).toBe(761);
  expect(channelOf(document).parameters.gain.value).toBeCloseTo(2, 1);
});

test.each([
  { from: 5000 },
  { from: 1100, to: 1050 },
  { method: "magic" },
  { method: "area", fix: { gain: 1 } },
  { method: "area", stateDelay: true },
])("%j is refused as wrong use", (options) =>
  expect(() => identify(stepTest, options)).toThrow(expect.objectContaining({ code: "invalid-option" })),
);

test("compare ranks what applies and gives a reason for the rest", () => {
  const { results, skipped } = compare(binaryTest);
  expect([...results, ...skipped].map(({ method }) => method).sort()).toEqual([...methodNames].sort());
  expect(results.map(({ fit }) => fit)).toEqual(results.map(({ fit }) => fit).sort((a, b) => b - a));
  expect(skipped.map(({ method }) => method)).toEqual(
    expect.arrayContaining(["moments", "algebraic", "tangent"]),
  );
  expect(() => compare({ ...stepTest, input: time.map(() => 1) })).toThrow(/never moves/);
});

test("a model is confirmed by another test of its plant, and refuted by another plant", () => {
  const document = identify(stepTest);
  expect(validate(document, binaryTest).warnings).toEqual([]);
  const changed = validate(document, record(stepTest.input, { ...plant, numerator: [3] }));
  expect(changed.warnings.map(({ code }) => code)).toEqual(["mismatch"]);
  // A third of the response is missed.
  expect(changed.outputs[0].fit).toBeCloseTo(200 / 3, 0);
});

test("predict does not take another record of the same length for the model's own", () => {
  expect(predict(identify(stepTest), binaryTest).outputs[0].fit).toBeGreaterThan(97);
});

const codes = (document) => document.warnings.map(({ code }) => code);

test("a move hidden in a hole of the input is warned of, and other holes are not", () => {
  const holed = (hide) => ({ ...stepTest, input: stepTest.input.map((u, k) => (hide(time[k]) ? NaN : u)) });
  expect(codes(identify(holed((t) => t > 1029 && t < 1035)))).toEqual(["input-gap"]);
  expect(codes(identify(holed((t) => t > 1100 && t < 1150)))).toEqual([]);
  // Logged only on change.
  expect(codes(identify(holed((t) => t !== 1000 && t !== 1030)))).toEqual([]);
});

test.each([stepTest, pulseTest, binaryTest])("swapped columns are pointed out (%#)", ({ input, output }) => {
  expect(codes(identify({ time, input: output, output: input }, { model: "fopdt" }))).toContain(
    "swapped-columns",
  );
});

test("a closed-form method that is held at a limit of the delay says so", () => {
  expect(codes(identify(stepTest, { method: "area", maxDelay: 2 }))).toContain("on-bound");
});
