import { createRandom } from "@deadtime/core";
import { simulate } from "@deadtime/lti";
import { addNoise, resample, sampleTimes } from "@deadtime/signals";
import { describe, expect, it } from "vitest";
import { createObserver, createTracker, seedTracker } from "../src/index.js";
import { FilterBank } from "../src/online/filter-bank.js";
import { ONLINE_EXAMPLES, onlineErrors, runPlant, u1 } from "./paper.js";
import { expectNear, failsWith, record, telegraph } from "./support.js";

function feed(estimator, { time, input, output }, from = -Infinity, to = Infinity) {
  time.forEach((t, k) => t > from && t <= to && estimator.update(t, input[k], output[k]));
  return estimator;
}
const [example1, , example4] = ONLINE_EXAMPLES;

it("steps the filter bank exactly, over short and long intervals", () => {
  const bank = new FilterBank(3, 1, true);
  const step = (time) => (Object.assign(bank, { time, sample: 1 }).advance(), bank.values);
  expectNear(step(0.5), [0.2130613, 0.0326533, 0.0038779], 1e-7);
  expectNear(step(1), [0.5226976, 0.1746233, 0.0427959], 1e-7);
  expectNear(step(1e6), [1, 1, 1], 1e-12);
});

describe.each([
  ["gradient", [-0.334, -1.593, 1.905], [0.392, 0.488, 0.5]],
  ["scale-free", [-0.349, -1.643, 1.983], [0.48, 0.495, 0.5]],
])("the %s rule", (rule, drifted, delays) => {
  it("gives example 1's coefficients without noise", () => {
    const [observer, run] = [example1.start(rule), example1.run()];
    expectNear(feed(observer, run, -1, 30).coefficients, [-0.35, -1.2, 2], 0.005);
    expectNear(feed(observer, run, 30).coefficients, drifted, 0.005);
  });
  it("gives example 4's delays without noise", () => {
    const [tracker, run] = [example4.start(rule), example4.run()];
    expectNear(
      [
        [-1, 20],
        [20, 24],
        [24, 36],
      ].map((part) => feed(tracker, run, ...part).delay),
      delays,
      0.01,
    );
  });
  it.each(ONLINE_EXAMPLES)("holds example $name under noise", (example) => {
    const run = example.run();
    const errors = onlineErrors(
      example,
      example.start(rule),
      run,
      addNoise(run.output, { standardDeviation: 5 }),
    );
    expectNear(errors, [0, 0, 0, 0, 0, 0], example.tolerances);
  });
});

describe("the observer", () => {
  const time = sampleTimes(6001, 0.01);
  it.each([[[1, 0.5]], [[1, 2, 2.5, 1]]])("finds the denominator %j behind a known delay", (denominator) => {
    const model = { numerator: [2], denominator, delay: 0.7 };
    const data = record(model, time, time.map(u1));
    const observer = feed(createObserver({ poles: denominator.length - 1, delay: 0.7 }), data);
    expectNear(observer.model().denominator, denominator, 1e-3);
    expect(observer.output).toBeCloseTo(data.output[6000], 1);
    expect(observer.status()).toBe("ok");
  });
  it("keeps its estimate while the input is still, and says that it is stale", () => {
    const long = sampleTimes(8000, 0.05);
    const data = record(
      { numerator: [2], denominator: [1, 1], delay: 0 },
      long,
      long.map((t) => u1(Math.min(t, 60))),
      0.02,
    );
    const observer = feed(createObserver({ poles: 1 }), data);
    expectNear(observer.coefficients, [-1, 2], 0.1);
    expect(observer.status()).toBe("low-excitation");
  });
  it("follows small moves about an operating point far from the first sample", () => {
    const long = sampleTimes(8000, 0.05);
    const input = long.map((t) => (t > 0 ? 50 + u1(t) / 60 : 0));
    const early = record({ numerator: [2], denominator: [1, 1], delay: 0 }, long, input);
    const late = record({ numerator: [3], denominator: [1, 1.5], delay: 0 }, long, input);
    const observer = feed(feed(createObserver({ poles: 1 }), early, -1, 360), late, 360);
    expectNear(observer.coefficients, [-1.5, 3], 0.02);
  });
  it("does not trust two poles learnt from one tone", () => {
    const tone = { time, input: time.map(Math.sin), output: time.map((t) => Math.sin(t - 1)) };
    expect(feed(createObserver(), tone).status()).toBe("low-excitation");
  });
});

