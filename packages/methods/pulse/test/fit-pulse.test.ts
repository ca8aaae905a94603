import { describe, expect, it } from "vitest";
import { createRandom } from "@deadtime/core";
import { simulate } from "@deadtime/lti";
import { addNoise, doublet, prbs, pulse, sampleTimes, step } from "@deadtime/signals";
import { fitPulse } from "../src/index.js";

const PLANT = { numerator: [2], denominator: [10, 1], delay: 4 };
const flat = ({ numerator, denominator, delay }) => [...numerator, ...denominator, delay];
function expectPlant(model, plant, tolerance) {
  expect(flat(model)).toHaveLength(flat(plant).length);
  flat(plant).forEach((x, i) =>
    expect(Math.abs(flat(model)[i] - x)).toBeLessThanOrEqual(tolerance * (Math.abs(x) || 1)),
  );
}
const refusal = (pattern) =>
  expect.objectContaining({ code: "not-applicable", message: expect.stringMatching(pattern) });

function record({
  plant = PLANT,
  rows = 1000,
  input = (time) => pulse(time, { start: 10, width: 15 }),
  ...options
} = {}) {
  const time = sampleTimes(rows, 0.1);
  const u = input(time);
  return { time, input: u, output: simulate(plant, time, u, options) };
}

describe("fitPulse", () => {
  it.each([
    [0, 0.005],
    [0.001, 0.1],
  ])(
    "finds the order, the plant and its start in any units, sign, origin and stamps at noise %f",
    (noise, tolerance) => {
      const random = createRandom(8);
      for (let trial = 0; trial < 9; trial++) {
        const [K, T, amplitude] = [0, 1, 2].map(() => 10 ** (8 * random.uniform() - 4));
        const denominator = [
          [T, 1],
          [0.5 * T * T, 1.5 * T, 1],
          [T * T, T, 1],
        ][trial % 3];
        const plant = { numerator: [trial % 2 ? -K : K], denominator, delay: T * (0.5 + random.uniform()) };
        const time = sampleTimes(2000, T / 100).map((t) => t + (T / 100) * 0.8 * random.uniform());
        const design = { start: T, amplitude: trial % 4 ? amplitude : -amplitude, baseline: 3 * amplitude };
        const input =
          trial < 6 ? pulse(time, { ...design, width: 3 * T }) : doublet(time, { ...design, width: 6 * T });
        const clean = simulate(plant, time, input, {
          initialInput: 3 * amplitude,
          initialState: [0.5 * K * amplitude],
        });
        const output = addNoise(clean, { standardDeviation: noise * K * amplitude, seed: trial });
        output[0] = NaN;
        const result = fitPulse({ time: time.map((t) => t + 1e5 * T), input, output });
        expectPlant(result.model, plant, tolerance);
        expect(result.initialState[0] / clean[0]).toBeCloseTo(1, 1);
        expect(result.warnings).toEqual([]);
      }
    },
  );

  it.each([
    ["a delay longer than the pulse", { ...PLANT, denominator: [4, 1], delay: 33 }],
    ["no delay", { ...PLANT, delay: 0 }],
    ["three poles and a zero", { numerator: [-4, 1], denominator: [60, 47, 12, 1], delay: 2 }],
    ["an integrator", { numerator: [0.3], denominator: [1, 0], delay: 2 }],
    ["an integrator and a lag", { numerator: [0.3], denominator: [5, 1, 0], delay: 2 }],
  ])("recovers a plant with %s unaided", (_, plant) => {
    const { model, warnings, outputs } = fitPulse(record({ plant }));
    expectPlant(model, plant, 0.01);
    expect(warnings).toEqual([]);
    expect(outputs[0].start).toBe("rest");
  });

  it("recovers a plant from a pulse of three rows", () => {
    const plant = { numerator: [2], denominator: [4, 2, 1], delay: 0.02 };
    const { model } = fitPulse(record({ plant, input: (time) => pulse(time, { start: 10, width: 0.3 }) }));
    expectPlant({ ...model, delay: 0 }, { ...plant, delay: 0 }, 0.01);
    expect(model.delay).toBeCloseTo(0.02, 2);
  });

  it("warns when a noisy pulse has few rows", () => {
    const data = record({ input: (time) => pulse(time, { start: 10, width: 0.8 }) });
    const { warnings } = fitPulse({ ...data, output: addNoise(data.output, { snr: 30 }) });
    expect(warnings.map(({ code }) => code)).toContain("short-pulse");
  });

  it("reports an integrator's drift as its disturbance", () => {
    const data = record({ plant: { numerator: [0.3], denominator: [5, 1, 0], delay: 2 } });
    const result = fitPulse(
      { ...data, output: data.output.map((y, k) => y + 7 - 0.1 * data.time[k]) },
      { model: "foipdt" },
    );
    expect(result.disturbance).toBeCloseTo(-0.1 / 5, 4);
    expect(result.initialState).toEqual([expect.closeTo(7, 2), expect.closeTo(-0.1, 3)]);
  });

  it("does not let a free start cover for a wrong order when the plant is seen to rest", () => {
    const plant = { numerator: [1], denominator: [2000, 940, 69, 1], delay: 3 };
    expect(fitPulse(record({ plant }), { model: "fopdt" }).outputs[0].start).toBe("rest");
  });

  it("says so when the response was cut before it returned", () => {
    const { model, warnings } = fitPulse(record({ rows: 400 }));
    expectPlant(model, PLANT, 0.005);
    expect(warnings).toMatchObject([
      { code: "unsettled", message: expect.stringMatching(/cut before it returned/) },
    ]);
  });

  it("keeps the delay within its bounds", () => {
    const data = record({ plant: { ...PLANT, delay: 1 } });
    expect(fitPulse(data, { model: "fopdt", maxDelay: 0 }).model.delay).toBe(0);
    expect(fitPulse(data, { model: "fopdt", minDelay: 1.5 }).model.delay).toBeCloseTo(1.5, 9);
  });

  it("dates the edges half a row earlier under a linear hold", () => {
    expectPlant(fitPulse(record({ hold: "linear" }), { hold: "linear" }).model, PLANT, 0.001);
  });

  it("fits every output", () => {
    const { time, input, output } = record();
    const plant = { numerator: [-1], denominator: [5, 1], delay: 7 };
    const outputs = [
      { name: "a", values: output },
      { name: "b", values: record({ plant }).output },
    ];
    const result = fitPulse({ time, inputs: [{ name: "valve", values: input }], outputs });
    expectPlant(result.model, PLANT, 0.001);
    expectPlant(result.outputs[1].channels[0], plant, 0.001);
  });

  it("says why it does not apply, and what does", () => {
    const given = (input, options) => () => fitPulse(record({ input }), options);
    expect(given((time) => step(time, { start: 10 }))).toThrow(refusal(/single step.*algebraic/));
    expect(given((time) => prbs(time, { clockPeriod: 2 }))).toThrow(refusal(/binary.*output-error/));
    expect(given((time) => pulse(time, { start: 5, width: 20, shape: "triangle" }))).toThrow(
      refusal(/another shape.*moments/),
    );
    expect(given((time) => pulse(time, { start: 5, width: 0.1 }))).toThrow(refusal(/several rows/));
    expect(given(undefined, { poles: 2, zeros: 2 })).toThrow(refusal(/more poles than zeros/));
    const output = addNoise(new Float64Array(1000), { standardDeviation: 1 });
    expect(() => fitPulse({ ...record(), output })).toThrow(refusal(/output-error/));
  });
});
