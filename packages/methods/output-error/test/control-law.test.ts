import { simulate } from "@deadtime/lti";
import { expect, test } from "vitest";
import { answersOutput, cycleOf } from "../src/record/control-law.js";
import { ringing } from "./plants.js";
import { lag, loop, noise, record, time } from "./records.js";

test("a generator's cycle is steady, and one that noise keeps ringing is not", () => {
  const rate = (2 * Math.PI) / 40;
  expect(cycleOf(time.map((t) => Math.sin(rate * t)))).toEqual({ period: 40, steady: true });
  expect(cycleOf(simulate(ringing(0, 40, 0.02), time, noise(1, 1))).steady).toBe(false);
});

test("a controller's output answers the plant's, and a random input does not", () => {
  const closed = loop(
    time.map(() => 0),
    0.1,
    1,
  );
  const open = record(lag(2, 20, 4), noise(1, 5), { size: 0.1 });
  expect([closed, open].map(({ input, output }) => answersOutput(input, output))).toEqual([true, false]);
});
