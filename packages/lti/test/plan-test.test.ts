import fc from "fast-check";
import { expect, it } from "vitest";
import { planTest } from "../src/index.js";

const lag = (timeConstant, delay) => ({ numerator: [2], denominator: [timeConstant, 1], delay });

it("plans a first-order test from its lag and delay", () => {
  // It settles to 1 % at 20 + 100 ln 100 = 480.5 s, and a quarter more is 600 s.
  expect(planTest(lag(100, 20))).toMatchObject({
    samplePeriod: 2,
    restTime: 60,
    stepDuration: 600,
    pulseWidth: 100,
    pulseDuration: 700,
    prbsClock: 70,
    openLoop: true,
  });
});

it("lets a step settle within 5000 samples, on any time scale", () => {
  const scale = fc.double({ min: -4, max: 5, noNaN: true }).map((power) => 10 ** power);
  const property = fc.property(scale, scale, (timeConstant, delay) => {
    const { stepDuration, samplePeriod, prbsClock, frequencies } = planTest(lag(timeConstant, delay));
    expect(stepDuration).toBeGreaterThan(delay + 4.6 * timeConstant);
    expect(stepDuration / samplePeriod).toBeGreaterThan(190);
    expect(stepDuration / samplePeriod).toBeLessThan(5001);
    expect(prbsClock / samplePeriod).toBeCloseTo(Math.round(prbsClock / samplePeriod), 6);
    expect(frequencies).toEqual(frequencies.toSorted((a, b) => a - b));
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

it("waits for the slowest channel, and clocks for the fastest", () => {
  const plan = planTest([lag(100, 20), lag(10, 5), { numerator: [0], denominator: [1], delay: 0 }]);
  expect(plan).toMatchObject({ stepDuration: 600, prbsClock: 7, samplePeriod: 1 });
});

it("tests an integrator with the loop open, but not an unstable plant", () => {
  expect(planTest({ numerator: [1], denominator: [1, 0], delay: 5 })).toMatchObject({
    openLoop: true,
    stepDuration: 20,
  });
  expect(planTest({ numerator: [1], denominator: [1, -1], delay: 0 }).openLoop).toBe(false);
  expect(() => planTest([])).toThrow(/number of models/);
});
