import { expect, it } from "vitest";
import { relativeGainArray, tune } from "../src/index.js";
import { documentOf, expectNear, failure, fopdt, stable, tf } from "./support.js";

const woodBerry = documentOf([
  [fopdt(12.8, 16.7, 1), fopdt(-18.9, 21, 3)],
  [fopdt(6.6, 10.9, 7), fopdt(-19.4, 14.4, 3)],
]);
const withGains = (rows: number[][]) => documentOf(rows.map((row) => row.map((gain) => fopdt(gain, 5, 1))));
const codes = ({ warnings }: { warnings: { code: string }[] }) => warnings.map(({ code }) => code);

it("the Wood–Berry column has a relative gain of 2.01 on its diagonal", () => {
  const { gains, pairing, warnings } = relativeGainArray(woodBerry);
  const expected = 1 / (1 - (18.9 * 6.6) / (12.8 * 19.4));
  expectNear(gains[1][1], expected);
  expectNear(gains[0][1], 1 - expected);
  expect(pairing!.map(({ input }) => input)).toEqual(["u1", "u2"]);
  expect(warnings).toEqual([]);
});

it("relative gains sum to 1 and do not depend on units", () => {
  const rows = [
    [4.05, 1.77, 5.88],
    [5.39, 5.72, 6.9],
    [4.38, 4.42, 7.2],
  ];
  const { gains } = relativeGainArray(withGains(rows));
  const scaled = relativeGainArray(
    withGains(rows.map((row, i) => row.map((gain, j) => gain * 1e9 ** (i - j)))),
  );
  gains.forEach((row, i) => {
    expectNear(row[0] + row[1] + row[2], 1);
    expectNear(gains[0][i] + gains[1][i] + gains[2][i], 1);
    row.forEach((gain, j) => expectNear(scaled.gains[i][j], gain));
  });
});

it("an integrating output has the relative gains of its slopes", () => {
  const level = [tf([2], [1, 0], 1), tf([1], [1, 0], 1)];
  expectNear(relativeGainArray(documentOf([level, [fopdt(-1, 5, 1), fopdt(2, 5, 1)]])).gains[0][0], 0.8);
});

it("a plant that is not square, or is singular, has no array", () => {
  expect(failure(() => relativeGainArray(withGains([[1, 2]]))).code).toBe("not-applicable");
  const singular = withGains([
    [1, 2],
    [2, 4],
  ]);
  expect(failure(() => relativeGainArray(singular)).code).toBe("singular-gain");
  expect(codes(tune(singular, { input: 1, output: 1 }))).toEqual(["singular-gain"]);
});

it("a pair is chosen by name, by position or by the suggested pairing", () => {
  for (const options of [{ output: "y2" }, { input: "U2" }, { input: 2, output: "2" }]) {
    expect(tune(woodBerry, options)).toMatchObject({
      input: "u2",
      output: "y2",
      action: "direct",
      warnings: [],
    });
  }
  expect(tune(woodBerry).notes[0]).toMatch(/"u1" to "y1"/);
  expect(codes(tune(woodBerry, { input: "u2", output: "y1" }))).toEqual(["bad-pairing"]);
  expect(failure(() => tune(woodBerry, { input: "steam" })).remedy).toMatch(/"u1", "u2"/);
});

it("of several inputs, only the one that acts is taken unasked", () => {
  expect(failure(() => tune(withGains([[1, 2]]))).code).toBe("invalid-option");
  expect(tune(withGains([[0, 2]])).input).toBe("u2");
  expect(failure(() => tune(withGains([[0, 2]]), { input: "u1" })).code).toBe("no-effect");
});

it("the model's warnings come with its tuning, and the document is left as it was", () => {
  const document = { ...withGains([[1]]), warnings: [{ code: "unsettled", message: "Run longer." }] };
  const before = structuredClone(document);
  expect(codes(tune(document, { rule: "zn" }))).toEqual(["unsettled", "low-robustness"]);
  expect(document).toEqual(before);
});

const uncertainGain = (error: number) =>
  documentOf(
    [[fopdt(1, 4, 1)]],
    [error ** 2, 0, 0].map((variance) => [variance, 0, 0]),
  );

it("the range of Ms spans the 5th to the 95th percentile of the gain", () => {
  const { low, high, unstableFraction } = stable(uncertainGain(0.1), { kc: 2, ti: 4, draws: 1000 }).msRange!;
  expectNear(low, stable(fopdt(1 - 0.1645, 4, 1), { kc: 2, ti: 4 }).ms, 0.015);
  expectNear(high, stable(fopdt(1 + 0.1645, 4, 1), { kc: 2, ti: 4 }).ms, 0.015);
  expect(unstableFraction).toBe(0);
  expect(tune(fopdt(1, 4, 1)).msRange).toBeNull();
});

it("a model so uncertain that the loop may be unstable gets a warning", () => {
  const tuning = tune(uncertainGain(1.5));
  expect(tuning.msRange).toMatchObject({ high: null });
  expect(codes(tuning)).toEqual(["uncertain-robustness"]);
});
