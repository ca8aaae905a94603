// The printed settings, run from cold in each controller's own law and with its limits.
import { createRandom } from "@deadtime/core";
import { standardDeviation } from "@deadtime/signals";
import { expect, it } from "vitest";
import { compareRules, describeTuning, tune, type Entry, type TuneOptions } from "../src/index.js";
import { firmwareOf, measureMs, runFirmware, type Lags } from "./firmware.js";
import { codes, field, heater, modelOf, recorded } from "./recorded.js";
import { failure, stable } from "./support.js";

const hotEnd: Lags = { gain: 2.6, lags: [90, 10], delay: 3 };
const quickHotEnd: Lags = { gain: 3, lags: [150, 4], delay: 1 };
const heavyHotEnd: Lags = { gain: 4, lags: [300, 5], delay: 4.5 };
const bed: Lags = { gain: 1.1, lags: [300, 20], delay: 5 };

const withField = (entries: Entry[], name: string, value: number) => [...entries, { name, value, unit: "" }];

/** The rise above cold, for ten of the plant's longest lag, towards a target that takes `share` of full power. */
function heat(plant: Lags, name: string, entries: Entry[], share: number) {
  const firmware = firmwareOf(name, entries, true);
  const setpoint = 100 * share * plant.gain;
  const count = Math.round((10 * plant.lags[0]) / firmware.period);
  const { readings } = runFirmware(plant, firmware, { count, setpoint });
  const most = (values: Float64Array) => values.reduce((a, b) => Math.max(a, b));
  return {
    miss: most(readings.subarray(Math.round(0.8 * count)).map((y) => Math.abs(y - setpoint))),
    overshoot: 100 * (most(readings) / setpoint - 1),
    readings,
  };
}

function expectTargetsHeld(plant: Lags, name: string, entries: Entry[]) {
  for (const stale of [0, 1]) {
    for (const share of [0.03, 0.1, 0.3, 0.5, 0.67, 0.8, 0.9])
      expect(heat(plant, name, withField(entries, "stale", stale), share).miss, `at ${share}`).toBeLessThan(
        0.2,
      );
  }
}

it.each<[string, Lags, string]>([
  ["a hot end", hotEnd, "marlin"],
  ["a quick hot end", quickHotEnd, "marlin"],
  ["a heavy hot end", heavyHotEnd, "marlin"],
  ["a bed", bed, "marlin-bed"],
])("Marlin reaches and holds every target of %s, by default and with PID", (_, plant, name) => {
  for (const options of [{}, { controller: "pid" as const }]) {
    const tuning = tune(recorded(plant), { for: name, ...options });
    expectTargetsHeld(plant, name, tuning.entries);
    expect(tuning.ms).toBeLessThanOrEqual(1.6);
    const range = field(tuning, "PID_FUNCTIONAL_RANGE");
    expect(codes(tuning)).toEqual(range === 10 ? [] : ["needs-wider-range"]);
    expect(tuning.snippet!.includes(`PID_FUNCTIONAL_RANGE ${range}`)).toBe(range !== 10);
    if (plant === bed || plant === quickHotEnd) expect(range).toBe(10);
  }
});

it("Marlin reaches the targets of random heaters", () => {
  const random = createRandom(1);
  const between = (low: number, high: number) => low * (high / low) ** random.uniform();
  for (let k = 0; k < 6; k++) {
    const plant = { gain: between(0.8, 6), lags: [between(60, 200), between(2, 15)], delay: between(0.5, 6) };
    const { entries } = tune(recorded(plant), { for: "marlin", controller: k % 2 ? "pid" : "pi" });
    expectTargetsHeld(plant, "marlin", entries);
  }
});

it("the wider range is needed: with the usual one the hot end stalls 10 °C short", () => {
  const tuning = tune(recorded(hotEnd), { for: "marlin", controller: "pid" });
  const { miss } = heat(hotEnd, "marlin", withField(tuning.entries, "PID_FUNCTIONAL_RANGE", 10), 0.67);
  expect(miss).toBeGreaterThan(9);
  expect(codes(stable(recorded(hotEnd), { ...tuning, functionalRange: 10 }))).toContain("stalls");
  const usual = stable(recorded(hotEnd), { for: "marlin", typed: [22.2, 1.08, 114] });
  expect([usual.functionalRange, codes(usual)]).toEqual([10, ["low-robustness"]]);
});

it("a range that cannot be changed is met at a higher Ms, or refused", () => {
  const options: TuneOptions = { for: "marlin", functionalRange: 10 };
  const { recommended, rules } = compareRules(recorded(hotEnd), options);
  expect([field(recommended, "PID_FUNCTIONAL_RANGE"), codes(recommended)]).toEqual([10, ["low-robustness"]]);
  expectTargetsHeld(hotEnd, "marlin", recommended.entries);
  expect(rules.find(({ rule }) => rule === "amigo")).toMatchObject({
    tuning: null,
    code: "target-unreachable",
  });
  const { code, remedy } = failure(() => tune(recorded(hotEnd), { ...options, ms: 1.6 }));
  expect([code, remedy]).toEqual(["ms-unreachable", expect.stringContaining("--functional-range")]);
  expect(failure(() => tune(recorded(hotEnd), { ...options, functionalRange: 0 })).code).toBe(
    "invalid-option",
  );
});

