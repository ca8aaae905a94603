import { describe, expect, it } from "vitest";
import { multiplyPolynomials } from "@deadtime/linalg";
import { simulate } from "@deadtime/lti";
import { impulseIae, stepIae, worstCaseError } from "@deadtime/metrics";
import { addNoise, mean, pulse, sampleTimes, standardDeviation } from "@deadtime/signals";
import { fitMoments } from "../src/index.js";

const lags = (...times) => times.map((T) => [T, 1]).reduce(multiplyPolynomials);
const ONE = { numerator: [1], denominator: [2, 1], delay: 3 };
const second = (b, delay) => ({ numerator: [1], denominator: [1, b, 1], delay });
const THREE = {
  numerator: lags(15, 15, 4, 2),
  denominator: lags(...[20, 10, 5, 0.5].flatMap((T) => [T, T, T])),
  delay: 0,
};
const FOUR = { numerator: [1], denominator: lags(1, 1, 1, 1, 1, 1, 1, 1), delay: 0 };

const FORMS = {
  FOTD: [{ model: "fopdt" }, (m) => [m.denominator[0], m.delay]],
  SODF: [{ model: "sopdt", maxDelay: 0 }, (m) => m.denominator.slice(0, 2)],
  SOTD: [{ model: "sopdt" }, (m) => [...m.denominator.slice(0, 2), m.delay]],
  SOZDF: [{ model: "sopdt-zero" }, (m) => [m.numerator[0], ...m.denominator.slice(0, 2)]],
};

function record(plant, width, rows, period) {
  const time = sampleTimes(rows, period);
  const input = pulse(time, { width });
  return { time, input, output: simulate(plant, time, input) };
}
const worst = (values, expected) => Math.max(...expected.map((x, i) => Math.abs(values[i] / x - 1)));
const one = record(ONE, 5, 30000, 0.001);

describe("Kim and Jin's examples", () => {
  it("gives example 1's moments", () => {
    const { outputMoments } = fitMoments(one, { integration: "whole" }).outputs[0].responses[0];
    expect(worst(outputMoments, [5, 37.499, 311.635])).toBeLessThan(1e-4);
  });

  it.each([
    ["FOTD", [ONE, 5, 30000, 0.001], [1.9991, 3.0008], [2, 3]],
    ["SODF", [second(4, 0), 4, 20000, 0.002], [1.024, 3.9984], [1, 4]],
    ["SODF", [second(0.4, 0), 1.2, 40000, 0.001], [1.2054, 0.3891], [1, 0.4]],
    ["SODF", [second(0.4, 0), 1.2, 100000, 0.001], [1, 0.4], [1, 0.4]],
    ["SOTD", [second(4, 2), 5, 40000, 0.001], [2.1221, 4.2589, 1.7381], [1, 4, 2]],
    ["SOTD", [second(4, 2), 5, 100000, 0.001], [1, 4, 2], [1, 4, 2]],
  ])(
    "gives the %s of the whole record, and the true plant with the tail (%#)",
    (form, test, whole, truth) => {
      const [options, figures] = FORMS[form];
      const data = record(...test);
      expect(
        worst(figures(fitMoments(data, { ...options, integration: "whole" }).model), whole),
      ).toBeLessThan(0.005);
      expect(worst(figures(fitMoments(data, options).model), truth)).toBeLessThan(0.005);
    },
  );

  it.each([
    [3, "FOTD", [33.2455, 37.2529], 1.18, 0.1, 49.1],
    [3, "SODF", [1932.38, 70.498], 2.5, 0.09, 68.8],
    [3, "SOTD", [695.337, 49.959, 20.539], 0.29, 0.02, 12.04],
    [3, "SOZDF", [-13.591, 974.223, 56.907], 0.98, 0.07, 41.4],
    [4, "FOTD", [2.8284, 5.1716], 1.45, 1.26, 26.9],
    [4, "SODF", [28, 8], 4.61, 1.536, 75.9],
    [4, "SOTD", [6.2315, 4.5236, 3.4764], 0.54, 0.4, 9.42],
    [4, "SOZDF", [-2, 12, 6], 2.23, 1.3, 45.9],
  ])("gives example %i's %s and its errors", (example, form, expected, Es, Ei, EW) => {
    const [plant, data] =
      example === 3 ? [THREE, record(THREE, 80, 4000, 0.1)] : [FOUR, record(FOUR, 8, 4000, 0.01)];
    const [options, figures] = FORMS[form];
    expect(worst(figures(fitMoments(data, options).model), expected)).toBeLessThan(0.005);
    const { model } = fitMoments(data, { ...options, integration: "whole" });
    expect(worst(figures(model), expected)).toBeLessThan(0.005);
    // These two are known to two decimals.
    expect(stepIae(plant, model, data.time).meanPercent).toBeCloseTo(Es, 2);
    expect(impulseIae(plant, model, data.time).meanPercent).toBeCloseTo(Ei, 2);
    expect(worst([worstCaseError(plant, model)], [EW])).toBeLessThan(0.005);
  });

  it.each([
    [THREE, 0.1, { numerator: [1], denominator: lags(20, 15), delay: 35.5 }, 1.7],
    [THREE, 0.1, { numerator: [25.5, 1], denominator: [2642, 73.25, 1], delay: 0 }, 5.75],
    [THREE, 0.1, { numerator: [1], denominator: [44.46, 1], delay: 27.38 }, 2.01],
    [FOUR, 0.01, { numerator: [1], denominator: lags(1.5, 1), delay: 5.5 }, 2.23],
  ])("gives the rival model %# its step error", (plant, period, rival, Es) => {
    expect(worst([stepIae(plant, rival, sampleTimes(4000, period)).meanPercent], [Es])).toBeLessThan(0.005);
  });

  it.each(["whole", "auto"])("keeps example 1 at 20 dB within its spread (%s)", (integration) => {
    const found = Array.from({ length: 25 }, (_, seed) => {
      const output = addNoise(one.output, { snrDecibels: 20, seed });
      const { model } = fitMoments({ ...one, output }, { model: "fopdt", integration, initialOutput: 0 });
      return [model.numerator[0], model.denominator[0], model.delay];
    });
    [
      [1, 0.0011],
      [2, 0.061],
      [3, 0.048],
    ].forEach(([truth, spread], j) => {
      const values = found.map((row) => row[j]);
      expect(Math.abs(mean(values) - truth)).toBeLessThan(spread);
      expect(standardDeviation(values)).toBeLessThan(1.4 * spread);
    });
  });
});
