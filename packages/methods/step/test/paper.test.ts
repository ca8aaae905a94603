import { describe, expect, it } from "vitest";
import { stepResponse } from "@deadtime/lti";
import { meanSquaredError, worstCaseError } from "@deadtime/metrics";
import { addNoise, mean, sampleTimes, standardDeviation } from "@deadtime/signals";
import { fitStep } from "../src/index.js";

const PLANTS = [
  [{ numerator: [1], denominator: [1, 1], delay: 1 }, 10],
  [{ numerator: [1], denominator: [20, 12, 1], delay: 4 }, 80],
  [{ numerator: [-1, 1], denominator: [1, 5, 10, 10, 5, 1], delay: 0 }, 30],
  [{ numerator: [1], denominator: [1, 8, 28, 56, 70, 56, 28, 8, 1], delay: 0 }, 30],
];
const records = PLANTS.map(([plant, length]) => {
  const time = sampleTimes(10000, length / 10000);
  return { time, input: time.map(() => 1), output: stepResponse(plant, time) };
});
const fit = (record, options) => fitStep(record, { initialInput: 0, ...options });
const figures = ({ model }) => [model.numerator[0], model.denominator[0], model.delay];
const worst = (values, expected) => Math.max(...expected.map((x, i) => Math.abs(values[i] / x - 1)));

describe("Fedele's examples without noise", () => {
  it.each([
    ["algebraic", 0, [1, 1, 1]],
    ["algebraic", 1, [1.0015, 10.4491, 5.6476]],
    ["algebraic", 2, [1.001, 2.1, 3.9234]],
    ["algebraic", 3, [1.0108, 3.4897, 4.7475]],
    ["area", 0, [0.9999, 0.9982, 1.0007]],
    ["area", 1, [0.9994, 10.1586, 5.795]],
    ["area", 2, [1, 2.1831, 3.8169]],
    ["area", 3, [1, 3.0355, 4.9645]],
    ["modified-area", 0, [1, 1, 1]],
    ["modified-area", 1, [1.0015, 10.38, 5.717]],
    ["modified-area", 2, [1.001, 2.218, 3.805]],
    ["modified-area", 3, [1.0108, 3.363, 4.875]],
    ["bi", 0, [1, 1, 1]],
    ["bi", 1, [1.0008, 10.33, 5.75]],
    ["bi", 2, [1.0013, 2.38, 3.7]],
    ["bi", 3, [1.012, 3.4, 4.84]],
  ])("%s gives plant %i's figures within half a percent", (method, i, expected) => {
    const found = figures(fit(records[i], { method, estimator: "least-squares" }));
    // Bi's gains are the paper's, whose first sample is not stated.
    expect(Math.abs(found[0] / expected[0] - 1)).toBeLessThan(method === "bi" ? 0.01 : 0.005);
    expect(worst(found.slice(1), expected.slice(1))).toBeLessThan(0.005);
  });

  it("draws the tangent of 1/(s+1)⁸ through its inflection at t = 7", () => {
    const slope = (7 ** 7 * Math.exp(-7)) / 5040;
    const level =
      1 - Math.exp(-7) * [1, 1, 2, 6, 24, 120, 720, 5040].reduce((sum, f, k) => sum + 7 ** k / f, 0);
    const [, T, L] = figures(fit(records[3], { method: "tangent" }));
    expect(L).toBeCloseTo(7 - level / slope, 3);
    expect(stepResponse(PLANTS[3][0], [T + L])[0]).toBeCloseTo(1 - Math.exp(-1), 4);
  });

  it.each([
    [0, 0],
    [1, 0.243],
    [2, 0.167],
    [3, 1],
  ])("gives plant %i a first-order error of %f", (i, expected) => {
    const { error, holds } = fit(records[i]).outputs[0].firstOrder;
    expect(Math.abs(error - expected)).toBeLessThan(0.005 * expected + 1e-4);
    expect(holds).toBe(i === 0);
  });

  it.each([
    [1, [1.0015, 10.4495, 5.6474], 14.93],
    [2, [1.001, 2.1005, 3.9232], 13.22],
    [3, [1.011, 3.5007, 4.7421], 23.3],
  ])("gives the paper's model of plant %i its worst-case error", (i, [K, T, L], expected) => {
    const error = worstCaseError(PLANTS[i][0], { numerator: [K], denominator: [T, 1], delay: L });
    expect(worst([error], [expected])).toBeLessThan(0.005);
  });

  it("reports the fit of its own free run", () => {
    const { time, output } = records[1];
    const { model, outputs } = fit(records[1]);
    const error = Math.sqrt(meanSquaredError(output, stepResponse(model, time)));
    expect(outputs[0].fit).toBeCloseTo(100 * (1 - error / standardDeviation(output)), 2);
  });
});

describe("Fedele's examples with noise", () => {
  const draws = (i, snr) =>
    Array.from({ length: 30 }, (_, seed) =>
      fit({ ...records[i], output: addNoise(records[i].output, { snr, seed }) }, { initialOutput: 0 }),
    );

  it.each([
    [0, [1, 0.997, 1.004], [0.003, 0.029, 0.024]],
    [1, [1.001, 10.42, 5.66], [0.003, 0.3, 0.2]],
    [2, [1.001, 2.09, 3.93], [0.002, 0.11, 0.1]],
    [3, [1.011, 3.49, 4.75], [0.003, 0.14, 0.11]],
  ])("keeps plant %i at SNR 5 within its spread", (i, means, spreads) => {
    const found = draws(i, 5).map(figures);
    means.forEach((expected, j) => {
      const values = found.map((row) => row[j]);
      expect(Math.abs(mean(values) - expected)).toBeLessThan(spreads[j]);
      expect(standardDeviation(values)).toBeLessThan(1.5 * spreads[j]);
    });
  });

  it("passes a first-order plant at SNR 10, whose error is 0.08 ± 0.06", () => {
    const tests = draws(0, 10).map(({ outputs }) => outputs[0].firstOrder);
    expect(Math.abs(mean(tests.map(({ error }) => error)) - 0.08)).toBeLessThan(0.06);
    expect(tests.filter(({ holds }) => !holds)).toEqual([]);
  });
});
