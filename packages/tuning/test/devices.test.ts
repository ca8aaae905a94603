import { expect, it } from "vitest";
import {
  analyzeLoop,
  controllers,
  describeTuning,
  tune,
  type TuneOptions,
  type Tuning,
} from "../src/index.js";
import { firmwareOf, measureMs, runFirmware, type Lags } from "./firmware.js";
import { codes, field, heater, modelOf, recorded, white } from "./recorded.js";
import { expectNear, failure, stable } from "./support.js";

const quick: Lags = { gain: 2, lags: [20], delay: 1 };
const hotend: Lags = { gain: 1.2, lags: [90, 4], delay: 1 };
const cooler: Lags = { gain: -0.5, lags: [12, 3], delay: 2.37 };
const LIBRARIES = ["arduino", "simple-pid", "klipper", "marlin", "esphome", "wpilib"];

const measured = (plant: Lags, tuning: Tuning) => measureMs(plant, firmwareOf(tuning.for!, tuning.entries));

it.each(LIBRARIES)("the printed numbers give the stated Ms in the law of %s", (name) => {
  for (const plant of [quick, hotend, ...(["klipper", "marlin"].includes(name) ? [] : [cooler])]) {
    for (const controller of ["pi", "pid"] as const) {
      const tuning = tune(recorded(plant), { for: name, controller });
      expect(tuning.ms).toBeLessThanOrEqual(1.6);
      expect(tuning.td > 0).toBe(controller === "pid");
      expectNear(measured(plant, tuning), tuning.ms, 0.002);
    }
  }
});

it.each<TuneOptions>([
  { for: "siemens" },
  { for: "rockwell-pid" },
  { for: "rockwell-pid", form: "ideal" },
  { for: "rockwell-pide" },
  { for: "rockwell-pide", form: "ideal" },
  { for: "deltav" },
  { for: "deltav", form: "series" },
])("the printed numbers give the stated Ms in the manual's law for %o", (options) => {
  for (const plant of [hotend, cooler]) {
    const tuning = tune(recorded(plant), { ...options, controller: "pid", sampleTime: 0.1, outputSpan: 250 });
    expectNear(measured(plant, tuning), tuning.ms, 0.05);
    expect(tuning.unverified.length).toBeGreaterThan(0);
  }
});

it.each(["pi", "pid"] as const)(
  "a quick plant under Arduino's law at 1 s has Ms 1.6 with %s",
  (controller) => {
    const own = tune(recorded(quick), { for: "arduino", sampleTime: 1, controller });
    expectNear(measured(quick, own), 1.6, 0.01);
    // Settings for no make in particular assume a filter of Td/10, which at this period is as good as none.
    const inArduino = ({ kp, ki, kd }: Tuning) =>
      own.entries.map((each, k) => (k < 3 ? { ...each, value: 2.55 * [kp, ki, kd][k] } : each));
    const sampled = tune(recorded(quick), { sampleTime: 1, controller });
    expectNear(measureMs(quick, firmwareOf("arduino", inArduino(sampled))), sampled.ms, 0.05);
    const continuous = tune(recorded(quick), { controller });
    expect(measureMs(quick, firmwareOf("arduino", inArduino(continuous)))).toBeGreaterThan(2.3);
    expect(codes(continuous)).toEqual(["needs-fast-sampling"]);
  },
);

it("a PID for Marlin allows for its slow derivative filter", () => {
  const own = tune(recorded(hotend), { for: "marlin", controller: "pid" });
  expectNear(measured(hotend, own), 1.6, 0.01);
  const { kp, ki, kd } = tune(recorded(hotend), { controller: "pid" });
  const typed = [kp, ki, kd].map((gain) => 2.55 * gain);
  const entries = typed.map((value, k) => ({ ...own.entries[k], value }));
  const ms = measureMs(hotend, firmwareOf("marlin", entries));
  expect(ms).toBeGreaterThan(4);
  expectNear(stable(recorded(hotend), { for: "marlin", typed }).ms, ms, 0.01);
});

it("a heater is DIRECT in Arduino's words, and the other word makes it run away", () => {
  const tuning = tune(recorded(heater), { for: "arduino" });
  expect([tuning.action, field(tuning, "Direction")]).toEqual(["reverse", "DIRECT"]);
  expect(JSON.stringify(describeTuning(tuning))).not.toMatch(/reverse/i);
  const reversed = tuning.entries.map((each) =>
    each.name === "Direction" ? { ...each, value: "REVERSE" } : each,
  );
  expect(measureMs(heater, firmwareOf("arduino", reversed))).toBe(Infinity);
});