describe("the tracker", () => {
  const run = runPlant(u1, () => 0.5, 80, 50);
  it("does not depend on units, offsets or the time origin", () => {
    const plain = feed(createTracker(), run);
    const moved = feed(createTracker({ bandwidth: 1 / 60 }), {
      time: run.time.map((t) => 60 * t + 1.7e9),
      input: run.input.map((u) => 1e-4 * u + 3),
      output: run.output.map((y) => 1e6 * y - 1e9),
    });
    expect(moved.delay / 60).toBeCloseTo(plain.delay, 4);
    expect((moved.coefficients[2] * 3600) / 1e10).toBeCloseTo(2, 2);
    expect(moved.status()).toBe("ok");
  });
  it("bridges dropped rows, repeated stamps, missing values and a long gap", () => {
    const random = createRandom(3);
    const tracker = createTracker({ hold: "linear" });
    expect(tracker.status()).toBe("starting");
    run.time.forEach((t, k) => {
      if (random.uniform() < 0.3 || (t > 30 && t < 38)) return;
      const output = random.uniform() < 0.1 ? (k % 2 ? NaN : null) : run.output[k];
      for (let i = 0; i <= k % 2; i++)
        tracker.update(t, random.uniform() < 0.01 ? NaN : run.input[k], output);
    });
    expectNear([...tracker.coefficients, tracker.delay], [-0.35, -1.2, 2, 0.5], 0.02);
  });
  it("says when the delay presses on its bound", () => {
    const tracker = feed(createTracker({ maxDelay: 0.3 }), run);
    expect([tracker.delay, tracker.status()]).toEqual([0.3, "on-bound"]);
  });
  it("does not trust a false lock", () => {
    const tracker = feed(
      createTracker({ delay: 5, trackAfter: 20 }),
      runPlant(u1, () => 3, 80, 50),
    );
    expect(tracker.delay).toBeGreaterThan(4);
    expect(tracker.status()).not.toBe("ok");
  });
  it("refuses bad options and a stamp that goes back", () => {
    for (const options of [
      { bandwidth: 0 },
      { poles: 1.5 },
      { delay: 3, maxDelay: 2 },
      { rule: "gradient", offset: true },
      { poles: 2, coefficients: [1] },
    ]) {
      expect(() => createTracker(options)).toThrow(failsWith("invalid-option"));
    }
    const tracker = feed(createTracker(), run, -1, 1);
    for (const stamp of [0.5, NaN])
      expect(() => tracker.update(stamp, 0, 0)).toThrow(failsWith("invalid-time"));
  });
  it("seeds itself with no hint, and follows a delay that grows by a third", () => {
    const time = sampleTimes(6000, 60);
    const input = telegraph(time, 20);
    const delay = (t) => 60 * (45 + 15 * Math.max(0, Math.min(1, (t / 60 - 1500) / 3500)));
    const late = resample(
      time,
      input,
      time.map((t) => t - delay(t)),
    );
    const clean = simulate({ numerator: [300], denominator: [1800, 1], delay: 0 }, time, late);
    const output = addNoise(clean, { standardDeviation: 2 }).map((y) => y + 1e4);
    const first = (values) => values.subarray(0, 1000);
    const tracker = seedTracker({ time: first(time), input: first(input), output: first(output) });
    expect(tracker.seed.model.structure).toBe("fopdt");
    expect(Math.abs(feed(tracker, { time, input, output }).delay - 3600)).toBeLessThan(60);
  });
});
