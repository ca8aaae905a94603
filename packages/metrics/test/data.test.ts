import { createRandom, type Random } from "@deadtime/core";
import { expect, it } from "vitest";
import { chiSquareTail, normalLimit } from "../src/chi-square.js";
import {
  fitPercent,
  informationCriteria,
  inputCorrelationTest,
  meanSquaredError,
  whitenessTest,
} from "../src/index.js";

function noise(random: Random, pole: number, length = 500) {
  let value = 0;
  return Array.from({ length }, () => (value = pole * value + random.normal()));
}

function failureRate(test: (random: Random) => { passed: boolean }) {
  const random = createRandom(7);
  return Array.from({ length: 400 }, () => test(random)).filter((result) => !result.passed).length / 400;
}

it("fit and squared error skip missing rows and ignore an offset", () => {
  const measured = [0, NaN, 2, 9].map((value) => value + 1e12);
  const simulated = [0.5, 7, 1.5, NaN].map((value) => value + 1e12);
  expect(fitPercent(measured, simulated)).toBe(50);
  expect(meanSquaredError(measured, simulated)).toBe(0.25);
});

it("a fit that has no meaning is refused", () => {
  expect(() => fitPercent([1, 1], [1, 2])).toThrow(/never moves/);
  expect(() => fitPercent([1, 2], [1])).toThrow(/2 and 1 values/);
  expect(() => meanSquaredError([NaN], [1])).toThrow(/No row/);
});

it("information criteria follow their formulas", () => {
  expect(informationCriteria(Math.E, { samples: 10, parameters: 3 })).toEqual({
    aic: 16,
    aicc: 20,
    bic: 10 + 3 * Math.log(10),
  });
  expect(informationCriteria(1, { samples: 4, parameters: 3 }).aicc).toBe(Infinity);
});

it("tail chances agree with the statistical tables", () => {
  for (const [statistic, freedom, chance] of [
    [3.841459, 1, 0.05],
    [10.827566, 1, 0.001],
    [11.070498, 5, 0.05],
    [37.566235, 20, 0.01],
  ]) {
    expect(chiSquareTail(statistic, freedom)).toBeCloseTo(chance, 7);
  }
  expect(normalLimit(0.05)).toBeCloseTo(1.959964, 6);
});

it("the Ljung–Box statistic of an alternating signal is (N + 2)(N − 1)/N", () => {
  expect(whitenessTest([1, -1, 1, -1, 1, -1], { maxLag: 1 }).statistic).toBeCloseTo(40 / 6, 12);
});

it.each([0, 0.4])(
  "white noise with a share %d missing fails at the stated rate, and coloured noise always",
  (share) => {
    const test = (pole: number) => (random: Random) =>
      whitenessTest(
        noise(random, pole).map((value) => (random.uniform() < share ? NaN : value)),
        { significance: 0.1 },
      );
    expect(Math.abs(failureRate(test(0)) - 0.1)).toBeLessThan(0.045);
    expect(failureRate(test(0.7))).toBe(1);
  },
);

it("slow noise is not mistaken for the effect of a slow input", () => {
  const rate = failureRate((random) =>
    inputCorrelationTest(noise(random, 0.95), noise(random, 0.95), { significance: 0.05 }),
  );
  expect(rate).toBeLessThan(0.05);
});

it("a missed path from the input is found at its lag", () => {
  const random = createRandom(2);
  const input = noise(random, 0.3);
  const residual = noise(random, 0.3).map((value, k) => 1e-6 * (value + 0.5 * (input[k - 7] ?? 0)));
  expect(inputCorrelationTest(residual, input)).toMatchObject({ passed: false, lag: 7 });
});

it("a residual of zero passes both tests", () => {
  const zero = new Float64Array(50);
  expect([
    whitenessTest(zero).passed,
    inputCorrelationTest(zero, noise(createRandom(), 0, 50)).passed,
  ]).toEqual([true, true]);
});
