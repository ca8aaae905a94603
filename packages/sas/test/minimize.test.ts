import { createRandom } from "@deadtime/core";
import { describe, expect, it } from "vitest";
import {
  geometricSchedule,
  linearSchedule,
  minimize,
  proportionalSchedule,
  smoothedGradient,
} from "../src/index.js";

// Styblinski and Tang's function: 2ⁿ minima, the least at −2.9035 in every coordinate.
const quartic = {
  value: (x) => x.reduce((sum, v) => sum + (v ** 4 - 16 * v * v + 5 * v) / 2, 0),
  gradient: (x, result) => x.forEach((v, j) => (result[j] = 2 * v ** 3 - 16 * v + 2.5)),
};
const box = (size, reach = 5) => ({ lower: Array(size).fill(-reach), upper: Array(size).fill(reach) });

function successes(objective, size, options) {
  const random = createRandom(size);
  let count = 0;
  for (let seed = 0; seed < 20; seed++) {
    const start = Array.from({ length: size }, () => 10 * random.uniform() - 5);
    const { point } = minimize(objective, start, { ...box(size), seed, ...options });
    if (point.every((x) => Math.abs(x + 2.9035) < 0.05)) count++;
  }
  return count;
}

describe("smoothedGradient", () => {
  it("averages to 2x³ + (6β² − 16)x + 2.5 on the quartic, with or without derivatives", () => {
    for (const objective of [quartic, quartic.value]) {
      const [slope] = smoothedGradient(objective, [1], { smoothing: 2, samples: 200000 });
      expect(Math.abs(slope - 12.5)).toBeLessThan(0.8);
    }
  });

  it("is the plain gradient at no smoothing", () => {
    expect(smoothedGradient(quartic.value, [1], { smoothing: 0 })[0]).toBeCloseTo(-11.5, 6);
  });
});

describe("minimize", () => {
  const classic = { stepSize: 0.005, smoothing: geometricSchedule(0.3, 0.001) };

  it("finds the least of 1024 minima with ten samples, seldom with one and never by plain descent", () => {
    expect(successes(quartic, 10, classic)).toBeGreaterThanOrEqual(19);
    expect(successes(quartic, 10, { ...classic, samples: 1 })).toBeLessThan(12);
    expect(successes(quartic, 10, { ...classic, smoothing: 0 })).toBe(0);
  });

  it("needs no step size and no gradient", () => {
    expect(successes(quartic, 10, {})).toBeGreaterThanOrEqual(19);
    expect(successes(quartic.value, 2, {})).toBeGreaterThanOrEqual(19);
  });

  it("reaches the right basin in two dimensions by a huge perturbation and halving, never rising", () => {
    const options = { estimator: "perturbed", smoothing: 1e6, stepSize: 1, boundary: "halve", halvings: 10 };
    const values = [];
    const onProgress = ({ value }) => void values.push(value);
    const { point } = minimize(quartic, [3, 3], { ...box(2), ...options, onProgress });
    for (const x of point) expect(x).toBeCloseTo(-2.9035, 1);
    expect(values).toEqual(values.toSorted((a, b) => b - a));
  });

  it("does not depend on the units of the point or the value", () => {
    const plain = minimize(quartic.value, [3, 3], box(2));
    const scaled = minimize(
      (x) => 2 ** 40 * quartic.value(x.map((v) => v * 1024)),
      [3 / 1024, 3 / 1024],
      box(2, 5 / 1024),
    );
    expect(scaled.point.map((x) => x * 1024)).toEqual(plain.point);
  });

  it("solves a quadratic in one preconditioned step, and reports the move", () => {
    const accepted = [];
    const objective = {
      value: ([x]) => 4 * (x - 3) ** 2,
      gradient: ([x], result) => (result[0] = 8 * (x - 3)),
      precondition: (_, vector) => (vector[0] /= 8),
      accept: ([x]) => accepted.push(x),
    };
    const result = minimize(objective, [0], { smoothing: 0, iterations: 1 });
    expect(result).toEqual({ point: [3], value: 0, iterations: 1, evaluations: 3, stopped: false });
    expect(accepted).toEqual([0, 3]);
  });

  it("evaluates only inside the bounds, keeps a fixed coordinate and ends on a wall", () => {
    let outside = 0;
    const slope = ([x, y]) => ((outside += +(x < 0 || x > 1 || y !== 2)), x + y);
    const start = [0.9, 2];
    expect(minimize(slope, start, { lower: [0, 2], upper: [1, 2] }).point).toEqual([0, 2]);
    expect([outside, start]).toEqual([0, [0.9, 2]]);
  });

  it("stays where the objective is finite", () => {
    const { point } = minimize(([x]) => x - Math.log(x), [4], box(1));
    expect(point[0]).toBeCloseTo(1, 2);
  });

  it("repeats for a seed and stops when asked", () => {
    const run = (seed) =>
      minimize(quartic, [3, 3], { ...box(2), seed, onProgress: (p) => p.iteration === 70 });
    expect(run(1)).toMatchObject({ iterations: 70, stopped: true });
    expect(run(1)).toEqual(run(1));
    expect(run(2).point).not.toEqual(run(1).point);
  });

  it.each([
    [quartic, [], {}],
    [quartic, [9], box(1)],
    [quartic, [0], box(2)],
    [quartic, [0], { lower: [1], upper: [NaN] }],
    [quartic, [0], { samples: 0 }],
    [quartic, [0], { smoothing: () => -1 }],
    [quartic, [0], { estimator: "perturbed" }],
    [() => NaN, [0], {}],
    [undefined, [0], {}],
  ])("refuses bad use, case %#", (objective, start, options) => {
    expect(() => minimize(objective, start, options)).toThrow(
      expect.objectContaining({ code: "invalid-option" }),
    );
  });
});

it("schedules run from first to last, or follow the value", () => {
  expect([0, 0.5, 1].map((f) => geometricSchedule(4, 1)(f, 0))).toEqual([4, 2, 1]);
  expect([0, 0.5, 1].map((f) => linearSchedule(4, 0)(f, 0))).toEqual([4, 2, 0]);
  expect(proportionalSchedule(10)(0.3, 2)).toBe(20);
});
