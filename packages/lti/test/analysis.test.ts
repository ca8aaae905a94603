import { expect, it } from "vitest";
import {
  asymptote,
  frequencyGrid,
  frequencyResponse,
  integratorCount,
  isStable,
  pade,
  phaseCrossover,
  poles,
  rationalize,
  responseDuration,
  series,
  settlingTime,
  staticGain,
  toStateSpace,
  zeros,
} from "../src/index.js";
import { expectClose, failsWith, lags, tf } from "./support.js";

const { PI, atan } = Math;
const looped = (a: number, h = 1) => ({ ...tf([1], [1, 0]), stateDelay: { polynomial: [a], delay: h } });

it("the phase is unwrapped on a grid of any coarseness", () => {
  const w = [1000, 0, 0.5, 30];
  const { phase, magnitude } = frequencyResponse(tf(lags(-2), lags(...Array(8).fill(1)), 3), w);
  expectClose(
    phase,
    w.map((x) => -atan(2 * x) - 8 * atan(x) - 3 * x),
  );
  expectClose(
    magnitude,
    w.map((x) => Math.hypot(1, 2 * x) / (1 + x * x) ** 4),
  );
});

it("the phase starts from the gain's sign and the integrators", () => {
  expectClose(frequencyResponse(tf([-1], [1, 1]), [0, 1]).phase, [PI, 0.75 * PI]);
  expectClose(frequencyResponse(tf([1], [1, -1]), [0, 1]).phase, [-PI, -0.75 * PI]);
  expectClose(frequencyResponse(tf([1], [1, 0, 0, 0]), [0, 1]).phase, [-1.5 * PI, -1.5 * PI]);
  expect(frequencyResponse(tf([1], [1, 0]), [0])).toMatchObject({ magnitude: Float64Array.of(Infinity) });
});

it("a state delay enters the frequency response exactly", () => {
  const { real, imaginary, phase } = frequencyResponse(looped(1), [PI / 2, 1000 * PI]);
  expectClose([real[0], imaginary[0]], [0, -1 / (PI / 2 - 1)]);
  expectClose(phase, [-PI / 2, -atan(1000 * PI)]);
});

it("the phase crossover ignores the gain's sign", () => {
  expect(phaseCrossover(tf([-5], lags(1, 1, 1)))).toBeCloseTo(Math.sqrt(3), 10);
  expect(phaseCrossover(tf([1], [1, 0], 2))).toBeCloseTo(PI / 4, 10);
  expect(phaseCrossover(tf([1], [1], 1e-6)) / 1e6).toBeCloseTo(PI, 10);
  expect(phaseCrossover(tf([1], lags(1, 2)))).toBe(Infinity);
  expect(phaseCrossover(tf([1], [1, 0, 0], 1))).toBe(0);
});

it("the frequency grid covers the corners and the crossover", () => {
  const w = frequencyGrid(tf([1], [100, 1], 2), 50);
  expect([w.length, w[0] < 0.001, w[49] > PI / 2]).toEqual([50, true, true]);
});

it("repeated real poles come back real and equal", () => {
  const times = [20, 20, 20, 10, 10, 10, 5, 5, 5, 0.5, 0.5, 0.5];
  const found = poles(tf([1], lags(...times)));
  expectClose(
    found.map((pole) => -1 / pole.real),
    times,
    1e-8,
  );
  expect(found.every((pole) => pole.imaginary === 0)).toBe(true);
  expectClose(
    zeros(tf(lags(1, 1.001), lags(1, 2))).map((zero) => zero.real),
    [-1 / 1.001, -1],
  );
});

it("gain, integrators and stability follow the poles", () => {
  expect([tf([4], [1, 2]), tf([-1], [1, 0]), tf([1, 0], [1, 1]), looped(0.5)].map(staticGain)).toEqual([
    2,
    -Infinity,
    0,
    2,
  ]);
  expect([tf([1, 0], [1, 0, 0]), looped(1)].map(integratorCount)).toEqual([1, 0]);
  expect([[1], [1, 1], [1, 0], [1, 0, 1], [1, 1, 1, 2]].map((d) => isStable(tf([1], d)))).toEqual([
    true,
    true,
    false,
    false,
    false,
  ]);
});

it("x′ + a·x(t − h) is stable just when 0 < ah < π/2", () => {
  expect([-0.1, 0.01, 1.57, 1.571, 9].map((a) => isStable(looped(a / 60, 60)))).toEqual([
    false,
    true,
    true,
    false,
    false,
  ]);
});

it("a lag settles after its delay and ln 50 time constants", () => {
  expect(settlingTime(tf([2], [5, 1], 3))).toBeCloseTo(3 + 5 * Math.log(50), 3);
  expect(settlingTime(tf([2], [1], 3))).toBe(3);
  expect(settlingTime(tf([2], [1, 0]))).toBe(Infinity);
});

it("every model has a plotting horizon beyond its delay", () => {
  for (const denominator of [[1], [1, 0], [5, 1, 0], [1, -1], [1, 0, 1], [5, 1]]) {
    const duration = responseDuration(tf([1], denominator, 2));
    expect(duration).toBeGreaterThan(2);
    expect(duration).toBeLessThan(100);
  }
});

it("series, Padé and state space have their textbook coefficients", () => {
  expect(series(tf([2], [1, 1], 1), tf([3], [2, 1], 2))).toEqual(tf([6], [2, 3, 1], 3));
  expect(series(looped(2), tf([1], [3, 1])).stateDelay).toEqual({ polynomial: [6, 2], delay: 1 });
  expect(pade(6, 2)).toEqual(tf([3, -3, 1], [3, 3, 1]));
  expect(toStateSpace(tf([2, 0, 10], [2, 6, 4], 1))).toEqual({
    a: [
      [0, 1],
      [-2, -3],
    ],
    b: [0, 1],
    c: [3, -3],
    d: 1,
    delay: 1,
  });
  expect(() => toStateSpace(looped(1))).toThrow(failsWith("not-applicable"));
});

it("the asymptote has the lowest coefficients' ratio, and counts roots at the origin", () => {
  expect(asymptote(tf([5, -6], [1, 2, 0, 0], 3))).toEqual({ gain: -3, integrators: 2 });
  expect(asymptote(tf([4, 0], [1, 2]))).toEqual({ gain: 2, integrators: -1 });
});

it("a first-order approximant turns 1/(s + exp(−2s)) into (s + 1)/(s² + 1)", () => {
  const { numerator, denominator } = rationalize(looped(1, 2), 1);
  expect([numerator, denominator].map((p) => p.map((value) => value / denominator[0]))).toEqual([
    [1, 1],
    [1, 0, 1],
  ]);
});
