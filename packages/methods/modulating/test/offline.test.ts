import { createRandom } from "@deadtime/core";
import { simulate } from "@deadtime/lti";
import { addNoise, prbs, sampleTimes } from "@deadtime/signals";
import { describe, expect, it } from "vitest";
import { fitModulating } from "../src/index.js";
import { EXAMPLE_2, runPlant, u2 } from "./paper.js";
import { codes, expectNear, failsWith, record, telegraph } from "./support.js";

const found = (estimate) => [...estimate.coefficients, estimate.model.delay];

describe("example 2", () => {
  const run = runPlant(u2, () => 4, 105, 500);
  it("is simulated as recomputed", () => {
    expectNear(
      [10, 50, 100].map((t) => run.output[500 * t]),
      [6.8315, 25.2194, -31.6032],
      1e-4,
    );
  });
  it.each([
    ["A", [3.585, 3.9236, 3.9964, 4]],
    ["B", [3.5331, 3.9953, 4]],
  ])("takes the known iterates in form %s", (form, iterates) => {
    const estimate = fitModulating(run, { ...EXAMPLE_2, form });
    expectNear(estimate.path.flat().slice(0, iterates.length), iterates, 2e-4);
    expectNear(found(estimate), [-0.35, -1.2, 2, 4], 1e-4);
    expect([estimate.windowCount, estimate.warnings]).toEqual([9, []]);
  });
  it("ends at a false delay from a start outside the basin, and warns", () => {
    const estimate = fitModulating(run, { ...EXAMPLE_2, initialDelay: 6 });
    expect(estimate.model.delay).toBeCloseTo(5.74, 1);
    expect(estimate.warnings).not.toEqual([]);
  });
  it("is refined to the Cramér–Rao bound, initial state included", () => {
    const { time, input, output } = runPlant(u2, () => 4, 105, 500, { lead: 10 });
    const data = { time, input, output: addNoise(output, { standardDeviation: 5 }) };
    const estimate = fitModulating(data, { ...EXAMPLE_2, windowStart: 20, form: "B", refine: true });
    const bound = [0.0000921, 0.000411, 0.0005, 0.000176, 0.0702, 0.0971].map((value) => 5 * value);
    expectNear(
      [...found(estimate), ...estimate.initialState.values],
      [-0.35, -1.2, 2, 4, 20, 0.3],
      bound.map((value) => 3.5 * value),
    );
    expect(estimate.model.parameters.delay.stdError / bound[3]).toBeCloseTo(1, 1);
  });
  it.each([0, 10])("gives a delay of 6.5 from its bound alone, with σ = %d", (standardDeviation) => {
    const late = runPlant(u2, () => 6.5, 105, 100);
    const estimate = fitModulating(
      { ...late, output: addNoise(late.output, { standardDeviation }) },
      { maxDelay: 10 },
    );
    expectNear(found(estimate), [-0.35, -1.2, 2, 6.5], 0.006 + 0.003 * standardDeviation);
    expect([estimate.start, estimate.warnings]).toEqual(["free", []]);
  });
});

const time = sampleTimes(400, 0.5);
const lag = { numerator: [2], denominator: [5, 1], delay: 3.2 };
const bits = telegraph(time, 8);
const test = record(lag, time, bits, 0.02);
const quick = { model: "fopdt" };

describe("records as people make them", () => {
  it.each([1, 2, 3, 4, 5, 6])("finds random plant %d in any units, on uneven stamps with holes", (seed) => {
    const random = createRandom(seed);
    const [T, gain] = [1, -1].map((sign) => sign * 10 ** (6 * random.uniform() - 3));
    const delay = T * (0.2 + 2 * random.uniform());
    const denominator = [
      [T, 1],
      [T * T, 0.8 * T, 1],
      [5 * T, 0],
    ][seed % 3];
    const stamps = time.map((_, k) => ((k + 0.6 * random.uniform()) * T) / 12);
    const input = seed > 3 ? telegraph(stamps, 12, seed) : stamps.map((_, k) => Number(k > 0));
    const { output } = record({ numerator: [gain], denominator, delay }, stamps, input, 0.002, seed);
    const estimate = fitModulating({
      time: stamps.map((t) => t + 1e4 * T),
      input: input.map((u) => u + 40),
      output: output.map((y, k) => (k % 11 === 5 ? NaN : y + 100 * gain)),
    });
    expect(estimate.model.structure).toBe(["fopdt", "sopdt", "ipdt"][seed % 3]);
    expectNear(
      [estimate.model.delay / T, estimate.model.numerator[0] / gain],
      [delay / T, 1 / (denominator.at(-1) || 5 * T)],
      [0.05, 0.02 / (denominator.at(-1) || 5 * T)],
    );
    expect(estimate.warnings).toEqual([]);
  });
  it("does not let a free start mimic an early step", () => {
    const step = record(
      { numerator: [2], denominator: [200, 45, 1], delay: 0 },
      time,
      time.map((t) => Number(t > 0)),
      0.005,
    );
    const { start, model } = fitModulating(step, quick);
    expect(start).toBe("rest");
    expect(model.parameters.gain.value).toBeCloseTo(2, 1);
  });
  it("sees that the output was drifting before a step", () => {
    const input = time.map((t) => Number(t > 20));
    const estimate = fitModulating(
      { time, input, output: simulate(lag, time, input, { initialState: [3] }) },
      quick,
    );
    expectNear([...found(estimate), ...estimate.initialState.values], [-0.2, 0.4, 3.2, 3], 1e-3);
  });
  it("takes a step at the first row from initialInput", () => {
    const step = record(
      lag,
      time,
      time.map(() => 1),
    );
    expectNear(found(fitModulating(step, { ...quick, initialInput: 0 })), [-0.2, 0.4, 3.2], 1e-4);
    expect(() => fitModulating(step)).toThrow(failsWith("constant-input"));
  });
  it("finds a quick plant in a long record", () => {
    const long = sampleTimes(60_000, 0.5);
    expectNear(
      found(fitModulating(record(lag, long, telegraph(long, 8), 0.05), quick)),
      [-0.2, 0.4, 3.2],
      0.005,
    );
  });
  it("fits every output, with or without refinement", () => {
    const outputs = [3.2, 9].map((delay, i) => ({
      name: `y${i}`,
      values: simulate({ ...lag, delay }, time, bits),
    }));
    for (const refine of [true, false]) {
      const estimate = fitModulating(
        { time, inputs: [{ name: "valve", values: bits }], outputs },
        { ...quick, refine },
      );
      expectNear(
        estimate.outputs.map(({ channels }) => channels[0].delay),
        [3.2, 9],
        0.02,
      );
      expect(estimate.model).toBe(estimate.outputs[0].channels[0]);
    }
  });
});