it.each(["arduino", "klipper", "marlin"])(
  "the large set-point step is that of %s with its limits",
  (name) => {
    const tuning = tune(recorded(heater), { for: name, controller: "pid" });
    const { size, limits, time, output, overshoot } = tuning.setpointStep;
    expect([size, limits]).toEqual([35, [0, 100]]);
    const firmware = firmwareOf(name, tuning.entries, true);
    const { readings } = runFirmware(heater, firmware, { count: 20000, setpoint: size });
    time.forEach((t, k) =>
      expect(Math.abs(output[k] - readings[Math.round(t / firmware.period)])).toBeLessThan(0.25),
    );
    expect(overshoot).toBeCloseTo(Math.max(0, 100 * (Math.max(...readings) / size - 1)), 0);
  },
);

it("WPILib's step has the kick of a derivative on the error", () => {
  const tuning = tune(modelOf(hotend), { for: "wpilib", controller: "pid" });
  const { readings } = runFirmware(hotend, firmwareOf("wpilib", tuning.entries), {
    count: 9000,
    setpoint: 1,
  });
  expect(tuning.setpointStep.overshoot).toBeCloseTo(100 * (Math.max(...readings) - 1), 0);
  expect(tuning.setpointStep.settlingTime).not.toBeCloseTo(tuning.setpoint.settlingTime, 0);
});

it("Klipper's settings keep their Ms when each output comes a period late", () => {
  const tuning = tune(modelOf(quick), { for: "klipper", fullOutput: 100 });
  expectNear(measured({ ...quick, delay: 1.3 }, tuning), 1.6, 0.005);
});

it.each(controllers.map(({ name }) => name))(
  "a tuning for %s is plain JSON, and serves as settings",
  (name) => {
    const document = recorded(heater, white(0.02));
    const tuning = tune(document, { for: name, controller: "pid", outputSpan: 150 });
    expect(JSON.parse(JSON.stringify(tuning))).toEqual(tuning);
    expect(analyzeLoop(document, tuning)).toMatchObject({
      entries: tuning.entries,
      ms: expect.closeTo(tuning.ms, 6),
    });
    const typed = tuning.entries.slice(0, 3).map(({ value }) => Number(value));
    expectNear(stable(document, { for: name, outputSpan: 150, typed }).ms, tuning.ms, 1e-3);
    for (const { text } of describeTuning(tuning).terms) expect(tuning.snippet ?? text).toContain(text);
  },
);

it("a snippet has no exponent, and nothing from the record", () => {
  const document = recorded({ gain: 9e4, lags: [1e5], delay: 2e4 }, { name: "M112", unit: "M112" });
  const { snippet } = tune(document, { for: "marlin" });
  expect(snippet).toMatch(/^M301 P0\.0000\d+ I0\.00000000\d+ D0 /);
  expect(snippet).not.toContain("M112");
});

it("the gains follow the record's units", () => {
  const kp = (plant: Lags, unit: string, options: TuneOptions) =>
    Number(field(tune(recorded(plant, { unit }, ""), { for: "klipper", ...options }), "pid_Kp"));
  const inPercent = kp(heater, "°C", { fullOutput: 100 });
  expectNear(kp({ ...heater, gain: 70 }, "°C", {}), inPercent, 1e-3);
  expectNear(kp({ ...heater, gain: 0.7 * 1.8 }, "°F", { fullOutput: 100 }), inPercent, 1e-3);
});

it("a scale that had to be assumed gets a warning, and one that the record contradicts is refused", () => {
  expect(codes(tune(recorded(heater, {}, "V"), { for: "arduino" }))).toEqual(["assumed-scale"]);
  expect(codes(tune(recorded(heater, {}, "V"), { for: "arduino", fullOutput: 12 }))).toEqual([]);
  expect(codes(tune(recorded(heater, {}, "percent"), { for: "arduino" }))).toEqual([]);
  expect(codes(tune(recorded(heater), { for: "deltav" }))).toEqual(["assumed-scale"]);
  expect(codes(tune(recorded(heater, { unit: "%" }), { for: "deltav" }))).toEqual([]);
  const counts = recorded(heater, { initialInputs: [40] }, "");
  expect(failure(() => tune(counts, { for: "klipper" })).remedy).toContain("--full-output");
});

it("a controller that only heats refuses a plant that cools", () => {
  expect(failure(() => tune(recorded(cooler), { for: "marlin" })).code).toBe("not-applicable");
});

it.each<TuneOptions>([
  { for: "constructor" },
  { for: "arduino", form: "series" },
  { for: "arduino", derivativeFilter: 5 },
  { for: "arduino", sampleTime: 0 },
  { for: "siemens", fixedFilter: 1 },
  { for: "deltav", derivativeFilter: 50 },
  { fixedFilter: 0 },
  { fixedFilter: 1, derivativeFilter: 5 },
  { fixedFilter: 1, form: "series" },
  { fullOutput: 0 },
  { maxNoise: -1 },
])("the options %o are refused", (options) => {
  expect(failure(() => tune(recorded(heater), options)).code).toBe("invalid-option");
});
