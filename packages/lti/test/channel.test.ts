import { expect, it } from "vitest";
import {
  coefficientNames,
  formatModel,
  formatNumber,
  formatParameter,
  isStable,
  parameterUnit,
  sampleModels,
  toChannel,
} from "../src/index.js";
import { expectClose, failsWith, lags, tf } from "./support.js";

const input = "u";
const diagonal = (...errors: number[]) => errors.map((e, i) => errors.map((_, j) => (i === j ? e * e : 0)));
const looped = { ...tf([1.5], [1, 0, 0], 4), stateDelay: { polynomial: [3], delay: 2 } };
const average = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;

it.each([
  ["fopdt", tf([4], [10, 2], 3), { gain: 2, timeConstant: 5, delay: 3 }],
  ["sopdt", tf([1], [4, 1, 1]), { gain: 1, naturalFrequency: 0.5, damping: 0.25, delay: 0 }],
  [
    "sopdt-zero",
    tf([-6, 2], [4, 5, 1]),
    {
      gain: 2,
      timeConstant: 4,
      timeConstant2: 1,
      naturalFrequency: 0.5,
      damping: 1.25,
      zeroTimeConstant: -3,
      delay: 0,
    },
  ],
  ["ipdt", tf([1], [4, 0], 1), { gain: 0.25, delay: 1 }],
  ["foipdt", tf([1], [6, 2, 0]), { gain: 0.5, timeConstant: 3, delay: 0 }],
  ["tf", tf([2, 1], [3, 1]), { gain: 1, b1: 2, a1: 3, delay: 0 }],
  ["tf", tf([1], [1, -1]), { gain: -1, a1: -1, delay: 0 }],
  ["state-delay", looped, { gain: 0.5, stateDelay: 2, stateCoefficient: 3, delay: 4 }],
  ["none", tf([0], [1]), {}],
])("a %s channel has the parameters of its structure", (structure, model, values) => {
  const channel = toChannel(model, { input });
  expect(channel.structure).toBe(structure);
  expect(Object.fromEntries(Object.entries(channel.parameters).map(([name, p]) => [name, p.value]))).toEqual(
    values,
  );
  expect(channel.denominator.findLast((value) => value !== 0)).toBe(1);
});

it("coefficients are named in the covariance's order", () => {
  expect(coefficientNames(tf([1, 2], [1, 2, 3, 0]))).toEqual(["gain", "b1", "a1", "a2", "delay"]);
  expect(() => toChannel(tf([1], [1, 1]), { input, covariance: [[1]] })).toThrow(failsWith("invalid-option"));
});

it("errors in the time constants survive the trip through the coefficients", () => {
  // T = 4 ± 0.02 and 1 ± 0.01, with a1 = T₁ + T₂ and a2 = T₁T₂.
  const covariance = [
    [1, 0, 0, 0],
    [0, 5e-4, 8e-4, 0],
    [0, 8e-4, 2e-3, 0],
    [0, 0, 0, 0],
  ];
  const { parameters } = toChannel(tf([1], [4, 5, 1]), { input, covariance });
  expectClose(
    ["timeConstant", "timeConstant2", "delay"].map((name) => parameters[name].stdError!),
    [0.02, 0.01, 0],
  );
});

it("at critical damping the errors follow the square-root law", () => {
  // a2 = 1 − 0.01 has time constants 1 ± 0.1.
  const { parameters } = toChannel(tf([1], [1, 2, 1]), { input, covariance: diagonal(0, 0, 0.01, 0) });
  expectClose([parameters.timeConstant.stdError!, parameters.timeConstant2.stdError!], [0.1, 0.1]);
});

