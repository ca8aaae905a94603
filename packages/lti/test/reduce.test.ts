import type { TransferFunction } from "@deadtime/core";
import { createRandom } from "@deadtime/core";
import { expect, it } from "vitest";
import { modelFromMoments, reduceByHalfRule, reduceByMoments } from "../src/index.js";
import { expectClose, failsWith, lags, tf } from "./support.js";

const eighth = tf([1], lags(...Array(8).fill(1)));
const flat = (model: TransferFunction) => [...model.numerator, ...model.denominator, model.delay];
const same = (actual: TransferFunction, expected: TransferFunction, tolerance = 1e-7) =>
  expectClose(flat(actual), flat(expected), tolerance);

it("the half rule gives the published reductions", () => {
  same(reduceByHalfRule(tf([1], lags(1, 0.2))), tf([1], [1.1, 1], 0.1));
  same(reduceByHalfRule(eighth, { order: 2 }), tf([1], lags(1.5, 1), 5.5));
  const plant = tf(lags(15, 15, 4, 2), lags(20, 20, 20, 10, 10, 10, 5, 5, 5, 0.5, 0.5, 0.5));
  same(reduceByHalfRule(plant, { order: 2 }), tf([1], lags(20, 15), 35.5));
});

it("the half rule cancels leads and moves inverse response to the delay", () => {
  // T2: 15/20 goes into the gain, since 15 ≥ 5θ.
  same(reduceByHalfRule(tf([30, 2], lags(20, 1, 0.1, 0.1))), tf([1.5], [1.05, 1], 0.15));
  // T1, T1a and T1b for a lead of 3 over a lag of 2.
  for (const [delay, gain] of [
    [1, 1.5],
    [2.5, 1.2],
    [4, 1],
  ]) {
    same(reduceByHalfRule(tf([3, 1], lags(50, 2), delay)), tf([gain], [50, 1], delay));
  }
  same(reduceByHalfRule(tf([-2, 1], lags(4, 1))), tf([1], [4.5, 1], 2.5));
});

it("the half rule keeps integrators and a resonance that it has room for", () => {
  const plant = tf([2], [1, 2, 1, 0]);
  same(reduceByHalfRule(plant), tf([2], [1, 0], 1.5));
  same(reduceByHalfRule(plant, { order: 2 }), tf([2], [1.5, 1, 0], 0.5));
  const ringing = tf([1], [0.1, 1.02, 0.3, 1]);
  same(reduceByHalfRule(ringing, { order: 2 }), tf([1], [1, 0.2, 1], 0.1));
  expect(() => reduceByHalfRule(ringing)).toThrow(failsWith("not-applicable"));
  expect(() => reduceByHalfRule(tf([1], [1, -1]))).toThrow(failsWith("not-applicable"));
});

it("moments give Kim and Jin's four models of 1/(s+1)⁸", () => {
  same(reduceByMoments(eighth), tf([1], [Math.sqrt(8), 1], 8 - Math.sqrt(8)));
  same(reduceByMoments(eighth, { model: "sopdt", delayFree: true }), tf([1], [28, 8, 1]));
  same(reduceByMoments(eighth, { model: "sopdt" }), tf([1], [6.2315, 4.5236, 1], 3.4764), 2e-5);
  same(reduceByMoments(eighth, { model: "sopdt-zero" }), tf([-2, 1], [12, 6, 1]));
});

it("a model of the asked form is its own reduction in any units", () => {
  const random = createRandom(5);
  for (let trial = 0; trial < 200; trial++) {
    const T = 10 ** (8 * random.uniform() - 4);
    const [a, b, L] = [T * T, T * (0.1 + 5 * random.uniform()), 3 * T * random.uniform()];
    const { denominator, delay } = reduceByMoments(tf([-3], [a, b, 1], L), { model: "sopdt" });
    expectClose([denominator[0] / a, denominator[1] / b, delay / T], [1, 1, L / T], 1e-8);
    same(reduceByMoments(tf([2], [T, 1], L), { model: "sopdt" }), tf([2], [T, 1], L));
  }
});

it("a delay that would be negative gives the delay-free model", () => {
  same(modelFromMoments([2, 2, 4.2]), tf([2], [1, 1]));
});

it("moments that no stable model has are refused", () => {
  for (const plant of [
    tf([1], [1, 0.4, 1]),
    tf([1], [1, 0]),
    tf([1, 0], [1, 2, 1]),
    tf([5, 1], lags(1, 1)),
  ]) {
    expect(() => reduceByMoments(plant)).toThrow(failsWith("not-applicable"));
  }
});