it("the range allows for a model that is a ramp, for a record in °F, and for a scale that was assumed", () => {
  const ramp = { numerator: [2.6 / 90], denominator: [10, 1, 0], delay: 3 };
  expectTargetsHeld(hotEnd, "marlin", tune(ramp, { for: "marlin", fullOutput: 100 }).entries);
  const { functionalRange } = tune(recorded(hotEnd), { for: "marlin" });
  const fahrenheit = recorded({ ...hotEnd, gain: 1.8 * 2.6 }, { unit: "°F" });
  expect(tune(fahrenheit, { for: "marlin" }).functionalRange).toBe(functionalRange);
  expect(tune(modelOf({ ...hotEnd, gain: 2.6 / 2.55 }), { for: "marlin" }).functionalRange).toBe(
    functionalRange,
  );
});

it("a heater that Marlin would keep switching fully on and off gets a range in which it settles", () => {
  const fierce = { gain: 4, lags: [10], delay: 5 };
  const { entries } = tune(recorded(fierce), { for: "marlin" });
  const run = (fields: Entry[]) =>
    runFirmware(fierce, firmwareOf("marlin", fields, true), { count: 9000, setpoint: 200 }).readings.subarray(
      6000,
    );
  expect(standardDeviation(run(withField(entries, "PID_FUNCTIONAL_RANGE", 10)))).toBeGreaterThan(10);
  expect(Math.max(...run(entries).map((y) => Math.abs(y - 200)))).toBeLessThan(0.01);
});

it("a bed's gains go under M304, and a bed that is tuned as a hot end gets a warning", () => {
  const tuning = tune(recorded(bed), { for: "marlin-bed" });
  expect(tuning.snippet).toMatch(/^M304 P.*PIDTEMPBED/);
  expect(tuning.snippet).not.toContain("M301");
  expect(codes(tune(recorded(bed), { for: "marlin" }))).toEqual(["may-be-bed"]);
  const warned = (name: string) => codes(tune(recorded(quickHotEnd, { name }), { for: "marlin" }));
  expect(["bed_temp", "embedded"].map(warned)).toEqual([["may-be-bed"], []]);
});

it.each(["pi", "pid"] as const)(
  "an Uno can hold the period of a %s for a room that is read once a minute",
  (controller) => {
    const room = { gain: 0.15, lags: [3600, 400], delay: 120 };
    const tuning = tune(recorded(room), { for: "arduino", sampleTime: 60, controller });
    const [, period] = /SetSampleTime\((\d+)\)/.exec(tuning.snippet!)!;
    expect([Int16Array.of(Number(period))[0], field(tuning, "SampleTime")]).toEqual([30000, 30000]);
    const held = (limited: boolean) => {
      const firmware = firmwareOf("arduino", tuning.entries, limited);
      let [calls, last] = [0, 0];
      const compute = (setpoint: number, reading: number) =>
        firmware.compute(setpoint, (last = calls++ % 2 === 0 ? reading : last));
      return { ...firmware, compute };
    };
    expect(runFirmware(room, held(true), { count: 2000, setpoint: 6 }).readings.at(-1)).toBeCloseTo(6, 3);
    // A reading that is held for two periods is on average half a period late.
    expect(measureMs({ ...room, delay: 135 }, firmwareOf("arduino", tuning.entries))).toBeLessThan(1.605);
  },
);

it("ESPHome's snippet clears the integral that fills while the climate is off", () => {
  const tuning = tune(recorded(heater), { for: "esphome" });
  const firmware = firmwareOf("esphome", tuning.entries, true);
  for (let k = 0; k < 4 * 3600; k++) firmware.compute(5, 0);
  const { readings } = runFirmware(heater, firmware, { count: 2000, setpoint: 5 });
  expect(100 * (Math.max(...readings) / 5 - 1)).toBeGreaterThan(2 * tuning.setpointStep.worstOvershoot!);
  expect(tuning.snippet).toMatch(/on_control:.*CLIMATE_MODE_OFF.*climate\.pid\.reset_integral_term/s);
});

it.each<[string, Lags, TuneOptions]>([
  ["esphome", { gain: 0.8, lags: [200, 10], delay: 5 }, { controller: "pid", sampleTime: 0.5 }],
  ["esphome", heater, { sampleTime: 0.5 }],
  ["marlin", hotEnd, { controller: "pid" }],
  ["marlin-bed", { ...bed, lags: [150, 10] }, {}],
  ["klipper", hotEnd, {}],
  ["arduino", heater, { controller: "pid", sampleTime: 0.5 }],
])("the stated overshoot under %s is the worst of any step from cold", (name, plant, options) => {
  const tuning = tune(recorded(plant), { for: name, ...options });
  const shares = Array.from({ length: 60 }, (_, k) => 0.9 * 0.9 ** k);
  const worst = Math.max(...shares.map((share) => heat(plant, name, tuning.entries, share).overshoot));
  const { text } = describeTuning(tuning).behaviour.find((fact) => fact.name === "overshoot")!;
  const stated = Number(/^up to (\d+) %/.exec(text)![1]);
  expect(stated).toBeGreaterThanOrEqual(worst);
  expect(stated).toBeLessThan(worst + 3);
});
