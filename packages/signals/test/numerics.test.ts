import { createRandom } from "@deadtime/core";
import { describe, expect, it } from "vitest";
import * as signals from "../src/index.js";

const { addNoise, integrate, noiseLevel, sampleTimes, smooth, standardDeviation } = signals;
const random = createRandom(1);
const draw = (length) => Float64Array.from({ length }, () => random.normal());
const expectNear = (actual, expected, digits = 9) =>
  expect([...actual]).toEqual(
    Array.from(expected, (value) => (Number.isNaN(value) ? NaN : expect.closeTo(value, digits))),
  );

describe("integration", () => {
  const time = [0, 0.5, 2, 2, 2.25, 4];

  it("is exact for a line, repeated, both ways from any instant", () => {
    for (const from of [0, 1.1, 2, 4]) {
      const expected = time.map((t) => (from * (t - from) ** 3) / 6 + (t - from) ** 4 / 24);
      expectNear(integrate(time, time, { times: 3, from }), expected);
    }
  });

  it("is exact for a held step, and for a jump at a repeated stamp", () => {
    const expected = time.map((t) => Math.max(0, t - 2) ** 2 / 2 - 0.5 - (t - 3));
    expectNear(integrate(time, [0, 0, 1, 1, 1, 1], { times: 2, hold: "constant", from: 3 }), expected);
    expectNear(integrate(time, [0, 0, 0, 1, 1, 1], { times: 2, from: 3 }), expected);
  });

  it("takes definite limits between stamps, in either order", () => {
    expect(signals.definiteIntegral(time, time, { from: 3, to: 1 })).toBeCloseTo(-4, 12);
    expect(signals.definiteIntegral([0, 1, 3], [2, 5, 9], { hold: "constant" })).toBe(12);
  });

  it("names bad input", () => {
    expect(() => integrate(time, time, { from: 5 })).toThrow("from is 5");
    expect(() => integrate([1, 0], [0, 0])).toThrow("row 2");
    expect(() => integrate(time, [1])).toThrow("1 values for 6");
  });
});

describe("filters", () => {
  it("runs a difference equation", () => {
    expectNear(signals.filter([0, 2], [2, -1], [1, 0, 0, 0]), [0, 1, 0.5, 0.25]);
  });

  it("smooths with no lag and the squared Butterworth magnitude", () => {
    for (const order of [1, 2, 5]) {
      for (const frequency of [0.02, 0.05, 0.08]) {
        const wave = sampleTimes(1000, 2 * Math.PI * frequency).map(Math.sin);
        const gain = 1 / (1 + (Math.tan(Math.PI * frequency) / Math.tan(Math.PI * 0.05)) ** (2 * order));
        expectNear(
          smooth(wave, { cutoff: 0.05, order }).slice(480, 520),
          wave.slice(480, 520).map((v) => gain * v),
        );
      }
    }
  });

  it("passes a line with a gap unchanged", () => {
    const line = sampleTimes(50, 3).map((t, k) => (k === 20 ? NaN : t + 1000));
    expectNear(smooth(line, { cutoff: 0.01 }), line);
  });

  it("moves a mean and a median over windows that skip NaN", () => {
    const x = draw(60).map((value, k) => (k % 7 === 3 ? NaN : Math.round(3 * value)));
    for (const half of [0, 2, 100]) {
      const over = (statistic) => x.map((_, k) => statistic(x.slice(Math.max(0, k - half), k + half + 1)));
      expectNear(signals.movingAverage(x, 2 * half + 1), over(signals.mean));
      expectNear(signals.movingMedian(x, 2 * half + 1), over(signals.median));
    }
  });
});

describe("resampling", () => {
  it("interpolates or holds, in any order, and does not slip at an edge", () => {
    expectNear(signals.resample([0, 1, 1, 3], [0, 2, 4, 8], [9, 0.5, 1, -1, 2]), [8, 1, 4, 0, 6]);
    expectNear(signals.resample([0, 0.1 * 3, 1], [0, 1, 2], [0.29, 0.3], { hold: "constant" }), [0, 1]);
  });

  it("averages blocks, and keeps spikes and gaps for plots", () => {
    expectNear(signals.blockMeans([1, 3, NaN, 4, NaN, NaN, 7], 2), [2, 4, NaN, 7]);
    expect([...signals.envelopeIndices([1, 9, 2, 0, 1, 1, NaN, -4, 5, 1], 2)]).toEqual([0, 1, 3, 6, 7, 8, 9]);
  });
});

describe("statistics", () => {
  it("skips NaN", () => {
    const x = [1e9 + 1, NaN, 1e9 + 2, 1e9 + 3];
    expect([signals.mean(x), standardDeviation(x), signals.median(x)]).toEqual([1e9 + 2, 1, 1e9 + 2]);
  });

  it("selects the quantiles that sorting gives", () => {
    for (let n = 2; n < 200; n++) {
      const x = draw(n).map((value) => (n % 2 ? value : Math.round(value)));
      const sorted = x.toSorted();
      const rank = Math.floor(random.uniform() * (n - 1));
      expect(signals.quantile(x, (rank + 0.25) / (n - 1))).toBeCloseTo(
        0.75 * sorted[rank] + 0.25 * sorted[rank + 1],
        9,
      );
    }
  });

  it("measures noise past steps and spikes, and a quantiser's own", () => {
    const clean = sampleTimes(10000, 0.001).map(
      (t, k) => 20 * Math.sin(t) + (k > 900 ? 50 : 0) + (k === 77 ? 1e4 : 0),
    );
    expect(noiseLevel(addNoise(clean, { standardDeviation: 1 }))).toBeCloseTo(1, 1);
    expect(noiseLevel(clean.map(Math.round))).toBeCloseTo(Math.sqrt(1 / 12), 2);
    expect(noiseLevel([0, 0, 0, 0, 0, 1, 1, 1, 1, 1])).toBe(0);
  });

  it("adds noise by each paper's definition, repeatably", () => {
    const x = new Float64Array(40000).map((_, k) => (k % 2 ? -7 : 1));
    const noise = (options) => addNoise(x, options).map((value, k) => value - x[k]);
    expect(standardDeviation(noise({ snr: 10 }))).toBeCloseTo(0.5, 2);
    expectNear(noise({ snrDecibels: 20 }).slice(0, 9), noise({ snr: 10 }).slice(0, 9));
    expect(signals.mean(noise({ nsr: 0.1, seed: 2 }).map(Math.abs))).toBeCloseTo(0.4, 2);
    expect(() => addNoise(x, { snr: 1, nsr: 1 })).toThrow("Give one of");
  });
});

describe("correlation", () => {
  it("equals the defining sum for few lags and many, at unequal scales", () => {
    const x = draw(300).map((value) => 1e-12 * value);
    const y = draw(411).map((value, k) => (k === 5 ? NaN : 1e12 * value));
    for (const [minLag, maxLag] of [
      [0, 3],
      [0, 212],
      [-350, 500],
      [-200, -1],
      [100, 400],
    ]) {
      const sum = (_, i) => x.reduce((total, value, k) => total + value * (y[k + minLag + i] || 0), 0);
      expectNear(
        signals.crossCorrelation(x, y, { minLag, maxLag }),
        Array.from({ length: maxLag - minLag + 1 }, sum),
      );
    }
  });

  it("normalises the autocorrelation about the mean", () => {
    expectNear(signals.autocorrelation([6, 4, 6, 4], 4), [1, -0.75, 0.5, -0.25, 0]);
    expectNear(signals.autocorrelation([3, 3, 3], 1), [1, 0]);
  });
});