it("draws have the covariance, across channels and units", () => {
  const channels = [
    toChannel(tf([1e-6], [5, 1], 3), { input }),
    toChannel(tf([2], [1e6, 1]), { input: "v" }),
  ];
  const parameters = [
    { input, name: "gain" },
    { input: "v", name: "a1" },
  ];
  const output = {
    name: "y",
    channels,
    covariance: {
      parameters,
      matrix: [
        [1e-14, -0.008],
        [-0.008, 1e10],
      ],
    },
  };
  const draws = sampleModels(output, { count: 4000 });
  const scores = draws.map(([p, q]) => [(p.numerator[0] - 1e-6) / 1e-7, (q.denominator[0] - 1e6) / 1e5]);
  expectClose(
    [
      [0, 0],
      [0, 1],
      [1, 1],
    ].map(([i, j]) => average(scores.map((z) => z[i] * z[j]))),
    [1, -0.8, 1],
    0.07,
  );
  expect(sampleModels(output, { count: 2 })).toEqual(draws.slice(0, 2));
});

it("draws from wide standard errors stay stable with no negative delay", () => {
  const channel = toChannel(tf([1], [4, 1, 1], 0.1), { input, covariance: diagonal(0.1, 2, 3, 1) });
  const draws = sampleModels({ name: "y", channels: [channel] }, { count: 200 }).flat();
  expect(draws.every((model) => isStable(model) && model.delay >= 0)).toBe(true);
  expect(new Set(draws.map((model) => model.denominator[0])).size).toBe(200);
});

it("a model with no errors is drawn unchanged", () => {
  for (const model of [looped, tf([6, 2], [3, 1, 0], 1), tf([0], [1])]) {
    expect(sampleModels({ name: "y", channels: [toChannel(model, { input })] }, { count: 1 })).toEqual([
      [model],
    ]);
  }
});

it.each([
  ["2*exp(-3s)/((5s+1)(s+1))", tf([2], [5, 6, 1], 3)],
  ["1/(s+1)^8", tf([1], lags(...Array(8).fill(1)))],
  ["-2*(-3s+1)*exp(-s)/(s(4s^2+s+1))", tf([6, -2], [4, 1, 1, 0], 1)],
  ["1.5e-7/s^2", tf([1.5e-7], [1, 0, 0])],
  ["3*s/(s+1)", tf([3, 0], [1, 1])],
  ["exp(-2s)", tf([1], [1], 2)],
  ["1.5*exp(-4s)/(s^2+3*exp(-2s))", looped],
  ["0", tf([0], [1, 1])],
])("a model is written %s", (text, model) => expect(formatModel(model)).toBe(text));

it("numbers show the digits that their errors support", () => {
  expect([1234.567, 0.5, -0, 2.5e9].map((value) => formatNumber(value))).toEqual([
    "1235",
    "0.5",
    "0",
    "2.5e9",
  ]);
  const cases = [
    [146.013, 3.08],
    [12345, 678],
    [1.46e-7, 3.1e-9],
    [1, 0.0999],
    [-0.001, 2],
    [2, 1e-14],
    [2, 0],
  ];
  expect(cases.map(([value, stdError]) => formatParameter({ value, stdError }))).toEqual([
    "146.0 ± 3.1",
    "12350 ± 680",
    "(1.460 ± 0.031)e-7",
    "1.00 ± 0.10",
    "0.0 ± 2.0",
    "2 ± 1e-14",
    "2",
  ]);
});

it("units follow the signals and the integrators", () => {
  const channel = (denominator: number[], inputUnit?: string) =>
    toChannel(tf([1], denominator), { input, inputUnit });
  expect(parameterUnit(channel([1, 0], "%"), "gain", "°C")).toBe("°C/(%·s)");
  expect(parameterUnit(channel([1, 1], "l/min"), "gain", "m")).toBe("m/(l/min)");
  expect(parameterUnit(channel([1, 0]), "gain")).toBe("1/s");
  const names = ["gain", "delay", "timeConstant2", "damping", "a2", "stateCoefficient"];
  expect(names.map((name) => parameterUnit(toChannel(looped, { input }), name))).toEqual([
    "",
    "s",
    "s",
    "",
    "s²",
    "1/s²",
  ]);
});
