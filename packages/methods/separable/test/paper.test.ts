import { createRandom } from "@deadtime/core";
import { mean, sampleTimes } from "@deadtime/signals";
import { describe, expect, it } from "vitest";
import { fitSeparable, separableCriterion } from "../src/index.js";
import { createCriterion } from "../src/kernel/criterion.js";
import { respond, toPlant } from "../src/kernel/plant.js";
import { meanProducts } from "../src/kernel/products.js";
import { project } from "../src/kernel/projection.js";
import { createRegression, delayColumns, outputColumns } from "../src/kernel/regressors.js";
import { tabulateProducts } from "../src/kernel/tables.js";
import { prepare } from "../src/prepare.js";
import { createRecording } from "../src/record.js";
import { codes, PAPER, paperPlant, paperRecord, parameters, record, TRUTH } from "./support.js";

function expectRelative(actual, expected, tolerance = 1e-5) {
  expect(actual.length).toBe(expected.length);
  expected.forEach((value, i) => expect(Math.abs(actual[i] / value - 1)).toBeLessThan(tolerance));
}

// The expected values are from a separate calculation in NumPy.
describe("the paper's plant under sines, with no noise", () => {
  const time = sampleTimes(1000, 0.05);
  const sines = (rates) => time.map((_, k) => rates.reduce((sum, rate) => sum + Math.sin(rate * (k + 1)), 0));
  const data = record(time, [sines([0.05, 0.13, 0.31]), sines([0.03, 0.11, 0.23])], paperPlant);
  const { test, settings } = prepare(data, PAPER);
  const frame = createRecording(test, test.outputs[0], settings).pyramid.base;
  const design = { ...settings.shapes[0], free: false, offset: false, skip: 10.05 };
  const criterion = createCriterion(frame, design, 0.4, [0, 0], [10, 10]);
  const at = [9.01, 2.44];

  it("has these least-squares coefficients, criterion, gradient and curvature", () => {
    const { theta, gradient, curvature } = criterion.project(at);
    expectRelative(theta, [2.07914, 2.869655, 1.400411, 0.710488]);
    expectRelative([separableCriterion(data, PAPER).value(at)], [0.01364344]);
    expectRelative(gradient, [-0.1521834, -0.0382653]);
    expectRelative(curvature, [1.604405, -0.353351, -0.353351, 0.616342]);
  });

  it("has these with instruments simulated from the least-squares model", () => {
    const { regression } = criterion;
    const { simulated } = respond(frame, design, toPlant(criterion.coefficients(at), at, design));
    const right = delayColumns(regression.columns, at, 0.05);
    const left = [
      ...outputColumns(simulated, regression.filter, 0.05).map((c) => c.values),
      ...right.slice(3),
    ];
    const { theta, gradient, curvature } = project(meanProducts(left, right, 201), regression);
    expectRelative(theta, [2.185117, 2.926943, 1.451371, 0.733042]);
    expectRelative(gradient, [-0.1791598, -0.0474973]);
    expectRelative(curvature, [1.794726, -0.373064, -0.34298, 0.660757]);
    expectRelative([respond(frame, design, toPlant(theta, at, design)).error], [0.00202755]);
  });

  it("ends at the zero of the gradient", () => {
    const estimate = fitSeparable(data, { ...PAPER, method: "sepnls", initialDelays: at });
    expectRelative(parameters(estimate), [3.013085, 4.015612, 2.009487, 1.004495, 9.130254, 2.570355]);
  });

  it("reads from correlations what a pass over the record gives, at any delays", () => {
    const random = createRandom(3);
    for (const skip of [0, 4, 12]) {
      const general = { ...design, zeros: [1, 0], free: true, offset: true, skip };
      const tabled = createCriterion(frame, general, 0.4, [0, 0], [10, 10]);
      const { regression } = tabled;
      for (const delays of [
        [0, 10],
        [10, 10],
        [3, 0],
        ...[0, 1, 2].map(() => [0, 1].map(() => 10 * random.uniform())),
      ]) {
        const columns = delayColumns(regression.columns, delays, 0.05);
        const direct = project(meanProducts(columns, columns, regression.first), regression);
        expectRelative(tabled.project(delays).curvature, direct.curvature, 1e-6);
        expectRelative(tabled.project(delays).gradient, direct.gradient, 1e-6);
        expectRelative(tabled.coefficients(delays), direct.theta, 1e-6);
      }
    }
  });

  it("reads the rates' products from the levels' correlations, however fast or slow the filter", () => {
    for (const poles of [1, 2, 4]) {
      for (const alpha of [0.01, 0.39, 50]) {
        const general = { ...design, poles, zeros: [poles - 1, 0], offset: true };
        const regression = createRegression(frame, general, alpha);
        const width = regression.columns.length;
        const columns = delayColumns(regression.columns, at, 0.05);
        const direct = meanProducts(columns, columns, regression.first);
        const size = (a) => Math.sqrt(direct[a * width + a]);
        const errors = tabulateProducts(regression, 40)(at, width).map(
          (value, k) => Math.abs(value - direct[k]) / size(Math.floor(k / width)) / size(k % width),
        );
        expect(Math.max(...errors.filter((_, k) => k % width <= regression.size))).toBeLessThan(1e-11);
        // Products of two rates are differenced twice, and enter only the search's curvature.
        expect(Math.max(...errors)).toBeLessThan(1e-8);
      }
    }
  });
});

