import { checkModel, formatModel, frequencyResponse } from "@deadtime/lti";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseExpression, parseModel } from "../../src/model/index.js";
import { expectResponse, plants, refusal, seeded } from "./support.js";

describe("parseExpression", () => {
  test.each([
    "2*exp(-3s)/(5s+1)",
    "2 exp(-3*s) / (5*s + 1)",
    "2e^(-3s)/(5s+1)",
    "2e^-3s/(1+5s)",
    "2*e**-3*s/(5s+1)",
    "G(s) = 2·e^{−3s}/[5s+1]",
    "2/(5s+1)exp(-s*3)",
    "2/(5s+1) e^-s e^-2s",
    "0.2E1*EXP(-30e-1S)*(5.s+1)^-1",
    "2/(exp(3s)(5s+1))",
    "exp(-3s)/(5s+1) + exp(-3s)/(5s+1)",
  ])("reads %s", (text) => {
    expect(parseExpression(text)).toEqual({ numerator: [2], denominator: [5, 1], delay: 3 });
  });

  test.each([
    ["2/((5s+1)(s+1)^2)", [2], [5, 11, 7, 1]],
    ["2/(5s+1)(s+1)**2", [2], [5, 11, 7, 1]],
    ["1/s(s+1)", [1], [1, 1, 0]],
    ["1/(s+1)*(2s+1)", [2, 1], [1, 1]],
    ["-s^2/(s²+2s+1)", [-1, 0, 0], [1, 2, 1]],
    ["(1/s)/(1+2/s)", [1], [1, 2]],
    ["1/(s+1)-1/(s+2)", [1], [1, 3, 2]],
    ["4^0.5/(10^2s+1)", [2], [100, 1]],
    ["0", [0], [1]],
  ])("works out %s", (text, numerator, denominator) => {
    expect(parseExpression(text)).toEqual({ numerator, denominator, delay: 0 });
  });

  test("a delay in the denominator is a state delay", () => {
    expect(parseExpression("3e^-s/(s+1-0.5e^-2s)")).toEqual({
      numerator: [3],
      denominator: [1, 1],
      delay: 1,
      stateDelay: { polynomial: [-0.5], delay: 2 },
    });
  });

  test.each([
    ["2/(5s+1", 'never closed at character 3 of the expression: "2/▸(5s+1"'],
    ["2/(5s+1))", '")" is not expected at character 9'],
    ["2/(5s+1]", '"]" is not expected at character 8'],
    ["2/(5x+1)", 'The name "x" is unknown at character 5'],
    ["process.exit(1)", 'The name "process" is unknown'],
    ["2,5/(s+1)", "with a point"],
    ["2/(s2+1)", "operator is missing at character 5"],
    ["2/", "missing at the end"],
    ["1/(1/2s+1)", "two ways at character 5"],
    ["1/(s-s)", "division by zero at character 2"],
    ["1/s^0.5", "power is out of range"],
    ["1/s^1e9", "power is out of range"],
    ["1/((s+1)^40)^40", "order passes 40"],
    ["1e999/s", "too large"],
    ["1e-999/s", "too small"],
    ["exp(-3)/s", "not a delay"],
    ["exp(-s^2)", "not a delay"],
    ["exp(3s)/s", "before its input moves"],
    ["1+exp(-s)", "different delays"],
    ["(1+exp(-s))^40", "too many different delays"],
    ["1/(s+e^-s+e^-2s)", "several delays"],
    ["s+1", "more zeros"],
    ["", "empty"],
    ["(".repeat(1000), "nested more than 32"],
    ["1+".repeat(3000), "limit is 4000"],
  ])("refuses case %#", (text, message) => {
    expect(refusal(() => parseExpression(text))?.message).toContain(message);
  });

  test("reads back what formatModel prints, at any scale and with a state delay", () => {
    const stateDelay = fc.option(fc.record({ size: fc.constantFrom(1, -1, 0.3), delay: fc.nat(3) }));
    fc.assert(
      fc.property(plants, fc.integer({ min: -7, max: 7 }), stateDelay, (plant, power, loop) => {
        const unit = 10 ** power;
        const scale = (polynomial) =>
          polynomial.map((value, i) => value * unit ** (polynomial.length - 1 - i));
        const polynomial = loop && (plant.denominator.length > 2 ? [loop.size, 0.25] : [loop.size]);
        const model = {
          numerator: scale(plant.numerator),
          denominator: scale(plant.denominator),
          delay: plant.delay * unit,
          ...(loop && { stateDelay: { polynomial: scale(polynomial), delay: loop.delay * unit } }),
        };
        const { real, imaginary } = frequencyResponse(parseExpression(formatModel(model, { digits: 15 })), [
          0.7 / unit,
        ]);
        expectResponse(model, 0.7 / unit, real[0], imaginary[0]);
      }),
      seeded,
    );
  });

  test("any string of its words gives a valid model or a DeadtimeError", () => {
    const words = fc.constantFrom(..."s s 1 2.5 0 40 1e99 + - * / ^ ( ) exp( e^ ² (s+1) exp(-s)".split(" "));
    const texts = fc.oneof(
      fc.array(words, { maxLength: 8 }).map((list) => list.join("")),
      fc.string({ unit: "binary" }),
    );
    fc.assert(
      fc.property(texts, (text) => {
        if (refusal(() => parseExpression(text))) return;
        expect(checkModel(parseExpression(text))).toEqual(parseExpression(text));
      }),
      { ...seeded, numRuns: 5000 },
    );
  });
});

test("parseModel makes a document of an expression", () => {
  const [channel] = parseModel("4exp(-3s)/(10s+2)").outputs[0].channels;
  expect(channel).toMatchObject({
    input: "u",
    structure: "fopdt",
    numerator: [2],
    denominator: [5, 1],
    delay: 3,
  });
});
