import { expect, test } from "vitest";
import { checkChoice, checkNumber, DeadtimeError } from "../src/index.js";

test("an error carries its code, and joins the cause and the remedy", () => {
  const error = new DeadtimeError("some-code", "It broke.", "Mend it.");
  expect(error).toBeInstanceOf(Error);
  expect(error).toMatchObject({
    name: "DeadtimeError",
    code: "some-code",
    reason: "It broke.",
    remedy: "Mend it.",
    message: "It broke. Mend it.",
  });
});

test("a number on its limits is returned", () => {
  expect(checkNumber("x", -1e300)).toBe(-1e300);
  expect(checkNumber("x", 2, { min: 2, max: 2, above: 1, integer: true })).toBe(2);
});

test.each([
  [NaN, {}, "finite number"],
  [Infinity, {}, "finite number"],
  [null, {}, "finite number"],
  [0, { above: 0 }, "finite number above 0"],
  [-1, { min: 0 }, "finite number of at least 0"],
  [9, { min: 1, max: 8 }, "finite number of at least 1 and of at most 8"],
  [1.5, { integer: true }, "whole number"],
])("%s under %j is refused by name, with what to give", (value, rule, wanted) => {
  expect(() => checkNumber("poles", value, rule)).toThrow(
    expect.objectContaining({ code: "invalid-option", message: `poles is ${value}. Give a ${wanted}.` }),
  );
});

test("a number given as text is refused as text", () => {
  expect(() => checkNumber("poles", "3")).toThrow('poles is the text "3". Give a finite number.');
});

test("a choice is returned, or refused with the list", () => {
  expect(checkChoice("hold", "linear", ["constant", "linear"])).toBe("linear");
  expect(() => checkChoice("hold", "Linear", ["constant", "linear"])).toThrow(
    expect.objectContaining({ code: "invalid-option", remedy: "Choose one of: constant, linear." }),
  );
});
