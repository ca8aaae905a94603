import { describe, expect, it } from "vitest";
import { createRandom } from "@deadtime/core";
import { simulate } from "@deadtime/lti";
import { addNoise, prbs, pulse, sampleTimes, step } from "@deadtime/signals";
import { fitStep } from "../src/index.js";

const METHODS = ["algebraic", "area", "modified-area", "tangent", "bi"];
const PLANT = { numerator: [2], denominator: [10, 1], delay: 4 };

function record({ plant = PLANT, rows = 600, input = (time) => step(time, { start: 10 }), ...options } = {}) {
  const time = sampleTimes(rows, 0.2);
  const u = input(time);
  return { time, input: u, output: simulate(plant, time, u, options) };
}
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const refusal = (pattern) =>
  expect.objectContaining({ code: "not-applicable", message: expect.stringMatching(pattern) });

describe.each(METHODS)("%s", (method) => {
  it.each([
    [0, 0.01],
    [0.005, 0.15],
  ])("recovers plants in any units, sign, origin and stamps at noise %f", (noise, tolerance) => {
    const random = createRandom(3);
    for (let trial = 0; trial < 12; trial++) {
      const [K, T, amplitude] = [0, 1, 2].map(() => 10 ** (8 * random.uniform() - 4));
      const sign = trial % 2 ? -1 : 1;
      const plant = { numerator: [sign * K], denominator: [T, 1], delay: T * (0.4 + random.uniform()) };
      const time = sampleTimes(1500, T / 100).map((t) => t + (T / 100) * 0.8 * random.uniform());
      const input = step(time, {
        start: T,
        amplitude: trial % 3 ? amplitude : -amplitude,
        baseline: 3 * amplitude,
      });
      const output = addNoise(simulate(plant, time, input, { initialInput: 3 * amplitude }), {
        standardDeviation: noise * K * amplitude,
        seed: trial,
      });
      output[700] = NaN;
      const result = fitStep({ time: time.map((t) => t + 1e5 * T), input, output }, { method });
      const { numerator, denominator, delay } = result.model;
      for (const ratio of [numerator[0] / (sign * K), denominator[0] / T, delay / plant.delay]) {
        expect(Math.abs(ratio - 1)).toBeLessThan(tolerance);
      }
      expect(result.warnings).toEqual([]);
      expect(result.stepTime / T - 1e5).toBeCloseTo(1, 1);
    }
  });

  it("keeps the delay within its bounds", () => {
    const plant = { ...PLANT, delay: 1 };
    expect(fitStep(record({ plant }), { method, maxDelay: 0 }).model.delay).toBe(0);
    expect(fitStep(record({ plant }), { method, minDelay: 2 }).model.delay).toBe(2);
  });

  it("refuses an output that is only noise", () => {
    for (let seed = 0; seed < 10; seed++) {
      const output = addNoise(new Float64Array(600), { standardDeviation: 1, seed });
      expect(() => fitStep({ ...record(), output }, { method })).toThrow(refusal(/output-error/));
    }
  });

  it("refuses a ramp", () => {
    const plant = { numerator: [1], denominator: [1, 0], delay: 3 };
    expect(() => fitStep(record({ plant }), { method })).toThrow(refusal(/output-error/));
  });
});

describe("fitStep", () => {
  it("finds the gain of an unsettled step, and warns that it is extrapolated", () => {
    const result = fitStep(record({ rows: 120 }));
    expect(result.model.numerator[0]).toBeCloseTo(2, 2);
    expect(codes(result)).toEqual(["unsettled"]);
    expect(() => fitStep(record({ rows: 120 }), { method: "area" })).toThrow(refusal(/--method algebraic/));
  });

  it("does not take an S-shaped response that is cut early for a settled one", () => {
    const cut = record({ plant: { numerator: [1], denominator: [8000, 1200, 60, 1], delay: 5 }, rows: 580 });
    for (const method of ["algebraic", "bi"]) expect(codes(fitStep(cut, { method }))).toContain("unsettled");
  });

  it("measures the baseline after an earlier transient, and warns of one that has not ended", () => {
    const late = record({ rows: 1200, input: (time) => step(time, { start: 120 }), initialState: [-5] });
    expect(fitStep(late).model.numerator[0]).toBeCloseTo(2, 2);
    expect(fitStep(late).warnings).toEqual([]);
    expect(codes(fitStep(record({ initialState: [-3] })))).toContain("not-at-rest");
  });

  it("warns when a first-order model is visibly wrong", () => {
    const plant = { numerator: [1], denominator: [25, 3, 1], delay: 3 };
    expect(codes(fitStep(record({ plant })))).toContain("poor-fit");
  });

  it("allows for slow noise in the first-order test", () => {
    const random = createRandom(2);
    for (let trial = 0; trial < 10; trial++) {
      let noise = 0;
      const output = record().output.map((y) => y + (noise = 0.8 * noise + 0.02 * random.normal()));
      expect(fitStep({ ...record(), output }).outputs[0].firstOrder.holds).toBe(true);
    }
  });

  it("dates the step half a row earlier under a linear hold", () => {
    expect(fitStep(record({ hold: "linear" }), { hold: "linear" }).model.delay).toBeCloseTo(4, 2);
  });

  it("fits every output", () => {
    const { time, input, output } = record();
    const other = record({ plant: { numerator: [-1], denominator: [5, 1], delay: 0 } }).output;
    const outputs = [
      { name: "a", values: output },
      { name: "b", unit: "K", values: other },
    ];
    const result = fitStep({ time, inputs: [{ name: "valve", values: input }], outputs });
    expect(result.outputs[1]).toMatchObject({ name: "b", unit: "K", channels: [{ input: "valve" }] });
    expect(result.outputs[1].channels[0].denominator[0]).toBeCloseTo(5, 2);
    expect(result.outputs[1].firstOrder).toBeUndefined();
  });

  it("says why it does not apply, and what does", () => {
    expect(() => fitStep(record({ input: (time) => prbs(time, { clockPeriod: 2 }) }))).toThrow(
      refusal(/binary.*output-error/),
    );
    expect(() => fitStep(record({ input: (time) => pulse(time, { start: 5, width: 9 }) }))).toThrow(
      refusal(/pulse.*moments/),
    );
    expect(() => fitStep(record(), { model: "sopdt" })).toThrow(refusal(/only the model fopdt/));
    expect(() => fitStep(record(), { start: "free" })).toThrow(refusal(/at rest/));
    expect(() => fitStep(record({ input: step }))).toThrow(/initialInput/);
  });
});
