// Each reading here is the plant's own, and all that keeps it from being set aside is one rule of the screening.
import { simulate } from "@deadtime/lti";
import { expect, test } from "vitest";
import { fitOutputError } from "../src/index.js";
import { countFaults, rescreenOutput, screenOutput } from "../src/record/faults.js";
import { coarseStepOf } from "../src/record/sensor.js";
import { lags } from "./plants.js";
import { add, noise, stepAt, time } from "./records.js";

const NONE = { missing: 0, spikes: 0, dropouts: 0, frozen: 0 };
const faultsIn = (mask) => ({ ...countFaults([mask], 0), missing: 0 });

const fine = noise(0.01, 1).map((e) => 5 + e);
const within = (k, from, rows) => k >= from && k < from + rows;
const inSteps = (values, step) => values.map((y) => step * Math.round(y / step));
const repeated = (values, times) => Array.from({ length: times }, () => values).flat();
const response = (lag, input) => simulate(lags(0, lag), time, input).map((y) => 5 + y);

const SOUND = {
  "a pulse in every eighth row": fine.map((y, k) => y + +(k % 8 === 0)),
  "a rare flicker of one step": time.map((t) => 5 + +(t % 97 === 50 && t < 500)),
  "a flow that is often shut": fine.map((y, k) => (k > 950 ? -y : (k + 50) % 200 < 120 ? y : 0)),
  "a long rest at zero before a jump": fine.map((y, k) => (k < 100 ? 0 : y)),
  "a few zeros before a gentle rise": fine.map((y, k) => (k < 10 ? 0 : y - 5 + (k - 9) / 20)),
  "a short plateau within the range": fine.map((y, k) => (within(k, 500, 6) ? 5.3 : y + +(k > 800))),
  "one value in five rows": fine.map((y, k) => (within(k, 500, 5) ? fine[500] : y)),
  "a rest between flickers at every row": [
    ...repeated([5, 6], 30),
    ...repeated([5], 20),
    ...repeated([6, 5], 30),
  ],
  "a rest between slow flickers, before a quick response": [
    ...repeated([5, 5, 6], 40),
    ...repeated([5], 30),
    ...repeated([6, 5, 5], 2),
    ...repeated([9, 9, 10], 40),
  ],
  "a smooth rise, a rest and another rise": time.map(
    (t) => 5 + (Math.max(0, t - 550) ** 2 - Math.max(0, 450 - t) ** 2) / 1e4,
  ),
  "a coarse ramp that pauses": time.map(
    (t) => 5 + Math.floor(Math.sqrt(40 * (Math.min(t, 450) + Math.max(0, t - 600)))),
  ),
  "a jump from a reading that had settled": inSteps(
    add(response(5, stepAt(100)), response(0.5, stepAt(400)), response(200, stepAt(600))),
    1e-6,
  ),
  "a quick plant that comes to rest at its highest reading": inSteps(response(1, stepAt(300)), 1e-3),
  "an instant answer to moves that are made on the minute": repeated([1, 2, 3, 4, 5, 6, 7], 10).flatMap(
    (minutes, i) => repeated([5 + (i % 2)], 6 * minutes),
  ),
};

test.each(Object.entries(SOUND))("%s is no fault", (_, values) => {
  expect(faultsIn(screenOutput(Float64Array.from(values)))).toEqual(NONE);
});

test("one spike does not make spikes of the noise", () => {
  expect(faultsIn(screenOutput(fine.map((y, k) => y + +(k === 500))))).toEqual({ ...NONE, spikes: 1 });
});

test.each([
  ["a flicker of one step", time.map((t) => +(t === 500))],
  ["a smooth bump", fine.map((y, k) => y - 5 + Math.exp(-(((k - 500) / 1.3) ** 2)))],
])("%s that the model misses is no spike", (_, output) => {
  const residual = output.map((y) => -y);
  expect(faultsIn(rescreenOutput(output, residual, undefined))).toEqual(NONE);
});

test("a level that stops rising when its inflow does is not clipped", () => {
  const input = time.map((t) => +within(t, 200, 300));
  const output = inSteps(simulate({ numerator: [0.01], denominator: [1, 0], delay: 12 }, time, input), 0.013);
  expect(faultsIn(screenOutput(output)).clipped).toBeGreaterThan(0);
  expect(fitOutputError({ time, input, output }).outputs[0].setAside).toEqual(NONE);
});

test("only a reading that often repeats itself has steps", () => {
  expect(coarseStepOf(fine)).toBe(0);
  expect(coarseStepOf(inSteps(fine, 0.02))).toBeCloseTo(0.02, 12);
});
