import { describe, expect, it } from "vitest";
import { simulate } from "@deadtime/lti";
import { worstCaseError } from "@deadtime/metrics";
import { addNoise, doublet, median, pulse, sampleTimes, standardDeviation } from "@deadtime/signals";
import { fitPulse } from "../src/index.js";

/** A test from $y(0)$ and $y'(0)$, under a disturbance that alone would hold the output at `level`. */
function record(plant, input, time, level, [y, slope = 0]) {
  const output = simulate(plant, time, input, { initialState: [y - level, slope] }).map(
    (value) => value + level,
  );
  return { time, input, output };
}
const monic = ({ numerator, denominator, delay }) => [
  ...[...numerator, ...denominator.slice(1)].map((x) => x / denominator[0]),
  delay,
];
const worst = (values, expected) => Math.max(...expected.map((x, i) => Math.abs(values[i] / x - 1)));

describe("Wang, Liu and Hang's example 1", () => {
  const plant = { numerator: [-0.5, 0.5], denominator: [1, 1.5, 0.5], delay: 1 };
  const time = sampleTimes(20001, 0.001);
  const rectangle = record(plant, pulse(time, { width: 4 }), time, 0.5, [1, -2]);

  it("gives every intermediate figure, and chooses the root 1 over the root 3", () => {
    const { model, outputs } = fitPulse(rectangle, { poles: 2, zeros: 1, delayRange: [0, 2] });
    const { initialTerms, polynomial, roots } = outputs[0].steps;
    expect(worst(initialTerms, [1.2104, 1.8172, 0.25])).toBeLessThan(1e-3);
    expect(worst(polynomial, [0.25, -3, 8.75])).toBeLessThan(1e-4);
    expect(worst(roots, [1, 3])).toBeLessThan(1e-4);
    expect(worst(monic(model), monic(plant))).toBeLessThan(1e-4);
  });

  it("gives the same model from a doublet", () => {
    const longer = sampleTimes(25001, 0.001);
    const data = record(plant, doublet(longer, { width: 10 }), longer, 0.5, [1, -2]);
    for (const options of [{ model: "sopdt-zero", delayRange: [0, 2] }, {}]) {
      expect(worst(monic(fitPulse(data, options).model), monic(plant))).toBeLessThan(1e-4);
    }
  });

  it("finds the order, the delay, the initial state and the disturbance unaided", () => {
    const { model, initialState, disturbance, warnings } = fitPulse(rectangle);
    expect(
      worst([...monic(model), ...initialState, disturbance], [...monic(plant), 1, -2, 0.25]),
    ).toBeLessThan(1e-4);
    expect(warnings).toEqual([]);
  });
});

describe("example 2", () => {
  const plant = { numerator: [1], denominator: [4, 16, 25, 19, 7, 1], delay: 0 };
  const time = sampleTimes(5001, 0.01);
  const data = record(plant, pulse(time, { width: 10 }), time, 0.25, [0.25]);
  const fit = (poles, zeros) =>
    fitPulse(data, { poles, zeros, delayRange: [0, 0.5], estimator: "least-squares" });

  it.each([
    [1, 0, [0.1681, 0.17, 3.215], 25.9],
    [2, 0, [0.1122, 0.591, 0.1132, 1.722], 12.45],
    [3, 2, [0.0224, -0.0359, 0.1097, 1.3223, 0.6476, 0.1095, 0.751], 1.14],
  ])("gives the model with %i poles and %i zeros", (poles, zeros, expected, error) => {
    const { model } = fit(poles, zeros);
    expect(worst(monic(model), expected)).toBeLessThan(0.005);
    expect(worstCaseError(plant, model)).toBeCloseTo(error, 1);
  });

  it("has no real root with four poles, and says that it took the best delay instead", () => {
    const { model, outputs, notes } = fit(4, 3);
    expect(worst(monic(model).slice(4), [2.446, 2.297, 0.9563, 0.1478])).toBeLessThan(0.005);
    expect(outputs[0].steps).toMatchObject({ roots: [], onRoot: false });
    expect(notes.join()).toMatch(/no real root/);
    expect(worstCaseError(plant, model)).toBeLessThan(2.3);
  });

  it("raises the order unaided until it beats the paper's third-order model", () => {
    expect(worstCaseError(plant, fitPulse(data).model)).toBeLessThan(5.1);
  });
});

describe("example 3", () => {
  const plant = { numerator: [0.625], denominator: [1, 3.75, 3.125], delay: 0.1 };
  const time = sampleTimes(12001, 0.001);
  const data = record(plant, pulse(time, { width: 5 }), time, 0.08, [-1, 2]);
  const options = { model: "sopdt", delayRange: [0, 0.3] };

  it("is exact without noise", () => {
    const { model, disturbance } = fitPulse(data, options);
    expect(worst([...monic(model), disturbance], [...monic(plant), 0.25])).toBeLessThan(1e-4);
  });

  const draws = (nsr, estimator) =>
    Array.from({ length: 16 }, (_, seed) =>
      monic(
        fitPulse({ ...data, output: addNoise(data.output, { nsr, seed }) }, { ...options, estimator }).model,
      ),
    );

  it.each([
    [0.03, 0.17, 0.011],
    [0.1, 0.93, 0.044],
    [0.25, 5, 0.21],
  ])("stays within its spread at an NSR of %f", (nsr, ...spreads) => {
    const found = draws(nsr);
    [
      [1, 3.75],
      [3, 0.1],
    ].forEach(([j, truth], i) => {
      const values = found.map((row) => row[j]);
      expect(Math.abs(median(values) - truth)).toBeLessThan(spreads[i]);
      expect(standardDeviation(values)).toBeLessThan(1.5 * spreads[i]);
    });
  });

  it("is less biased by instrumental variables than by least squares", () => {
    const bias = (estimator) => Math.abs(median(draws(0.25, estimator).map((row) => row[1])) - 3.75);
    expect(bias("instrumental-variables")).toBeLessThan(bias("least-squares") / 2);
  });
});
