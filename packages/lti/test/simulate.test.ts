import { createRandom } from "@deadtime/core";
import { dot } from "@deadtime/linalg";
import { describe, expect, it } from "vitest";
import { discretize, freeResponses, impulseResponse, simulate, stepResponse } from "../src/index.js";
import { expectClose, failsWith, grid, jittered, lags, tf } from "./support.js";

const { exp, sin, cos, sqrt } = Math;
const erlang = (n: number, t: number) => {
  let [term, sum] = [1, 0];
  for (let k = 1; k <= n; k++) [sum, term] = [sum + term, (term * t) / k];
  return 1 - exp(-t) * sum;
};
const w = sqrt(0.99);
const plants: [string, number[], number[], (t: number) => number][] = [
  ["a pure gain", [3], [2], () => 1.5],
  ["a lag", [2], [5, 1], (t) => 2 - 2 * exp(-t / 5)],
  ["a lead and lag", [3, 1], [1, 1], (t) => 1 + 2 * exp(-t)],
  ["an inverse response", [-1, 1], [1, 2, 1], (t) => 1 - exp(-t) * (1 + 2 * t)],
  ["twelve equal poles", [1], lags(...Array(12).fill(1)), (t) => erlang(12, t)],
  ["a resonance", [1], [1, 0.2, 1], (t) => 1 - exp(-0.1 * t) * (cos(w * t) + (0.1 / w) * sin(w * t))],
  ["a double integrator", [1], [1, 0, 0], (t) => (t * t) / 2],
  ["an unstable pole", [1], [4, -1], (t) => exp(t / 4) - 1],
  ["poles 1e12 apart", [1], lags(3, 3e-12), (t) => 1 - (exp(-t / 3) - 1e-12 * exp(-t / 3e-12)) / (1 - 1e-12)],
];

describe.each([
  ["even", grid(120, 0.25)],
  ["uneven", jittered(120, 0.25)],
])("on %s stamps", (_, time) => {
  const random = createRandom(3);
  const input = time.map(() => random.normal());

  it.each(plants)("%s gives the sum of its analytic step responses", (_, numerator, denominator, step) => {
    for (const delay of [0, 0.1, 1, 2.37, 100]) {
      const expected = time.map((t) =>
        input.reduce(
          (sum, u, j) =>
            t >= time[j] + delay ? sum + (u - (input[j - 1] ?? 0)) * step(t - time[j] - delay) : sum,
          0,
        ),
      );
      expectClose(simulate(tf(numerator, denominator, delay), time, input), expected, 1e-10);
    }
  });

  it("a linear input gives the sum of analytic ramp responses", () => {
    const slope = (j: number) => (j < 0 || j > 118 ? 0 : (input[j + 1] - input[j]) / (time[j + 1] - time[j]));
    for (const delay of [0, 0.5, 1.13]) {
      const expected = time.map((t) => {
        const start = t < delay ? 0 : input[0] * (1 + 2 * exp(delay - t));
        return time.reduce((sum, stamp, j) => {
          const age = Math.max(0, t - stamp - delay);
          return sum + (slope(j) - slope(j - 1)) * (age + 2 - 2 * exp(-age));
        }, start);
      });
      expectClose(simulate(tf([3, 1], [1, 1], delay), time, input, { hold: "linear" }), expected);
    }
  });

  it.each([1e-9, 1e9])("the result is the same with time scaled by %d and moved", (unit) => {
    const model = (k: number) => tf(lags(-k), lags(k, 2 * k, 3 * k, 0.1 * k), 1.3 * k);
    const moved = time.map((t) => (t + 1000) * unit);
    expectClose(simulate(model(unit), moved, input), simulate(model(1), time, input));
  });

  it("the initial state adds a free response, even of a cancelled pole", () => {
    const output = simulate(
      tf([1, 1], [1, 3, 2], 1),
      time,
      time.map(() => 4),
      { initialInput: 4, initialState: [1, -3] },
    );
    expectClose(
      output,
      time.map((t) => 2 - exp(-t) + 2 * exp(-2 * t)),
    );
  });

  it("a state delay gives the series of the method of steps", () => {
    // 1/(sⁿ + a·e^(−hs)) = Σ (−a)ᵏ e^(−khs)/s^(nk+n)
    for (const [n, a, h] of [
      [1, 0.3, 1.7],
      [2, 0.1, 2],
      [1, 0.2, 0.001],
    ]) {
      const step = (t: number) => {
        let [sum, factorial] = [0, 1];
        for (let k = 0; k < 60 && t > k * h; k++) {
          for (let i = 1; i <= n; i++) factorial *= n * k + i;
          sum += ((-a) ** k * (t - k * h) ** (n * k + n)) / factorial;
        }
        return sum;
      };
      const model = { ...tf([1], [1, ...Array(n).fill(0)], 0.6), stateDelay: { polynomial: [a], delay: h } };
      const expected = time.map((t) =>
        input.reduce((sum, u, j) => sum + (u - (input[j - 1] ?? 0)) * step(t - time[j] - 0.6), 0),
      );
      expectClose(simulate(model, time, input), expected, 1e-6);
    }
  });

  it("free responses are orthonormal and span the modes", () => {
    const basis = freeResponses(tf([1], lags(2, 2, 0.1)), time);
    expectClose(
      basis.flatMap((p) => basis.map((q) => dot(p, q))),
      [1, 0, 0, 0, 1, 0, 0, 0, 1],
    );
    const mode = time.map((t) => t * exp(-t / 2) + exp(-10 * t));
    expectClose(
      time.map((_, k) => basis.reduce((sum, p) => sum + dot(p, mode) * p[k], 0)),
      mode,
    );
  });
});