describe("doubts", () => {
  it("reports a delay on its bound, but not one that was fixed", () => {
    expect(codes(fitModulating(test, { ...quick, maxDelay: 2 }))).toContain("on-bound");
    expect(fitModulating(test, { ...quick, minDelay: 3.2, maxDelay: 3.2 })).toMatchObject({
      model: { delay: 3.2 },
      warnings: [],
    });
  });
  it("reports one tone as too little excitation", () => {
    const output = addNoise(
      time.map((t) => Math.sin(t / 2 - 2)),
      { standardDeviation: 0.02 },
    );
    expect(
      codes(fitModulating({ time, input: time.map((t) => Math.sin(t / 2)), output }, { poles: 2 })),
    ).toContain("low-excitation");
  });
  it("reports the delays that a repeating input cannot tell apart, and takes the shortest", () => {
    const long = sampleTimes(600, 0.5);
    const data = record(
      lag,
      long,
      long.map((t) => Number(t % 20 < 7)),
      0.01,
    );
    const estimate = fitModulating(
      { time, input: data.input.slice(200), output: data.output.slice(200) },
      quick,
    );
    expect(codes(estimate)).toEqual(["rival-delay"]);
    expect(estimate.model.delay).toBeCloseTo(3.2, 1);
  });
  it("reports an output that is only noise", () => {
    const output = addNoise(
      time.map(() => 0),
      { standardDeviation: 1 },
    );
    expect(codes(fitModulating({ ...test, output }, quick))).toContain("low-excitation");
  });
  it("finds an unstable plant held by a controller, and says that it is unstable", () => {
    const fine = sampleTimes(1500, 0.1);
    const setpoint = telegraph(fine, 50);
    const [input, output] = [fine.slice(), fine.slice()];
    for (let k = 0, x = 0; k < fine.length; k++) {
      [output[k], input[k]] = [x, 0.6 * (setpoint[k] - x)];
      x += (Math.expm1(0.02) / 0.2) * (0.2 * x + (input[k - 5] ?? 0));
    }
    const estimate = fitModulating({ time: fine, input, output }, quick);
    expectNear(found(estimate), [0.2, 1, 0.5], 0.005);
    expect(codes(estimate)).toEqual(["unstable"]);
  });
  it("refuses what it cannot give, and names a method that can", () => {
    const two = {
      time,
      inputs: ["p", "q"].map((name) => ({ name, values: bits })),
      outputs: [{ name: "y", values: test.output }],
    };
    for (const [data, options] of [
      [two],
      [test, { model: "sopdt-zero" }],
      [test, { zeros: 1 }],
      [test, { poles: 7 }],
    ]) {
      expect(() => fitModulating(data, options)).toThrow(
        expect.objectContaining({ code: "not-applicable", remedy: expect.stringContaining("--method") }),
      );
    }
    for (const options of [
      { window: 0 },
      { minDelay: 2, maxDelay: 1 },
      { form: "B", poles: 3 },
      { model: "fopdt", poles: 2 },
    ]) {
      expect(() => fitModulating(test, options)).toThrow(failsWith("invalid-option"));
    }
    expect(() => fitModulating(test, { window: 1e4 })).toThrow(failsWith("low-excitation"));
  });
});

it.each([6, 8, 9])("a slow misfit does not overrule first rows that show rest (seed %i)", (seed) => {
  // A heater with a second, slow path to its sensor, which one lag cannot follow.
  const time = sampleTimes(2400, 0.1);
  const input = prbs(time, { start: 5, clockPeriod: 12, seed }).map((u, k) => (time[k] < 5 ? 0 : 2 + u));
  const heater = { numerator: [2 * 150 + 2 * 15, 4], denominator: [150 * 15, 165, 1], delay: 2.5 };
  const output = addNoise(simulate(heater, time, input), { standardDeviation: 0.03, seed });
  expect(fitModulating({ time, input, output }, { model: "fopdt" }).start).toBe("rest");
});
