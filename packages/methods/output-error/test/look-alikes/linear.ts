// Linear plants in white noise, well and badly tested.
import { poles, series, simulate } from "@deadtime/lti";
import { drawing, lags, ringing, scaled, stepTest } from "../plants.js";
import { add, binary, noise, stepAt, time } from "../records.js";
import { answer, covers, holds, linear, loads, open, quiet, read, right, simple, warns } from "./checks.js";

/** A wave that had been running long before the record. */
function periodic(seed, wave) {
  const longer = Float64Array.from({ length: 2000 }, (_, k) => k - 1000);
  return read(seed, time.map(wave), simulate(lags(10, 8), longer, longer.map(wave)).slice(1000), 0.03);
}

function oven(seed, input) {
  const between = drawing(seed);
  const plant = { ...lags(1, between(350, 500), between(30, 45), 10, 3), numerator: [between(120, 200), 1] };
  const atRest = holds("a start at rest", ({ outputs }) => outputs[0].start === "rest" && outputs[0].fit > 95);
  return [answer(seed, plant, input, 0.002), [right(plant), atRest, loads(0), linear]];
}

export const LINEAR = {
  "clean steps": (seed) => {
    const { plant, input, response } = stepTest(seed, 5);
    return [read(seed, input, response), [right(plant), quiet, simple, linear, loads(0), open]];
  },
  "noisy steps": (seed) => {
    const { plant, input, response } = stepTest(seed, 8);
    return [read(seed, input, response, 0.08), [quiet, simple, linear, covers("delay", plant.delay)]];
  },
  "a short record": (seed) => {
    const stamps = time.slice(0, 40);
    const input = stepAt(8, stamps);
    const output = add(simulate(lags(2.5, 5), stamps, input), noise(0.02, seed, 0, 40));
    return [{ time: stamps, input, output }, [holds("one lag", (e) => e.model.structure === "fopdt")]];
  },
  "no noise": (seed) => {
    const { plant, input, response } = stepTest(seed, 4);
    const order = holds("the plant's order", (e) => e.model.denominator.length === plant.denominator.length);
    return [
      { time, input, output: response },
      [right(plant), quiet, order, linear, holds("no disturbance", (e) => !e.outputs[0].disturbance)],
    ];
  },
  "a faint third lag in white noise": (seed) => {
    const plant = lags(5, 30, 12, 3);
    const data = read(seed, binary(25), simulate(plant, time, binary(25)), 0.0003);
    return [data, [right(plant), simple]];
  },
  "a second lag that the noise all but hides": (seed) => {
    const data = read(seed, stepAt(100), simulate(lags(30, 80, 12), time, stepAt(100)), 0.04);
    return [data, [covers("delay", 30)]];
  },
  "a delay that the user forbids": (seed) => {
    const { input, response } = stepTest(seed, 3);
    return [read(seed, input, response), [simple, holds("a warning", quiet)], { maxDelay: 0 }];
  },
  "moves too brief or small to read alone": (seed) => {
    const input = time.map(
      (t) => [0, 1, 1, 1, 1, 1, 1.06, 1.06, 1.06, 1.06, 0, 0.8, 0.8, 0.8, 0.8, 0.8, 0.8][Math.floor(t / 59)],
    );
    const listed = holds("its two clear moves", (e) => e.outputs[0].moves?.length === 2);
    return [read(seed, input, simulate(lags(10, 45), time, input), 0.12), [listed, quiet]];
  },
  "a pulse too brief to read alone": (seed) => {
    const input = time.map((t) => +((t >= 60 && t < 600) || t >= 655));
    const listed = holds("its two clear moves", (e) => e.outputs[0].moves?.length === 2);
    return [read(seed, input, simulate(lags(10, 45), time, input)), [listed, quiet]];
  },
  "a step from a level that the noise hides": (seed) => [
    read(seed, stepAt(6), simulate(lags(1, 6), time, stepAt(6)), 0.5),
    [holds("a warning", quiet)],
  ],
  "a quick step in much noise": (seed) => [
    read(seed, stepAt(500), simulate(lags(1, 6), time, stepAt(500)), 0.8),
    [holds("a warning", quiet)],
  ],
  "a test that ends too soon": (seed) => [
    read(seed, stepAt(100), simulate(lags(12, 700), time, stepAt(100))),
    [warns("unsettled")],
  ],
  "a square wave": (seed) => [
    periodic(seed, (t) => +(Math.sin((Math.PI * t) / 40 + 0.01) > 0)),
    [warns("rival-delay"), open],
    { start: "free" },
  ],
  "a sine wave": (seed) => [periodic(seed, (t) => Math.sin(t / 12)), [warns("low-excitation"), open]],
  "a named model that is too simple": (seed) => {
    const plant = { numerator: [1], denominator: [400, 8, 1], delay: 10 };
    return [
      read(seed, stepAt(100), simulate(plant, time, stepAt(100))),
      [warns("residuals")],
      { model: "fopdt" },
    ];
  },
  "one step of many equal lags": (seed) => {
    const plant = lags(0, ...new Array(2 + seed).fill(100 / (2 + seed)));
    const near = holds("the gain", ({ model }) => Math.abs(model.parameters.gain.value - 1) < 0.07);
    return [read(seed, stepAt(100), simulate(plant, time, stepAt(100))), [loads(0), near]];
  },
  "a step and back of an inverse response": (seed) => {
    const plant = { ...lags(0, 30, 30, 30), numerator: [-27, 1] };
    const input = time.map((t) => +(t >= 50 && t < 520));
    return [read(seed, input, simulate(plant, time, input)), [loads(0), right(plant)]];
  },
  "an oven with a slow wall, from cold": (seed) => oven(seed, stepAt(40)),
  "an oven with a slow wall, stepped and returned": (seed) => oven(seed, add(stepAt(40), scaled(stepAt(520), -1))),
  "a drive with a small ripple after each move": (seed) => {
    const plant = series(lags(1, 90), ringing(0, drawing(seed)(15, 25), 0.08));
    const mode = holds("the mode", ({ model }) => poles(model).some(({ imaginary }) => imaginary > 0.2));
    return [answer(seed, plant, binary(120, seed), 0.002), [mode, right(plant)]];
  },
  "a flexible arm": (seed) => {
    const mode = (w, gain) => ({ numerator: [gain * w * w], denominator: [1, 0.06 * w, w * w], delay: 0 });
    const input = noise(1, seed + 30);
    const output = add(simulate(mode(0.15, 1), time, input), simulate(mode(0.7, -0.3), time, input));
    const both = holds("both modes", (e) => e.model.denominator.length === 5 && e.outputs[0].fit > 95);
    return [read(seed, input, output), [both, open]];
  },
};
