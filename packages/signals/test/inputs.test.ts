import { describe, expect, it } from "vitest";
import {
  definiteIntegral,
  doublet,
  filteredNoise,
  multisine,
  prbs,
  pulse,
  sampleTimes,
  standardDeviation,
  step,
} from "../src/index.js";

describe("test inputs", () => {
  it("puts edges on their samples despite rounding", () => {
    for (const origin of [0, 1.7e9]) {
      const time = sampleTimes(200, 0.1).map((t) => t + origin);
      for (let row = 1; row < 100; row++) {
        const start = origin + row / 10;
        expect(step(time, { start }).indexOf(1)).toBe(row);
        const u = doublet(time, { start, width: 0.6 });
        expect([...u.slice(row - 1, row + 7)]).toEqual([0, 1, 1, 1, -1, -1, -1, 0]);
      }
    }
  });

  it.each([
    ["rectangle", 1],
    ["half-sine", 2 / Math.PI],
    ["triangle", 0.5],
    ["displaced-cosine", 0.5],
  ])("gives a %s its area", (shape, share) => {
    const time = sampleTimes(5000, 0.001);
    expect(definiteIntegral(time, pulse(time, { shape, start: 1, width: 2, amplitude: -3 }))).toBeCloseTo(
      -6 * share,
      4,
    );
  });

  it("makes binary sequences of maximal length: one longest run, and balanced but for one bit", () => {
    for (let order = 2; order <= 18; order++) {
      const length = 2 ** order - 1;
      const u = prbs(sampleTimes(length, 0.1), { clockPeriod: 0.1, order, seed: order });
      const windows = new Uint8Array(length + 1);
      for (let k = 0, word = 0; k < length + order - 1; k++) {
        word = ((word << 1) | Number(u[k % length] > 0)) & length;
        if (k >= order - 1) windows[word] = 1;
      }
      expect(windows.lastIndexOf(0)).toBe(0);
      expect(u.reduce((sum, value) => sum + value)).toBe(1);
    }
  });

  it("sums sines from the start", () => {
    const u = multisine([0, 1, 3], {
      start: 1,
      frequencies: [1, 2],
      amplitudes: [1, 3],
      phases: [0, 0],
      baseline: 5,
    });
    expect([...u]).toEqual([5, 5, expect.closeTo(5 + Math.sin(2) + 3 * Math.sin(4), 12)]);
  });

  it("gives filtered noise the asked standard deviation", () => {
    for (const [bandwidth, order] of [
      [2, 1],
      [5, 2],
      [25, 4],
    ]) {
      expect(standardDeviation(filteredNoise(sampleTimes(50000, 0.1), { bandwidth, order }))).toBeCloseTo(
        1,
        1,
      );
    }
    expect(() => filteredNoise([0, 1], { bandwidth: 4 })).toThrow("sample faster");
  });
});
