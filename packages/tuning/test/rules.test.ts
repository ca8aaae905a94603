import { expect, it } from "vitest";
import { compareRules, ruleNames, tune, type TuneOptions } from "../src/index.js";
import { expectNear, failure, fopdt, lags, tf } from "./support.js";

it("SIMC has Skogestad's published settings and margins", () => {
  const lag = tune(fopdt(1, 4, 1), { rule: "simc" });
  expect(lag).toMatchObject({ form: "ideal", kc: 2, ti: 4, td: 0, timeUnit: "s" });
  expect([lag.ms.toFixed(2), lag.gainMargin!.toFixed(2), lag.phaseMargin!.toFixed(1)]).toEqual([
    "1.59",
    "3.14",
    "61.4",
  ]);
  const integrator = tune(tf([1], [1, 0], 1), { rule: "simc" });
  expect([integrator.kc, integrator.ti, integrator.ms.toFixed(2)]).toEqual([0.5, 8, "1.70"]);
  const reduced = tune(tf([1], lags(1, 0.2)), { rule: "simc" });
  expectNear(reduced.kc, 5.5);
  expectNear(reduced.ti, 0.8);
  expect(reduced.ms).toBeCloseTo(1.56, 2);
  expectNear(reduced.reducedModel!.delay, 0.1);
  expectNear(reduced.reducedModel!.denominator[0], 1.1);
});

it("AMIGO has Åström and Hägglund's published PID settings", () => {
  const { kc, ti, td } = tune(fopdt(1, 2.9, 1.42), { rule: "amigo", controller: "pid" });
  expect([kc, ti!, td].map((value) => value.toPrecision(3))).toEqual(["1.12", "2.40", "0.619"]);
});

const [K, T, L, r, tau] = [-2, 10, 3, 0.3, 5];
it.each<[TuneOptions, number, number, number]>([
  [{ rule: "simc", closedLoopTime: tau }, T / (K * (tau + L)), T, 0],
  [
    { rule: "amigo" },
    (0.15 + (0.35 - (L * T) / (L + T) ** 2) / r) / K,
    0.35 * L + (13 * L * T * T) / (T * T + 12 * L * T + 7 * L * L),
    0,
  ],
  [{ rule: "lambda", closedLoopTime: tau }, T / (K * (tau + L)), T, 0],
  [{ rule: "imc", closedLoopTime: tau }, (T + L / 2) / (K * (tau + L / 2)), T + L / 2, (T * L) / (2 * T + L)],
  [{ rule: "ZN" }, 0.9 / (K * r), 3.3 * L, 0],
  [{ rule: "Ziegler–Nichols", controller: "pid" }, 1.2 / (K * r), 2 * L, L / 2],
  [{ rule: "cc" }, (0.9 + r / 12) / (K * r), (L * (30 + 3 * r)) / (9 + 20 * r), 0],
  [
    { rule: "Cohen_Coon", controller: "pid" },
    (4 / 3 + r / 4) / (K * r),
    (L * (32 + 6 * r)) / (13 + 8 * r),
    (4 * L) / (11 + 2 * r),
  ],
])("%o follows its formula", (options, kc, ti, td) => {
  const tuning = tune(fopdt(K, T, L), options);
  expectNear(tuning.kc, kc);
  expectNear(tuning.ti, ti);
  expect(tuning.td).toBeCloseTo(td, 10);
});

it("the rules have their integrator forms", () => {
  const model = tf([0.2], [1, 0], 3);
  const lambda = tune(model, { rule: "lambda", closedLoopTime: 5 });
  expectNear(lambda.kc, 13 / (0.2 * 64));
  expectNear(lambda.ti, 13);
  const amigo = tune(model, { rule: "amigo" });
  expectNear(amigo.kc, 0.35 / 0.6);
  expectNear(amigo.ti, 13.35 * 3);
});

it.each([
  ["two lags", tf([1], lags(5, 2), 1), [2.5, 5, 2]],
  ["two long lags", tf([1], lags(20, 10), 1), [10, 8, 10]],
  ["an integrator and a lag", tf([1], [4, 1, 0], 1), [0.5, 8, 4]],
  ["a double integrator", tf([1], [1, 0, 0], 1), [0.0625, 8, 8]],
])("SIMC's PID for %s is in series form", (_, model, [kc, ti, td]) => {
  const tuning = tune(model, { rule: "simc", controller: "pid", form: "series" });
  expectNear(tuning.kc, kc);
  expectNear(tuning.ti, ti);
  expectNear(tuning.td, td);
  expectNear(tune(model, { rule: "simc", controller: "pid" }).kc, kc * (1 + td / ti));
});

it("SIMC on a pure delay is integral action of 1/(2KL)", () => {
  expectNear(tune(tf([4], [1], 3), { rule: "simc" }).ki, 1 / 24);
});

it("a rule without a delay is bounded, unless its closed-loop time is given", () => {
  expect(tune(fopdt(2, 10, 0), { rule: "simc", closedLoopTime: 5 })).toMatchObject({
    kc: 1,
    ti: 10,
    addedDelay: 0,
  });
  for (const rule of ruleNames) expect(tune(fopdt(2, 10, 0), { rule }).kc).toBeLessThan(10);
});

it("a rule that gives an unstable loop is never advice", () => {
  const resonant = tf([1], [10, 1.2, 10.02, 1], 0.5);
  expect(failure(() => tune(resonant, { rule: "simc" })).code).toBe("unstable-loop");
  const { recommended, rules } = compareRules(resonant);
  expect(recommended.ms).toBeLessThanOrEqual(1.6);
  expect(rules[0]).toMatchObject({ rule: "simc", tuning: null, code: "unstable-loop" });
});

it("a comparison lists every rule, with a reason for each that does not apply", () => {
  const { recommended, rules } = compareRules(fopdt(1, 4, 1), { controller: "pid" });
  expect(recommended).toEqual(tune(fopdt(1, 4, 1), { controller: "pid" }));
  expect(rules.map(({ rule }) => rule)).toEqual(ruleNames);
  expect(rules.filter(({ tuning }) => !tuning)).toMatchObject([{ rule: "lambda", code: "not-applicable" }]);
  expect(rules.at(-1)!.tuning!.warnings[0].code).toBe("low-robustness");
  expect(compareRules(tf([1], [10, -1], 0.5)).rules.every(({ reason }) => reason!.includes("unstable"))).toBe(
    true,
  );
});

it("settings that a series controller cannot hold are refused in series form", () => {
  const options = { rule: "amigo", controller: "pid" } as const;
  expect(tune(fopdt(1, 2.9, 1.42), options).forms.series).toBeNull();
  expect(failure(() => tune(fopdt(1, 2.9, 1.42), { ...options, form: "series" })).code).toBe(
    "not-applicable",
  );
});

it("a rule says which options it has no use for", () => {
  const notes = (options: TuneOptions) => tune(fopdt(1, 4, 1), options).notes.join();
  expect(notes({ rule: "simc", ms: 1.2 })).toMatch(/does not aim at an Ms/);
  expect(notes({ rule: "zn", closedLoopTime: 50 })).toMatch(/affects only/);
  expect(notes({ rule: "simc", closedLoopTime: 2 })).not.toMatch(/affects only|does not aim/);
});
