import { simulate } from "@deadtime/lti";
import { expect, test } from "vitest";
import { fitOutputError } from "../src/index.js";
import { likeliestScale, workingLevel } from "../src/noise/rounding.js";
import { LOOK_ALIKES } from "./look-alikes.js";
import { drawing, lags, stepTest } from "./plants.js";
import { add, codes, errorsOff, noise, stepAt, time } from "./records.js";

const distribution = (x) => 1 / (1 + Math.exp(-x));

/** From the definition: the chance that the output and its noise lie within half a step of the reading. */
const devianceOf = (residuals, step, scale) =>
  residuals.reduce(
    (sum, r) =>
      sum - 2 * Math.log(distribution((step / 2 - r) / scale) - distribution((-step / 2 - r) / scale)),
    0,
  );

const STEP = 0.2;
const residuals = noise(0.05, 1);

test("the deviance is that of the readings' steps, at a scale that no lower one improves on", () => {
  const { scale, deviance } = likeliestScale(residuals, STEP, STEP / 10, 0);
  expect(deviance).toBeCloseTo(devianceOf(residuals, STEP, scale), 4);
  expect(devianceOf(residuals, STEP, scale / 1.2)).toBeGreaterThan(deviance);
});

test("the gain's interval holds on short records with no noise", () => {
  const stamps = time.slice(0, 80);
  const held = Array.from({ length: 60 }, (_, seed) => {
    const between = drawing(seed + 1);
    const input = stamps.map((t) => [0, 1, 0.3][Math.floor((t + 25) / 35)]);
    const [steps, offset] = [between(8, 25), between(0, 1)];
    const response = simulate(lags(between(1, 4), between(3, 5)), stamps, input);
    const output = response.map((y) => Math.round(steps * y + offset) / steps);
    return errorsOff(fitOutputError({ time: stamps, input, output }).model, { gain: 1 }) < 1.96;
  });
  // Of 60 intervals at 95 %, fewer than 52 hold in 3 of 1,000 trials.
  expect(held.filter(Boolean).length).toBeGreaterThanOrEqual(52);
});

test("the working rows have the deviance's slope and curvature", () => {
  const [scale, h] = [0.04, 1e-4];
  const track = { rows: time.length, output: time.map(() => 0) };
  const [{ output, counts }] = workingLevel([track], [residuals], STEP, scale);
  const [below, here, above] = [-h, 0, h].map((shift) =>
    devianceOf(
      residuals.map((r) => r + shift),
      STEP,
      scale,
    ),
  );
  const sum = (term) => (2 * counts.reduce((total, weight, k) => total + weight * term(k), 0)) / scale ** 2;
  expect(sum((k) => residuals[k] - output[k]) / ((above - below) / (2 * h))).toBeCloseTo(1, 4);
  expect(sum(() => 1) / ((above - 2 * here + below) / h ** 2)).toBeCloseTo(1, 4);
});

test("a coarse sensor's model does not depend on its units", () => {
  const { input, response } = stepTest(2, 4);
  const steps = add(response, noise(0.004, 2)).map((y) => Math.round(12 * y));
  const [a, b] = [steps, steps.map((y) => 300 + y / 16)].map((output) =>
    fitOutputError({ time, input, output }),
  );
  expect(a.notes.join()).toMatch(/read in steps of 1,/);
  expect(b.notes.join()).toMatch(/read in steps of 0.0625,/);
  expect(b.model.delay / a.model.delay).toBeCloseTo(1, 5);
  expect(a.model.numerator[0] / b.model.numerator[0]).toBeCloseTo(16, 4);
});

test("a lone move has the parameters of the fit to the steps, and plain least squares can be asked for", () => {
  const { input, response } = stepTest(3, 1);
  const data = { time, input, output: response.map((y) => Math.round(12 * y)) };
  const { model, outputs, notes } = fitOutputError(data);
  expect(notes.join()).toMatch(/read in steps/);
  expect(outputs[0].moves[0].delay.value).toBeCloseTo(model.delay, 9);
  expect(fitOutputError(data, { disturbance: "none" }).notes.join()).not.toMatch(/read in steps/);
});

test("the one clear move of several is fitted to the readings themselves", () => {
  const input = time.map((t) => (t < 300 ? 0 : t < 985 ? 1 : 0.5));
  const response = add(simulate(lags(20, 60), time, input), noise(0.003, 1));
  const { outputs } = fitOutputError({ time, input, output: response.map((y) => Math.round(12 * y) / 12) });
  expect(outputs[0].moves).toHaveLength(1);
  const [{ gain, delay }] = outputs[0].moves;
  expect(Math.abs(gain.value - 1)).toBeLessThan(1 / 12);
  expect(Math.abs(delay.value - 20)).toBeLessThan(3 * delay.stdError);
});

test("a sensor's steps are no wander, and the cost against delay is that of its readings", () => {
  const [data] = LOOK_ALIKES["a coarse, quiet sensor that hides a second lag"](1);
  const { model, outputs } = fitOutputError(data);
  expect(outputs[0].disturbance).toBeUndefined();
  // At any delay, a gain of zero leaves no more than the output's own variation.
  expect(Math.max(...model.delayProfile.costs)).toBeLessThan((1 - outputs[0].fit / 100) ** -2);
});

test("a sensor's steps do not excuse an actuator that only one move shows", () => {
  const [data] = LOOK_ALIKES["a limit that only one move reaches"](1);
  const output = data.output.map((y) => Math.round(20 * y) / 20);
  expect(codes(fitOutputError({ ...data, output }))).toContain("inconsistent-moves");
});

test("the even steps of an exact ramp are no rounding", () => {
  const output = simulate({ numerator: [0.01], denominator: [1, 0], delay: 12 }, time, stepAt(300));
  const estimate = fitOutputError({ time, input: stepAt(300), output }, { model: "ipdt" });
  expect(estimate.notes.join()).not.toMatch(/read in steps/);
  expect(estimate.model.parameters.delay.stdError).toBeLessThan(1e-3);
});

test("a reading of three levels gives a model with finite errors, or a warning", () => {
  const output = simulate(lags(20, 60), time, stepAt(300)).map((y) => Math.round(2.2 * y));
  const estimate = fitOutputError({ time, input: stepAt(300), output });
  const { value, stdError } = estimate.model.parameters.delay;
  expect(Number.isFinite(value + stdError)).toBe(true);
  expect(Math.abs(value - 20) < 3 * stdError || codes(estimate).length > 0).toBe(true);
});
