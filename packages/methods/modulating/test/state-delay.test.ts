import { addNoise, sampleTimes } from "@deadtime/signals";
import { expect, it } from "vitest";
import { fitStateDelay } from "../src/index.js";
import { EXAMPLE_3, example3 } from "./paper.js";
import { codes, expectNear, failsWith, record, telegraph } from "./support.js";

const found = ({ model, coefficients }) => [
  model.parameters.stateCoefficient.value,
  coefficients.at(-1),
  model.stateDelay.delay,
  model.delay,
];
const run = example3(500);

it("takes example 3's known iterates, and says that its plant is unstable", () => {
  const estimate = fitStateDelay(run, EXAMPLE_3);
  expectNear(
    estimate.path.slice(0, 6).flat(),
    [0.974, -0.806, 3.144, 1.312, 4.582, 2.654, 3.723, 1.742, 4.019, 2.018, 4, 2],
    0.005,
  );
  expectNear(found(estimate), [2.7, 1.5, 2, 4], 1e-4);
  expect([estimate.model.structure, codes(estimate)]).toEqual(["state-delay", ["unstable"]]);
});

it("finds example 3 under noise from a bound alone", () => {
  const output = addNoise(run.output, { standardDeviation: 0.05 });
  expectNear(found(fitStateDelay({ ...run, output }, { maxDelay: 9 })), [2.7, 1.5, 2, 4], 0.06);
});

it("reports the other exact solutions of two tones when the bound is wide", () => {
  expect(codes(fitStateDelay(run, { maxDelay: 12, poles: 2, undelayedTerms: false }))).toContain(
    "rival-delay",
  );
});

it("reports an iteration that never settles", () => {
  const output = addNoise(
    run.output.map(() => 0),
    { standardDeviation: 1 },
  );
  expect(codes(fitStateDelay({ ...run, output }, EXAMPLE_3))).toContain("not-converged");
});

it("finds a recycle loop with offsets and no option", () => {
  const time = sampleTimes(1200, 0.2);
  const model = {
    numerator: [2],
    denominator: [1, 1],
    delay: 3,
    stateDelay: { polynomial: [0.6], delay: 7 },
  };
  const { input, output } = record(model, time, telegraph(time, 15), 0.01);
  const estimate = fitStateDelay({
    time,
    input: input.map((u) => u + 20),
    output: output.map((y) => y - 300),
  });
  expectNear([...found(estimate), estimate.coefficients[0]], [0.6, 2, 7, 3, -1], 0.05);
  expect(estimate.warnings).toEqual([]);
});

it("finds a recycle loop from one noisy step", () => {
  const time = sampleTimes(800, 0.1);
  const model = {
    numerator: [2],
    denominator: [1, 1],
    delay: 3,
    stateDelay: { polynomial: [0.6], delay: 7 },
  };
  const estimate = fitStateDelay(
    record(
      model,
      time,
      time.map((t) => Number(t > 5)),
      0.03,
    ),
    { poles: 1 },
  );
  expectNear([...found(estimate), estimate.coefficients[0]], [0.6, 2, 7, 3, -1], 0.08);
  expect(estimate.warnings).toEqual([]);
});

it("refuses a named structure, and half a start", () => {
  expect(() => fitStateDelay(run, { model: "fopdt" })).toThrow(failsWith("not-applicable"));
  expect(() => fitStateDelay(run, { initialDelay: 1 })).toThrow(failsWith("invalid-option"));
});
