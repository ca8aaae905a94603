import { simulate } from "@deadtime/lti";
import { addNoise, sampleTimes } from "@deadtime/signals";
import { describe, expect, it } from "vitest";
import { identify } from "../src/index.js";
import { undeclaredMoveWarnings } from "../src/undeclared-move.js";

const time = sampleTimes(600, 1);
const stated = time.map((t) => (t < 20 ? 0 : 80));
const switchedOff = stated.map((value, k) => (k < 350 ? value : 0));
const PLANTS = {
  "a kiln": { numerator: [5], denominator: [60_000, 2030, 1], delay: 10 },
  "a quick lag": { numerator: [-2], denominator: [15, 1], delay: 4 },
  "a resonance": { numerator: [1], denominator: [400, 8, 1], delay: 6 },
  "an inverse response": { numerator: [-20, 1], denominator: [800, 60, 1], delay: 3 },
};

function record(plant: keyof typeof PLANTS, moves: Float64Array, clock = time) {
  const values = addNoise(simulate(PLANTS[plant], time, moves), { standardDeviation: 0.3, seed: 1 });
  return { time: clock, inputs: [{ name: "step", values: stated }], outputs: [{ name: "y", values }] };
}
const suggested = (message: string) => /--step (\S+)@([\d.]+)/.exec(message)!.slice(1).map(Number);

describe.each(Object.keys(PLANTS) as (keyof typeof PLANTS)[])("with %s", (plant) => {
  it("a move that was not stated is found, with its size and time", () => {
    const [size, when] = suggested(undeclaredMoveWarnings(record(plant, switchedOff))[0].message);
    expect(Math.abs(size + 80)).toBeLessThan(8);
    expect(Math.abs(when - 350)).toBeLessThan(6);
  });

  it("none is found where the stated step is all", () =>
    expect(undeclaredMoveWarnings(record(plant, stated))).toEqual([]));
});

it("its time is on the record's own clock", () => {
  const [{ message }] = undeclaredMoveWarnings(
    record(
      "a kiln",
      switchedOff,
      time.map((t) => 1.7e9 + 60 * t),
    ),
  );
  expect(Math.abs(suggested(message)[1] - 1.7e9 - 60 * 350)).toBeLessThan(60 * 6);
});

it("only an input that was stated is doubted", () => {
  const data = record("a quick lag", switchedOff);
  const doubted = (stated?: boolean) =>
    identify({ ...data, stated }, { model: "fopdt" }).warnings.some(({ message }) =>
      message.includes("no --step states"),
    );
  expect([doubted(true), doubted()]).toEqual([true, false]);
});
