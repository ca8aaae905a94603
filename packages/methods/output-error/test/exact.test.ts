import { createRandom } from "@deadtime/core";
import { simulate } from "@deadtime/lti";
import { multisine } from "@deadtime/signals";
import { describe, expect, test } from "vitest";
import { fitOutputError, replay } from "../src/index.js";
import { add, binary, errorsOff, lag, noise, record, stepAt, time } from "./records.js";

function expectModel(found, plant, tolerance = 1e-4) {
  const coefficients = ({ numerator, denominator, delay }) => [...numerator, ...denominator, delay];
  expect(coefficients(found)).toHaveLength(coefficients(plant).length);
  coefficients(plant).forEach((value, i) => {
    expect(Math.abs(coefficients(found)[i] - value)).toBeLessThanOrEqual(tolerance * Math.abs(value));
  });
}

const PLANTS = [
  ["fopdt", lag(-2.5, 40, 17.3)],
  ["sopdt", { numerator: [3], denominator: [600, 55, 1], delay: 8.6 }],
  ["sopdt", { numerator: [3], denominator: [400, 40, 1], delay: 30.2 }],
  ["sopdt", { numerator: [1], denominator: [100, 1.6, 1], delay: 44.4 }],
  ["sopdt-zero", { numerator: [-60, 2], denominator: [600, 55, 1], delay: 12.7 }],
  ["ipdt", { numerator: [0.01], denominator: [1, 0], delay: 21.5 }],
  ["foipdt", { numerator: [0.01], denominator: [25, 1, 0], delay: 9.1 }],
];

describe.each(PLANTS)("a noise-free %s plant %j", (structure, plant) => {
  test("comes back from a step when its structure is named", () => {
    expectModel(fitOutputError(record(plant, stepAt(50)), { model: structure }).model, plant);
  });

  test("is recognised from a binary input with no hint", () => {
    const { model, warnings } = fitOutputError(record(plant, binary(30)));
    expect(model.structure).toBe(structure);
    expectModel(model, plant);
    expect(warnings).toEqual([]);
  });

  test("comes back from uneven stamps and a linear input", () => {
    const random = createRandom(3);
    let now = 0;
    const stamps = time.map(() => (now += 0.1 + 1.8 * random.uniform()));
    const input = binary(30, 2, stamps);
    expectModel(
      fitOutputError(record(plant, input, { stamps, hold: "linear" }), { model: structure, hold: "linear" })
        .model,
      plant,
    );
  });
});

test("a step response written from its formula gives its own numbers", () => {
  const output = time.map((t) => (t < 112.5 ? 20 : 20 + 35 * (1 - Math.exp(-(t - 112.5) / 140))));
  const { model, outputs } = fitOutputError({ time, input: stepAt(100).map((u) => 5 + 50 * u), output });
  expectModel(model, lag(0.7, 140, 12.5));
  expect(outputs[0].offset).toBeCloseTo(20, 5);
  expect(outputs[0].initialInputs).toEqual([5]);
});

test.each([
  [3, 1, { numerator: [-10, 1], denominator: [3000, 650, 45, 1], delay: 6.3 }],
  [4, 0, { numerator: [2], denominator: [10000, 4000, 600, 40, 1], delay: 11.2 }],
  [1, 1, { numerator: [10, 2], denominator: [30, 1], delay: 6.5 }],
])("%i poles and %i zeros come back when asked for", (poles, zeros, plant) => {
  const data = record(plant, binary(25));
  const { model, outputs } = fitOutputError(data, { poles, zeros });
  // With feedthrough, rows cannot place the delay within an interval.
  if (poles === zeros) expect(outputs[0].fit).toBeGreaterThan(99.99);
  expectModel(model, plant, poles === zeros ? 0.1 : 2e-3);
});

test("a third pole is taken when the data demands it", () => {
  const plant = { numerator: [1], denominator: [2000, 160, 23, 1], delay: 5 };
  const { model } = fitOutputError(record(plant, binary(15), { size: 0.005 }));
  expectModel(model, plant, 0.05);
});

test("three tones give a delay of several of their periods", () => {
  const plant = lag(1, 8, 93.4);
  const input = multisine(time, { frequencies: [0.05, 0.13, 0.31], phases: [0, 0, 0] });
  expect(
    errorsOff(fitOutputError(record(plant, input, { size: 0.1 })).model, {
      gain: 1,
      timeConstant: 8,
      delay: 93.4,
    }),
  ).toBeLessThan(4);
});

test("a restless input does not leave the delay in the wrong interval between rows", () => {
  for (const [seed, delay] of [17.9, 5.93, 3.08].entries()) {
    const input = noise(1, seed + 20).fill(0, 0, 1);
    const { model } = fitOutputError(record(lag(1, 12, delay), input, { size: 0.02, seed }));
    expect(model.structure).toBe("fopdt");
    expect(errorsOff(model, { delay })).toBeLessThan(4);
  }
});

test("the result does not depend on units or on the time origin", () => {
  const data = record(PLANTS[1][1], binary(30), { size: 0.1, phi: 0.7 });
  const plain = fitOutputError(data).model.parameters;
  for (const [seconds, volts, degrees, origin] of [
    [1e-4, 1e3, -1e-2, 5],
    [60, -1e-3, 1e2, 1.7e9],
  ]) {
    const { parameters } = fitOutputError({
      time: time.map((t) => origin + seconds * t),
      input: data.input.map((u) => volts * (u + 40)),
      output: data.output.map((y) => degrees * (y + 1000)),
    }).model;
    for (const [name, unit] of Object.entries({
      gain: degrees / volts,
      timeConstant: seconds,
      delay: seconds,
    })) {
      expect(Math.abs(parameters[name].value / unit - plain[name].value)).toBeLessThan(
        0.05 * plain[name].stdError,
      );
      expect(parameters[name].stdError / Math.abs(unit) / plain[name].stdError).toBeCloseTo(1, 1);
    }
  }
});