it("poles a million samples slow stay accurate", () => {
  const time = grid(1e6, 1e-6);
  expectClose(
    stepResponse(tf([1], lags(1, 1, 1)), time),
    time.map((t) => erlang(3, t)),
  );
});

it("a repeated stamp is an instant jump", () => {
  const [time, input] = [
    [0, 1, 1, 2],
    [0, 0, 1, 1],
  ];
  expectClose(simulate(tf([3, 1], [1, 1]), time, input, { hold: "linear" }), [0, 0, 3, 1 + 2 / Math.E]);
});

it("a delay of whole periods is whole despite rounding", () => {
  expect([...simulate(tf([1], [1], 0.3), grid(6, 0.1), [1, 2, 3, 4, 5, 6])]).toEqual([0, 0, 0, 1, 2, 3]);
});

it("an integrator balances at the initial input", () => {
  expectClose(simulate(tf([2], [1, 0]), [0, 1, 2], [5, 6, 6], { initialInput: 5 }), [0, 0, 2]);
});

it("step and impulse responses count from time 0 wherever the stamps begin", () => {
  expectClose(stepResponse(tf([1], [1, 1], 1), [2, 3]), [1 - exp(-1), 1 - exp(-2)]);
  expectClose(stepResponse(tf([1], [1, 1]), [-1, 2]), [0, 1 - exp(-2)]);
  expectClose(impulseResponse(tf([2], [4, 1], 1), [0, 1, 5]), [0, 0.5, 0.5 / Math.E]);
  expectClose(impulseResponse(tf([3, 1], [1, 1]), [0, 1]), [-2, -2 / Math.E]);
});

it("overflow gives infinity and never NaN", () => {
  expect(stepResponse(tf([-1], [1, -3, 2]), grid(2000, 1)).at(-1)).toBe(-Infinity);
});

it("bad input is named", () => {
  const lag = tf([1], [1, 1]);
  for (const model of [tf([1, 0], [1]), tf([1], [0]), tf([NaN], [1]), tf([1], [1], -1), tf([], [1])]) {
    expect(() => simulate(model, [0], [0])).toThrow(failsWith("invalid-model"));
  }
  expect(() => simulate(lag, [1, 0], [0, 0])).toThrow(failsWith("invalid-time"));
  expect(() => simulate(lag, [0, 1], [0, NaN])).toThrow(failsWith("invalid-experiment"));
  expect(() => simulate(lag, [0], [0], { initialState: [1, 2] })).toThrow(failsWith("invalid-option"));
});

it.each(plants.filter(([name]) => !name.startsWith("twelve")))(
  "the difference equation of %s has its step response",
  (_, numerator, denominator, step) => {
    for (const delay of [0, 1, 1.3]) {
      const { numerator: b, denominator: a, delay: d } = discretize(tf(numerator, denominator, delay), 0.5);
      const y: number[] = [];
      for (let k = 0; k < 50; k++) {
        const forced = b.reduce((sum, value, i) => sum + (k - d - i >= 0 ? value : 0), 0);
        y.push(a.slice(1).reduce((sum, value, i) => sum - value * (y[k - 1 - i] ?? 0), forced));
      }
      expectClose(
        y,
        grid(50, 0.5).map((t) => (t < delay ? 0 : step(t - delay))),
      );
    }
  },
);
