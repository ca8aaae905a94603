import { describe, expect, it } from "vitest";
import {
  addNoise,
  describeInput,
  doublet,
  filter,
  filteredNoise,
  movingAverage,
  multisine,
  prbs,
  pulse,
  sampleTimes,
  step,
} from "../src/index.js";

const time = sampleTimes(1000, 1);
const levels = (...moves) => time.map((t) => moves.findLast(([start]) => t >= start)?.[1] ?? 0);
const shaped = (shape, start = 100, width = 200) => pulse(time, { shape, start, width });
const plus = (a, b, sign = 1) => a.map((value, k) => value + sign * b[k]);
const rows = ({ moves }) => moves.map(({ row }) => row);

const cases = [
  ["a step", step(time, { start: 100 }), "step"],
  ["an early step", step(time, { start: 5 }), "step"],
  ["a staircase", levels([100, 1], [400, 2], [700, 1]), "steps"],
  ["a rectangle", shaped("rectangle"), "pulse"],
  ["a narrow rectangle", shaped("rectangle", 100, 3), "pulse"],
  ["a half-sine", shaped("half-sine"), "pulse"],
  ["a half-sine from the first row", shaped("half-sine", 0), "pulse"],
  ["a narrow half-sine", shaped("half-sine", 100, 12), "pulse"],
  ["a triangle", shaped("triangle"), "pulse"],
  ["a displaced cosine", shaped("displaced-cosine"), "pulse"],
  ["two triangles", plus(shaped("triangle"), shaped("triangle", 600)), "pulses"],
  ["a train", time.map((t) => Number(t % 100 >= 50 && t % 100 < 70)), "pulses"],
  [
    "a train timed by hand",
    time.map((t) => Number((t + 2 * Math.sin(t / 9)) % 40 > 20 && t < 950 && (t < 400 || t > 490))),
    "pulses",
  ],
  ["a pulse of two levels", levels([100, 1], [200, 2], [300, 0]), "pulse"],
  ["a doublet", doublet(time, { start: 100, width: 200 }), "doublet"],
  ["one period of a sine", plus(shaped("half-sine"), shaped("half-sine", 300), -1), "doublet"],
  ["a slow PRBS", prbs(time, { clockPeriod: 20 }), "binary"],
  ["a PRBS from its middle", prbs(time, { clockPeriod: 20, start: 100 }), "binary"],
  ["a fast PRBS from its middle", prbs(time, { clockPeriod: 1, start: 100 }), "binary"],
  ["a PRBS at every row", prbs(time, { clockPeriod: 1 }), "binary"],
  ["a ramp", time.map((t) => t / 1000), "varying"],
  ["a ramp to a level", time.map((t) => Math.min(1, Math.max(0, (t - 100) / 300))), "varying"],
  ["a sine", multisine(time, { frequencies: [0.05] }), "varying"],
  ["three tones", multisine(time, { frequencies: [0.02, 0.07, 0.3] }), "varying"],
  ["filtered noise", filteredNoise(time, { bandwidth: 0.1 }), "varying"],
  ["a level", time.map(() => 0), "constant"],
];

describe("describeInput", () => {
  it.each(cases)("names %s, clean or noisy, in any units", (_, input, kind) => {
    for (const standardDeviation of [0, 0.002, 0.02, 0.05]) {
      for (let seed = 1; seed <= 10; seed++) {
        const scale = (-10) ** (seed - 5);
        const measured = addNoise(input, { standardDeviation, seed }).map((value) => scale * (value + 30));
        expect(describeInput(time, measured).kind, `noise ${standardDeviation}, seed ${seed}`).toBe(kind);
      }
    }
  });

  it("reads a set value exactly, however small its moves", () => {
    const found = describeInput(time, levels([10, 100], [500, 100.5]));
    expect(found.moves).toEqual([
      { row: 10, time: 10, level: 100 },
      { row: 500, time: 500, level: 100.5 },
    ]);
    expect(
      rows(
        describeInput(
          time,
          time.map((t) => Math.floor(t / 50)),
        ),
      ),
    ).toHaveLength(19);
  });

  it("finds a step under ripple, heavy noise, a glitch, flicker or missing values", () => {
    const clean = step(time, { start: 300 });
    for (const input of [
      clean.map((value, k) => value + 0.06 * Math.sin(k / 3)),
      clean.map((value, k) => value + 0.02 * Math.sin(k / 30)),
      addNoise(clean, { standardDeviation: 0.15 }),
      addNoise(clean, { standardDeviation: 0.005 }).map((value, k) => value + (k === 700 ? 0.3 : 0)),
      addNoise(clean, { standardDeviation: 0.003 }).map((value) => Math.round(50 * value) / 50),
      clean.map((value, k) => (k % 7 === 0 ? NaN : value)),
    ]) {
      const { kind, baseline, moves } = describeInput(time, input);
      expect(kind).toBe("step");
      expect(Math.abs(moves[0].time - 300)).toBeLessThan(2);
      expect([baseline, moves[0].level]).toEqual([expect.closeTo(0, 1), expect.closeTo(1, 1)]);
    }
  });

  it("times a slow edge by its area", () => {
    const clean = shaped("rectangle");
    expect(describeInput(time, movingAverage(clean, 7)).pulses).toMatchObject([
      { startRow: 100, start: expect.closeTo(100, 9), end: expect.closeTo(300, 9), rectangular: true },
    ]);
    // The lag 0.4 / (1 - 0.6 / z) delays by 0.6 / 0.4 rows on average.
    const { kind, moves } = describeInput(time, filter([0.4], [1, -0.6], clean));
    expect(kind).toBe("pulse");
    expect(Math.abs(moves[0].time - 101.5)).toBeLessThan(0.2);
  });

  it("gives the ends and peak of a shaped pulse", () => {
    for (const shape of ["half-sine", "triangle", "displaced-cosine"]) {
      expect(describeInput(time, shaped(shape)).pulses).toMatchObject([
        { start: 100, end: 300, amplitude: 1, rectangular: false },
      ]);
    }
  });

  it("takes the level before the record", () => {
    const found = describeInput(time, shaped("rectangle", 0), { initialInput: 0 });
    expect([found.kind, rows(found)]).toEqual(["pulse", [0, 200]]);
  });

  it("refuses a column with no numbers", () => {
    expect(() => describeInput([0, 1], [NaN, NaN])).toThrow("no numbers");
  });
});
