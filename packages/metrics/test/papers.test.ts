import { series } from "@deadtime/lti";
import { expect, it } from "vitest";
import {
  impulseIae,
  magnitudeIae,
  meanSquaredStepError,
  phaseIae,
  stepIae,
  worstCaseError,
} from "../src/index.js";

const tf = (numerator: number[], denominator: number[], delay = 0) => ({ numerator, denominator, delay });
const lags = (...times: number[]) => series(...times.map((T) => tf([1], [T, 1]))).denominator;
const grid = (count: number, period: number) => Float64Array.from({ length: count }, (_, k) => k * period);

const third = {
  plant: tf(lags(15, 15, 4, 2), lags(20, 20, 20, 10, 10, 10, 5, 5, 5, 0.5, 0.5, 0.5)),
  time: grid(4000, 0.1),
};
const fourth = { plant: tf([1], lags(1, 1, 1, 1, 1, 1, 1, 1)), time: grid(4000, 0.01) };

// Worst-case errors given to four decimals come from SciPy, on 200,001 frequencies up to the exact crossover.
it.each([
  ["3 FOTD", third, tf([1], [33.2455, 1], 37.2529), 1.18, 0.1, 49.1946],
  ["3 SODF", third, tf([1], [1932.38, 70.498, 1]), 2.5, 0.09, 68.7851],
  ["3 SOTD", third, tf([1], [695.337, 49.959, 1], 20.539), 0.29, 0.02, 12.0416],
  ["3 SOZDF", third, tf([-13.591, 1], [974.223, 56.907, 1]), 0.98, 0.07, 41.3766],
  ["4 FOTD", fourth, tf([1], [2.8284, 1], 5.1716), 1.45, 1.26, 26.853],
  ["4 SODF", fourth, tf([1], [28, 8, 1]), 4.61, 1.536, 75.9135],
  ["4 SOTD", fourth, tf([1], [6.2315, 4.5236, 1], 3.4764), 0.54, 0.4, 9.4244],
  ["4 SOZDF", fourth, tf([-2, 1], [12, 6, 1]), 2.23, 1.3, 45.871],
])("Kim and Jin's example %s has its Es, Ei and EW", (_, { plant, time }, model, es, ei, ew) => {
  expect(stepIae(plant, model, time).meanPercent).toBeCloseTo(es, 2);
  expect(impulseIae(plant, model, time).meanPercent).toBeCloseTo(ei, 2);
  expect(worstCaseError(plant, model)).toBeCloseTo(ew, 3);
});

it.each([
  [1.7, third, tf([1], lags(20, 15), 35.5)],
  [5.75, third, tf([25.5, 1], [2642, 73.25, 1])],
  [2.01, third, tf([1], [44.46, 1], 27.38)],
  [2.23, fourth, tf([1], lags(1.5, 1), 5.5)],
])("Kim and Jin's rival model has Es %d", (es, { plant, time }, model) => {
  expect(stepIae(plant, model, time).meanPercent).toBeCloseTo(es, 2);
});

it.each([
  [14.93, tf([1], lags(10, 2), 4), tf([1.0015], [10.4495, 1], 5.6474)],
  [13.22, tf([-1, 1], lags(1, 1, 1, 1, 1)), tf([1.001], [2.1005, 1], 3.9232)],
  [23.3, fourth.plant, tf([1.011], [3.5007, 1], 4.7421)],
])("Fedele's model has ε2 %d within 0.5 percent", (error, plant, model) => {
  expect(worstCaseError(plant, model) / error).toBeCloseTo(1, 2);
});

it.each([
  [25.912, tf([0.1681], [1, 0.17], 3.215)],
  [12.4688, tf([0.1122], [1, 0.591, 0.1132], 1.722)],
  [1.1537, tf([0.0224, -0.0359, 0.1097], [1, 1.3223, 0.6476, 0.1095], 0.751)],
])("the pulse model of Wang, Liu and Hang's example 2 has a worst case of %d", (error, model) => {
  expect(worstCaseError(tf([1], lags(1, 1, 1, 2, 2)), model)).toBeCloseTo(error, 3);
});

it("errors of gain and delay alone have their closed forms", () => {
  const [plant, model] = [tf([1], [1]), tf([10], [1], 2)];
  expect(magnitudeIae(plant, model, [1, 2, 3])).toEqual({ sum: 30, meanPercent: 1000 });
  expect(phaseIae(plant, model, [1, 2, 3]).sum).toBeCloseTo(12, 12);
  expect(meanSquaredStepError(plant, model, [0, 1, 2, 3])).toBe(41);
  expect(worstCaseError(tf([1], [1, 0], 1), tf([1.1], [1, 0], 1))).toBeCloseTo(10, 9);
});

it("a plant with no phase crossover needs a band", () => {
  const [plant, model] = [tf([1], [1, 1]), tf([1], [1, 1], 1)];
  expect(() => worstCaseError(plant, model)).toThrow(/maxFrequency/);
  expect(worstCaseError(plant, model, { maxFrequency: 5 })).toBeCloseTo(200, 6);
});
