import { createRandom } from "@deadtime/core";
import { describe, expect, it } from "vitest";
import { levenbergMarquardt } from "../src/index.js";

const rosenbrock = { size: 2, residuals: ([x, y], out) => out.set([10 * (y - x * x), 1 - x]) };

/** The fused form of a model that gives each row as [residual, ...derivatives]. */
function fuse(rows) {
  const calls = [];
  const normalEquations = (p, normal, gradient) => {
    calls.push([...p]);
    let cost = 0;
    for (const [r, ...J] of rows(p)) {
      cost += r * r;
      J.forEach((a, i) => {
        gradient[i] += a * r;
        J.forEach((b, j) => (normal[i * J.length + j] += a * b));
      });
    }
    return cost;
  };
  return { calls, normalEquations };
}

const valley = (a = 1, b = 1) =>
  fuse(([x, y]) => [
    [10 * (y / b - (x / a) ** 2), (-20 * x) / a / a, 10 / b],
    [1 - x / a, -1 / a, 0],
  ]);

describe("levenbergMarquardt", () => {
  it("finds Rosenbrock's minimum by differences, by a Jacobian and fused", () => {
    const jacobian = ([x], out) => out.set([-20 * x, 10, -1, 0]);
    for (const problem of [rosenbrock, { ...rosenbrock, jacobian }, valley()]) {
      const result = levenbergMarquardt(problem, [-1.2, 1]);
      expect(result.converged).toBe(true);
      for (const value of result.parameters) expect(value).toBeCloseTo(1, 9);
    }
  });

  it("reaches the published minimum of Meyer's badly scaled problem", () => {
    const y = [
      34780, 28610, 23650, 19630, 16370, 13720, 11540, 9744, 8261, 7030, 6005, 5147, 4427, 3820, 3307, 2872,
    ];
    const residuals = ([a, b, c], out) =>
      y.forEach((v, i) => (out[i] = a * Math.exp(b / (50 + 5 * i + c)) - v));
    const result = levenbergMarquardt({ size: 16, residuals }, [0.02, 4000, 250], { maxIterations: 1000 });
    expect(result.cost).toBeCloseTo(87.9458, 3);
  });

  it("takes the same path in any units", () => {
    const plain = levenbergMarquardt(valley(), [-1.2, 1], { maxIterations: 8 });
    const scaled = levenbergMarquardt(valley(1e-9, 1e12), [-1.2e-9, 1e12], { maxIterations: 8 });
    expect(plain.converged).toBe(false);
    expect(scaled.parameters[0] * 1e9).toBeCloseTo(plain.parameters[0], 9);
  });

  it("calls a fused problem once per point, and not again at the optimum", () => {
    const line = fuse(([p]) => [
      [p - 1, 1],
      [p - 3, 1],
    ]);
    const result = levenbergMarquardt(line, [9], { initialDamping: 0 });
    expect(line.calls).toHaveLength(2);
    expect(result).toMatchObject({ evaluations: 2, iterations: 1, converged: true });
    expect(result.cost).toBeCloseTo(2, 12);
    expect([...result.normal.data]).toEqual([2]);
    expect(levenbergMarquardt(line, [2.1], { absoluteTolerance: 0.03 }).evaluations).toBe(1);
  });

  it("meets the Karush-Kuhn-Tucker conditions of random bounded problems without leaving the box", () => {
    const random = createRandom(3);
    for (let trial = 0; trial < 300; trial++) {
      const rows = Array.from({ length: 8 }, () => {
        const common = random.normal();
        return [2 * random.normal(), ...[0, 1, 2, 3].map(() => common + 0.2 * random.normal())];
      });
      const problem = fuse((p) => rows.map(([b, ...a]) => [a.reduce((s, v, i) => s + v * p[i], -b), ...a]));
      const bounds = { lower: [0, 0, -1, -1], upper: [1, 1, 1, 0], tolerance: 1e-14 };
      const result = levenbergMarquardt(problem, [0, 5, 0, 0], bounds);
      expect(result.converged).toBe(true);
      result.gradient.forEach((g, i) => {
        const side = result.activeBounds[i];
        expect(side === 0 ? Math.abs(g) : side * g).toBeLessThan(1e-5);
      });
      expect(
        problem.calls.every((p) => p.every((v, i) => v >= bounds.lower[i] && v <= bounds.upper[i])),
      ).toBe(true);
    }
  });

  it("keeps fixed parameters, and differences backwards at an upper bound", () => {
    const fixed = levenbergMarquardt(rosenbrock, [2, 0], { fixed: [true, false] });
    expect(fixed.parameters[0]).toBe(2);
    expect(fixed.parameters[1]).toBeCloseTo(4, 5);
    const residuals = (p, out) => (p[0] > 0.5 ? out.fill(NaN) : rosenbrock.residuals(p, out));
    const bounded = levenbergMarquardt({ size: 2, residuals }, [0, 0], { upper: [0.5, Infinity] });
    expect([...bounded.activeBounds]).toEqual([1, 0]);
    expect(bounded.parameters[1]).toBeCloseTo(0.25, 5);
  });

  it("tolerates zero and dependent columns", () => {
    const { parameters, converged } = levenbergMarquardt(
      fuse(([a, b]) => [[a + b - 4, 1, 1, 0]]),
      [0, 0, 7],
    );
    expect(converged).toBe(true);
    expect(parameters[0] + parameters[1]).toBeCloseTo(4, 9);
    expect(parameters[2]).toBe(7);
  });

  it("limits each step to maxStep", () => {
    const line = fuse(([p]) => [[p - 10, 1]]);
    expect(levenbergMarquardt(line, [0], { maxStep: [2] }).parameters[0]).toBeCloseTo(10, 9);
    expect(line.calls.slice(0, 4)).toEqual([[0], [2], [4], [6]]);
  });

  it("rejects points that are not finite, and reports a start that is not", () => {
    const logarithm = fuse(([p]) => [[Math.log(p), 1 / p]]);
    expect(levenbergMarquardt(logarithm, [100]).parameters[0]).toBeCloseTo(1, 9);
    expect(levenbergMarquardt(logarithm, [-1])).toMatchObject({ cost: Infinity, converged: false });
  });

  it("names bad options", () => {
    expect(() => levenbergMarquardt(rosenbrock, [0, NaN])).toThrow("start[1] is NaN");
    expect(() => levenbergMarquardt(rosenbrock, [0, 0], { lower: [1, 1], upper: [0, 2] })).toThrow(
      "from 1 to 0",
    );
    expect(() => levenbergMarquardt(rosenbrock, [0, 0], { lower: [1] })).toThrow("lower has 1");
  });
});
