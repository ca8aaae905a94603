import { describe, expect, it } from "vitest";
import { createRandom } from "@deadtime/core";
import { simulate } from "@deadtime/lti";
import { addNoise, doublet, prbs, pulse, sampleTimes, step } from "@deadtime/signals";
import { advisePulse, fitMoments, pulseMoments, signalMoments } from "../src/index.js";

const SHAPES = ["rectangle", "half-sine", "triangle", "displaced-cosine"];
const lag = (K, T, delay) => ({ numerator: [K], denominator: [T, 1], delay });
const PLANT = lag(2, 10, 4);
const flat = ({ numerator, denominator, delay }) => [...numerator, ...denominator, delay];
const worst = (model, plant) =>
  flat(model).length === flat(plant).length
    ? Math.max(...flat(plant).map((x, i) => Math.abs(flat(model)[i] - x) / (Math.abs(x) || 1)))
    : Infinity;
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const refusal = (pattern) =>
  expect.objectContaining({ code: "not-applicable", message: expect.stringMatching(pattern) });

function record({
  plant = PLANT,
  rows = 800,
  input = (time) => pulse(time, { start: 10, width: 12 }),
  ...options
} = {}) {
  const time = sampleTimes(rows, 0.2);
  const u = input(time);
  return { time, input: u, output: simulate(plant, time, u, options) };
}

describe("pulses", () => {
  it.each(SHAPES)("has analytic moments of a %s that match its integrals", (shape) => {
    const design = { shape, start: 1, width: 3, amplitude: -2 };
    const time = sampleTimes(50001, 1e-4);
    const integrated = signalMoments(time, pulse(time, design), {
      hold: shape === "rectangle" ? "constant" : "linear",
    });
    pulseMoments(design).forEach((moment, k) => expect(moment / integrated[k]).toBeCloseTo(1, 7));
  });

  it.each(SHAPES)("recovers a plant from a %s, recorded or analytic", (shape) => {
    const design = { shape, start: 10, width: 12 };
    const hold = shape === "rectangle" ? "constant" : "linear";
    const data = record({ input: (time) => pulse(time, design), hold });
    expect(worst(fitMoments(data, { hold }).model, PLANT)).toBeLessThan(0.001);
    expect(worst(fitMoments(data, { hold, pulse: design }).model, PLANT)).toBeLessThan(0.001);
  });

  it("advises a tenth of the span, for the time to 50 to 70 %", () => {
    const advice = advisePulse(lag(-3, 2, 3), { inputSpan: 16 });
    expect(advice.amplitude).toBe(1.6);
    expect(advice.minWidth).toBeCloseTo(3 + 2 * Math.LN2, 3);
    expect(advice.maxWidth).toBeCloseTo(3 - 2 * Math.log(0.3), 3);
    expect(() => advisePulse({ numerator: [1], denominator: [1, 0], delay: 0 })).toThrow(refusal(/stable/));
  });
});

