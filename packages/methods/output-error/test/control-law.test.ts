import { simulate } from "@deadtime/lti";
import { expect, test } from "vitest";
import { cycleOf } from "../src/record/control-law.js";
import { ringing } from "./plants.js";
import { noise, time } from "./records.js";

test("a generator's cycle is steady, and one that noise keeps ringing is not", () => {
  const rate = (2 * Math.PI) / 40;
  expect(cycleOf(time.map((t) => Math.sin(rate * t)))).toEqual({ period: 40, steady: true });
  expect(cycleOf(simulate(ringing(0, 40, 0.02), time, noise(1, 1))).steady).toBe(false);
});