test("under white noise the standard errors are the Cramér–Rao bound", () => {
  // For y = c + K(1 − exp(−(t − L)/T)), the information matrix is inverted here by Gauss–Jordan.
  const [K, T, L, sigma] = [2, 60, 120.5, 0.05];
  const rows = Array.from(time, (t) => {
    const decay = Math.exp(-(t - L) / T);
    return t < L ? [0, 0, 0, 1] : [1 - decay, (-K * decay * (t - L)) / T ** 2, (-K * decay) / T, 1];
  });
  const A = [0, 1, 2, 3].map((i) =>
    [0, 1, 2, 3, 4, 5, 6, 7].map((j) =>
      j < 4 ? rows.reduce((sum, row) => sum + row[i] * row[j], 0) : +(j - 4 === i),
    ),
  );
  for (let i = 0; i < 4; i++) {
    A[i] = A[i].map((value) => value / A[i][i]);
    for (let k = 0; k < 4; k++) if (k !== i) A[k] = A[k].map((value, j) => value - A[k][i] * A[i][j]);
  }
  const { parameters } = fitOutputError(record(lag(K, T, L - 100), stepAt(100), { size: sigma }), {
    model: "fopdt",
  }).model;
  ["gain", "timeConstant", "delay"].forEach((name, i) => {
    expect(Math.abs(parameters[name].stdError / (sigma * Math.sqrt(A[i][4 + i])) - 1)).toBeLessThan(0.08);
  });
});

test("each input gets its own structure and delay, or none", () => {
  const plants = [lag(2, 30, 12), { numerator: [-1], denominator: [100, 6, 1], delay: 47 }];
  const inputs = [25, 18, 33].map((clock, j) => ({ name: `u${j}`, values: binary(clock, 11 * j + 3) }));
  const values = add(noise(0.05, 4), ...plants.map((plant, j) => simulate(plant, time, inputs[j].values)));
  const { outputs, warnings } = fitOutputError({ time, inputs, outputs: [{ name: "y", values }] });
  expect(outputs[0].channels.map(({ structure }) => structure)).toEqual(["fopdt", "sopdt", "none"]);
  expect(errorsOff(outputs[0].channels[0], { gain: 2, timeConstant: 30, delay: 12 })).toBeLessThan(4);
  expect(
    errorsOff(outputs[0].channels[1], { gain: -1, damping: 0.3, naturalFrequency: 0.1, delay: 47 }),
  ).toBeLessThan(4);
  expect(warnings).toEqual([]);
});

test("of two inputs stepped in turn, the first does not take the second's larger response", () => {
  const inputs = [100, 500].map((start, j) => ({ name: `u${j}`, values: stepAt(start) }));
  const values = add(
    noise(0.03, 5),
    simulate(lag(0.5, 30, 10), time, inputs[0].values),
    simulate(lag(3, 50, 20), time, inputs[1].values),
  );
  const [first, second] = fitOutputError({ time, inputs, outputs: [{ name: "y", values }] }).outputs[0]
    .channels;
  expect(errorsOff(first, { gain: 0.5, delay: 10 })).toBeLessThan(4);
  expect(errorsOff(second, { gain: 3, delay: 20 })).toBeLessThan(4);
});

test("merged records share one model, keep their own offsets, and narrow its errors", () => {
  const plant = lag(2, 60, 15);
  const first = record(plant, stepAt(100), { size: 0.1, seed: 1 });
  const stamps = time.map((t) => 5000 + t / 2);
  const second = record(
    plant,
    stepAt(5050, stamps).map((u) => -u),
    { size: 0.1, seed: 2, stamps },
  );
  const merged = fitOutputError([first, { ...second, output: second.output.map((y) => y + 300) }]).model;
  expect(errorsOff(merged, { gain: 2, timeConstant: 60, delay: 15 })).toBeLessThan(4);
  expect(merged.parameters.gain.stdError).toBeLessThan(
    0.8 * fitOutputError(first).model.parameters.gain.stdError,
  );
});

test("the cost against delay is least at the delay", () => {
  const { delays, costs, rivals } = fitOutputError(record(lag(1, 30, 40), binary(25), { size: 0.03 })).model
    .delayProfile;
  expect(delays[costs.indexOf(1)]).toBeCloseTo(40, 0);
  expect(Math.min(costs[0], costs.at(-1))).toBeGreaterThan(5);
  expect(rivals).toEqual([]);
});

test("replay gives a true model its own output, and a doubled gain no help from the start", () => {
  const plant = lag(2, 60, 15);
  const data = record(plant, stepAt(100));
  const [right] = replay(data, [[plant]]);
  right.simulated.forEach((value, k) => expect(value).toBeCloseTo(data.output[k], 7));
  // The error is the response itself about its mean, which is a fit of 0.
  expect(replay(data, [[lag(4, 60, 15)]])[0].fit).toBeCloseTo(0, 4);
  expect(Number.isFinite(replay(data, [[lag(1, -0.5, 1)]])[0].fit)).toBe(true);
});