describe("fitMoments", () => {
  it.each([
    [0, 0.01],
    [0.002, 0.15],
  ])("finds the form and the plant in any units, sign, origin and stamps at noise %f", (noise, tolerance) => {
    const random = createRandom(5);
    for (let trial = 0; trial < 12; trial++) {
      const [K, T, amplitude] = [0, 1, 2].map(() => 10 ** (8 * random.uniform() - 4));
      const denominator = [
        [T, 1],
        [0.5 * T * T, 1.5 * T, 1],
        [T * T, T, 1],
      ][trial % 3];
      const plant = { numerator: [trial % 2 ? -K : K], denominator, delay: T * (0.5 + random.uniform()) };
      const time = sampleTimes(2500, T / 100).map((t) => t + (T / 100) * 0.8 * random.uniform());
      const input = pulse(time, {
        start: 2 * T,
        width: 2 * T,
        amplitude: trial % 4 ? amplitude : -amplitude,
        baseline: 3 * amplitude,
      });
      const output = addNoise(simulate(plant, time, input, { initialInput: 3 * amplitude }), {
        standardDeviation: noise * K * amplitude,
        seed: trial,
      });
      output[700] = NaN;
      const result = fitMoments({ time: time.map((t) => t + 1e5 * T), input, output });
      expect(worst(result.model, plant)).toBeLessThan(tolerance);
      expect(result.warnings).toEqual([]);
    }
  });

  it("chooses the model with a zero for an inverse response", () => {
    const plant = { numerator: [-6, 1], denominator: [40, 13, 1], delay: 0 };
    expect(worst(fitMoments(record({ plant })).model, plant)).toBeLessThan(0.005);
  });

  it("extrapolates a response that was cut before it returned, and says so", () => {
    const result = fitMoments(record({ rows: 190 }));
    expect(worst(result.model, PLANT)).toBeLessThan(0.005);
    expect(result.warnings).toMatchObject([
      { code: "unsettled", message: expect.stringMatching(/cut before it returned/) },
    ]);
  });

  it("stops before the drift of a long record", () => {
    const data = record({ rows: 6000 });
    const result = fitMoments(
      { ...data, output: data.output.map((y, k) => y + (0.03 * k) / 6000) },
      { model: "fopdt" },
    );
    expect(worst(result.model, PLANT)).toBeLessThan(0.05);
  });

  it("does not take slow noise for a response that has not returned", () => {
    const data = record();
    const output = data.output.map((y, k) => y + 0.06 * Math.sin(k / 7));
    expect(codes(fitMoments({ ...data, output }))).not.toContain("unsettled");
  });

  it("uses the first pulse of a train if the response returns, and else all of them", () => {
    for (const start of [30, 130]) {
      const input = (time) => pulse(time, { start, width: 8 }).map((u, k) => u + Number(k >= 50 && k < 100));
      expect(worst(fitMoments(record({ rows: 1400, input })).model, PLANT)).toBeLessThan(0.005);
    }
  });

  it("keeps the delay within its bounds, and the mean residence time with it", () => {
    expect(worst(fitMoments(record(), { model: "fopdt", maxDelay: 0 }).model, lag(2, 14, 0))).toBeLessThan(
      0.001,
    );
    expect(worst(fitMoments(record(), { poles: 1, minDelay: 5 }).model, lag(2, 9, 5))).toBeLessThan(0.001);
  });

  it("warns of a plant that was not at rest", () => {
    expect(codes(fitMoments(record({ initialState: [1] })))).toContain("not-at-rest");
  });

  it("says why it does not apply, and what does", () => {
    const given = (options, more) => () => fitMoments(record(options), more);
    expect(given({ input: (time) => doublet(time, { start: 5, width: 20 }) })).toThrow(
      refusal(/doublet.*--method pulse/),
    );
    expect(given({ input: (time) => step(time, { start: 10 }) })).toThrow(refusal(/single step.*algebraic/));
    expect(given({ input: (time) => prbs(time, { clockPeriod: 2 }) })).toThrow(
      refusal(/binary.*output-error/),
    );
    expect(given({ plant: { numerator: [1], denominator: [1, 0], delay: 2 } })).toThrow(
      refusal(/does not return/),
    );
    expect(
      given({ plant: { numerator: [1], denominator: [25, 4, 1], delay: 2 } }, { model: "fopdt" }),
    ).toThrow(refusal(/sopdt/));
    expect(given({}, { model: "ipdt" })).toThrow(refusal(/only the models fopdt, sopdt and sopdt-zero/));
    const output = addNoise(new Float64Array(800), { standardDeviation: 1 });
    expect(() => fitMoments({ ...record(), output })).toThrow(refusal(/no response/));
  });
});

describe("several inputs", () => {
  const WOOD_BERRY = [
    [lag(12.8, 16.7, 1), lag(-18.9, 21, 3)],
    [lag(6.6, 10.9, 7), lag(-19.4, 14.4, 3)],
  ];
  function column(starts, length, plants = WOOD_BERRY) {
    const time = sampleTimes(10 * length, 0.1);
    const inputs = starts.map((start, j) => ({
      name: `u${j}`,
      values: pulse(time, { start, width: 15, baseline: 2 }),
    }));
    const outputs = plants.map((row, i) => {
      const [a, b] = row.map((plant, j) => simulate(plant, time, inputs[j].values, { initialInput: 2 }));
      return { name: `y${i}`, values: a.map((y, k) => y + b[k]) };
    });
    return { time, inputs, outputs };
  }

  it.each([
    ["one record", column([5, 250], 500)],
    ["one record that starts with the first pulse", column([0, 250], 500)],
    ["a second pulse that comes before the first response is over", column([105, 5], 300)],
    ["two records", [column([5, 1e3], 200), column([1e3, 5], 200)]],
  ])("recovers the Wood–Berry column from %s", (_, data) => {
    const { outputs, warnings } = fitMoments(data);
    WOOD_BERRY.forEach((row, i) =>
      row.forEach((plant, j) => expect(worst(outputs[i].channels[j], plant)).toBeLessThan(0.01)),
    );
    expect(warnings).toEqual([]);
  });

  it("finds the pairs that do not interact", () => {
    const { outputs } = fitMoments(
      column([5, 150], 300, [
        [PLANT, lag(0, 1, 0)],
        [lag(0, 1, 0), PLANT],
      ]),
    );
    expect(outputs.map(({ channels }) => channels.map(({ structure }) => structure))).toEqual([
      ["fopdt", "none"],
      ["none", "fopdt"],
    ]);
  });

  it("refuses pulses that overlap, and an input that is never pulsed", () => {
    expect(() => fitMoments(column([5, 10], 200))).toThrow(refusal(/same time/));
    expect(() => fitMoments(column([5, 1e3], 200))).toThrow(refusal(/"u1" is never pulsed/));
  });
});
