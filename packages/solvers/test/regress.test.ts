import { createRandom } from "@deadtime/core";
import { fromColumns, fromRows } from "@deadtime/linalg";
import { describe, expect, it } from "vitest";
import { covariance, covarianceFromJacobian, instrumentalVariables, regress } from "../src/index.js";

const near = (values) => values.map((value) => expect.closeTo(value, 9));
const ones = [1, 1, 1, 1];
const ramp = [0, 1, 2, 3];

describe("regress", () => {
  it("gives the textbook line and its covariance", () => {
    const fit = regress([ones, ramp], [0, 2, 1, 3], { covariance: true });
    expect([...fit.coefficients]).toEqual(near([0.3, 0.8]));
    expect([...fit.residuals]).toEqual(near([-0.3, 0.9, -0.9, 0.3]));
    expect([...fit.covariance.data]).toEqual(near([0.63, -0.27, -0.27, 0.18]));
  });

  it("weights the squares, and does not count rows of weight 0", () => {
    const fit = regress([[1, 1, 1]], [0, 4, 99], { weights: [3, 1, 0], covariance: true });
    expect([fit.coefficients[0], fit.cost, fit.covariance.data[0]]).toEqual(near([1, 12, 3]));
  });

  it("reports the rank, and names bad input", () => {
    expect(regress([ones, ramp, [1, 2, 3, 4]], ramp).rank).toBe(2);
    expect(() => regress([ones, [1, NaN, 1, 1]], ramp)).toThrow("columns[1][1] is NaN");
  });
});

describe("instrumentalVariables", () => {
  it("removes the bias of a noisy column, in any units", () => {
    const random = createRandom(5);
    const clean = Float64Array.from({ length: 20000 }, () => random.normal());
    const level = clean.map(() => 1e9);
    const noisy = clean.map((value) => 1e-9 * (value + random.normal()));
    const target = clean.map((value) => 2 * value + 5);
    expect(regress([noisy, level], target).coefficients[0] / 1e9).toBeCloseTo(1, 1);
    const fit = instrumentalVariables([noisy, level], [clean, level, level], target, { covariance: true });
    expect(fit.coefficients[0] / 1e9).toBeCloseTo(2, 1);
    expect(Math.sqrt(fit.covariance.data[0] * 20000) / 2e9).toBeCloseTo(1, 1);
  });

  it("loses rank when the instruments say nothing of a column", () => {
    expect(instrumentalVariables([[1, -1, 1, -1]], [ones], ramp).rank).toBe(0);
    expect(() => instrumentalVariables([ones, ramp], [ones], ramp)).toThrow("instruments is 1");
  });
});

describe("covariance", () => {
  it("inverts a badly scaled normal matrix", () => {
    const { data } = covariance(
      fromRows([
        [2e-40, 1],
        [1, 2e40],
      ]),
      3,
    );
    expect([data[0] / 1e40, data[1], data[3] * 1e40]).toEqual(near([2, -1, 2]));
  });

  it("gives undetermined parameters a huge finite variance and leaves the others alone", () => {
    const normal = fromRows([
      [4, 4, 6, 0],
      [4, 4, 6, 0],
      [6, 6, 14, 0],
      [0, 0, 0, 0],
    ]);
    const jacobian = fromColumns([ones, ones, ramp, [0, 0, 0, 0]]);
    for (const { data } of [covariance(normal, 1), covarianceFromJacobian(jacobian, 1)]) {
      expect(data.every(Number.isFinite)).toBe(true);
      for (const k of [0, 5, 15]) expect(data[k]).toBeGreaterThan(1e12);
      expect(data[10]).toBeCloseTo(0.2, 6);
    }
    expect(covariance(normal, 0).data[0]).toBeGreaterThan(1e12);
  });
});