describe("the paper's example with 30 % noise", () => {
  const records = Array.from({ length: 20 }, (_, seed) => paperRecord(seed));

  it.each([
    ["gsepnls", "paper", [2.6078, 3.5944, 1.7678, 0.8863, 9.1032, 2.5463]],
    ["gsepniv", "unit-free", [3.0042, 4.0083, 2.0065, 1.0014, 9.1297, 2.5689]],
  ])("gives table 1's means by %s", (method, form, printed) => {
    const runs = records.map((data, seed) => fitSeparable(data, { ...PAPER, method, form, seed }));
    expect(runs.flatMap(codes)).toEqual([]);
    [0.08, 0.11, 0.06, 0.03, 0.012, 0.015].forEach((tolerance, i) =>
      expect(Math.abs(mean(runs.map((run) => parameters(run)[i])) - printed[i])).toBeLessThan(tolerance),
    );
  });

  it.each([
    ["in the printed form", { ...PAPER, form: "paper", iterations: 80 }],
    ["with no option", {}],
  ])("is recovered by gsepniv %s", (_, options) => {
    const values = parameters(fitSeparable(records[1], options));
    [0.35, 0.45, 0.24, 0.13, 0.035, 0.045].forEach((tolerance, i) =>
      expect(Math.abs(values[i] - TRUTH[i])).toBeLessThan(tolerance),
    );
  });

  it("has standard errors near the Cramér–Rao bound of 0.0066 and 0.0092 s", () => {
    const errors = fitSeparable(records[0], PAPER).outputs[0].channels.map(
      (c) => c.parameters.delay.stdError,
    );
    expectRelative(errors, [0.0066, 0.0092], 0.3);
  });

  it.each(["sepnls", "sepniv"])("traps %s, which says so", (method) => {
    for (const form of ["paper", "unit-free"]) {
      const estimate = fitSeparable(records[0], { ...PAPER, method, form });
      expect(estimate.model.delay).toBeLessThan(8);
      expect(estimate.warnings.length).toBeGreaterThan(0);
    }
  });

  it("has a path that falls over the criterion's grid to the estimate", () => {
    const { searches, outputs } = fitSeparable(records[0], PAPER);
    const criterion = separableCriterion(records[0], PAPER);
    const { path } = searches[0];
    expect(path[0]).toEqual({ stage: "start", iteration: 0, delays: [1, 1], cost: criterion.value([1, 1]) });
    expect(path.at(-1).delays).toEqual(outputs[0].channels.map(({ delay }) => delay));
    const costs = path.filter(({ stage }) => stage !== "polish").map(({ cost }) => cost);
    expect(costs).toEqual(costs.toSorted((a, b) => b - a));
    const axis = sampleTimes(21, 0.5);
    const grid = criterion.grid([axis, axis]);
    expect(grid.indexOf(Math.min(...grid))).toBe(18 * 21 + 5);
    expect(() => criterion.value([11, 1])).toThrow(/at most/);
  });
});
