import { describe, expect, it } from "vitest";
import { addNoise, describeTest, dropMissing, pulse, restLevel, sampleTimes, step } from "../src/index.js";

const time = sampleTimes(1000, 0.1);

describe("describeTest", () => {
  const record = (input) => ({ time, input, output: time });

  it("reads an input that is on at the first row as a pulse only when one is expected", () => {
    const data = record(pulse(time, { width: 5, baseline: 3 }));
    expect(describeTest(data).inputs[0]).toMatchObject({ kind: "step", assumed: false });
    expect(describeTest(data, { expectPulse: true }).inputs[0]).toMatchObject({
      kind: "pulse",
      baseline: 3,
      assumed: true,
    });
    expect(describeTest(data, { expectPulse: true, initialInput: 4 }).inputs[0].kind).toBe("step");
  });

  it("needs the earlier level of an input that never moves", () => {
    expect(() => describeTest(record(step(time)))).toThrow(/initialInput/);
    expect(describeTest(record(step(time)), { initialInput: [0] }).inputs[0].moves).toEqual([
      { row: 0, time: 0, level: 1 },
    ]);
    expect(() => describeTest(record(step(time)), { initialInput: [0, 0] })).toThrow(/2 values for 1 inputs/);
  });

  it("dates an edge at the middle of its ramp under a linear hold", () => {
    expect(
      describeTest(record(step(time, { start: 2 })), { hold: "linear" }).inputs[0].moves[0].time,
    ).toBeCloseTo(1.95);
  });
});

describe("restLevel", () => {
  const rise = (from) => time.map((t) => 7 - Math.expm1(-Math.max(0, t - from) / 3));

  it("averages over the dead time when only one row comes before the test", () => {
    const { level, to, moving } = restLevel(time, addNoise(rise(40), { standardDeviation: 0.1 }), { at: 0 });
    expect(to).toBeGreaterThan(100);
    expect(to).toBeLessThan(400);
    expect(Math.abs(level - 7)).toBeLessThan(0.03);
    expect(moving).toBe(false);
  });

  it("leaves out an earlier transient, and tells one that has not ended", () => {
    expect(restLevel(time, rise(0), { at: 50 })).toMatchObject({
      level: expect.closeTo(8, 4),
      moving: false,
    });
    expect(restLevel(time, rise(0), { at: 4 }).moving).toBe(true);
  });
});

it("drops the rows that have no value", () => {
  expect(dropMissing(Float64Array.of(0, 1, 2), Float64Array.of(5, NaN, 7))).toEqual({
    time: Float64Array.of(0, 2),
    values: Float64Array.of(5, 7),
  });
});
