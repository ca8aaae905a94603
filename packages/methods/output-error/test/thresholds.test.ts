import { expect, test } from "vitest";
import { disagreements } from "../src/diagnose/consistency.js";
import { isRelay } from "../src/record/control-law.js";
import { THRESHOLDS } from "../src/thresholds.js";
import { faultsOf } from "./look-alikes.js";

/** Per threshold: the value that switches its rule off, and the look-alike and seed that then go wrong. */
const ON_RECORDS = {
  parameterPrice: [0, "a short record", 41],
  whiteness: [Infinity, "a random walk", 4],
  unevenErrors: [Infinity, "a motor that starts roughly", 4],
  fewestIndependent: [1e-9, "an overshoot in a smooth record, by plain least squares", 4],
  plainIndependent: [1000, "an unrelated output", 1],
  leastEffect: [0, "a tank of high order", 1],
  leastFrictionEffect: [0.07, "a motor with a little friction", 1],
  proof: [Infinity, "a small load step in white noise", 1],
  feedbackInflation: [1, "a set-point step and return under a wandering load", 45],
  sensorSteps: [0, "one step through a coarse, quiet sensor", 45],
  varianceFloor: [0, "no noise", 65],
  responseMargin: [-Infinity, "an unrelated output", 1],
  meanReversion: [0, "a random walk", 4],
  delayMemory: [0, "coloured noise", 4],
  loadParameters: [0, "a random walk", 1],
  largeMove: [Infinity, "a response that arrives in two parts", 1],
  sameOnset: [-1, "two steps up a valve whose gain doubles", 1],
  slowestTail: [Infinity, "a response that creeps on", 1],
  sameLevel: [Infinity, "a curve", 1],
  actuatorMoves: [0, "a gain that changes after two of three moves", 2],
  clipOvershoot: [Infinity, "a clipped sensor", 1],
  heldChanges: [Infinity, "a held sensor", 1],
  clearHold: [0, "a pulse too brief to read alone", 1],
  clearGain: [Infinity, "moves too brief or small to read alone", 1],
  quietWindow: [0, "hundreds of short moves in coloured noise", 1],
  moveRatio: [1, "a gain that changes by a tenth", 1],
  sameTravel: [-1, "a limit that only one move reaches", 1],
  noiseDriven: [Infinity, "a loop with a gentle set point and a hum", 1],
  fewMoves: [0, "a staircase of four moves up a curve", 1],
  absorbedWander: [1, "a random walk over three moves", 52],
  busyInput: [Infinity, "a loop at a fixed set point", 1],
  feedbackCorrelation: [Infinity, "a loop whose output is logged with noise", 1],
  controlLaw: [0, "a loop that only rejects loads", 1],
  computedInput: [0, "a loop that only rejects loads", 1],
  cycleLikeness: [Infinity, "a sine wave", 1],
  excitedFit: [-Infinity, "a loop at a fixed set point whose output is logged with noise", 1],
  collinear: [Infinity, "inputs that move together", 1],
  leftover: [-Infinity, "coloured noise", 1],
  misfit: [Infinity, "a named model that is too simple", 1],
  gainChange: [Infinity, "a curve that the user forbids", 1],
  poorFit: [-Infinity, "an output that something else moves more", 1],
  settled: [Infinity, "a test that ends too soon", 1],
  imprecise: [Infinity, "a step from a level that the noise hides", 5],
  looseDelay: [Infinity, "a quick step in much noise", 3],
  faintInput: [0, "a faint second input", 1],
  notableWander: [0, "a tank of high order", 2],
  crossoverError: [Infinity, "a random walk", 2],
  fewRows: [0, "slow sampling", 1],
  repeats: [Infinity, "a square wave", 1],
  hintedLag: [0, "a second lag that the noise all but hides", 1],
};

/** Two gains that differ by 2.4 of their joint standard error. */
function looseMovesDisagree() {
  const same = { value: 10, stdError: 1 };
  const move = (value) => ({
    input: 0,
    departs: () => true,
    gain: { value, stdError: 0.3 },
    lag: same,
    delay: same,
  });
  return disagreements([move(1), move(2)], 0).length > 0;
}

/** A tank that is filled and drained by hand, and happens to turn twice at each of two levels. */
function fewTurnsAreARelay() {
  const levels = [0, 1, 2, 3, 4, 3, 2, 1, 0, 0.5, 1, 1.5, 2, 2.5, 3, 4, 3, 2, 1, 0, 1];
  const moves = [0, 4, 8, 15, 19].map((row, i) => ({ row, endRow: row, from: i % 2, to: 1 - (i % 2) }));
  return isRelay(moves, Float64Array.from(levels));
}

/** Rules that another one usually backs up are tried alone: the value that switches each off, and its mistake. */
const ALONE = {
  moveErrors: [0, looseMovesDisagree],
  relaySwitches: [0, fewTurnsAreARelay],
};

const CASES = [
  ...Object.entries(ON_RECORDS).map(([key, [off, name, seed]]) => [
    key,
    off,
    () => faultsOf(name, seed).length > 0,
  ]),
  ...Object.entries(ALONE).map(([key, rest]) => [key, ...rest]),
];

test("every threshold has a case", () => {
  expect(CASES.map(([key]) => key).sort()).toEqual(Object.keys(THRESHOLDS).sort());
});

test.each(CASES)("%s is needed", (key, off, goesWrong) => {
  expect(goesWrong()).toBe(false);
  const value = THRESHOLDS[key];
  THRESHOLDS[key] = off;
  try {
    expect(goesWrong()).toBe(true);
  } finally {
    THRESHOLDS[key] = value;
  }
});
