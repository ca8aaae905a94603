// The tests that people run on a plant, each from rest.
import type { Experiment } from "@deadtime/core";
import { Draw } from "../draw.js";
import { rangeOf } from "../step-tests.js";
import { advance, linearise, type Linearised, steadyState } from "./dynamics.js";
import type { PhysicalPlant } from "./plants.js";

/** Levels are shares of the plant's usable range, and times are in units of its mean time. */
interface Test {
  levels: number[];
  holds: number[];
  /** Whether a thermostat switches between the two levels during the last hold. */
  thermostat?: boolean;
}

const rest = (draw: Draw): number => draw.between(0.1, 0.5);

const some = (count: number, make: (i: number) => number): number[] =>
  Array.from({ length: Math.floor(count) }, (_, i) => make(i));

export const TESTS: Record<string, (draw: Draw) => Test> = {
  "step from cold": (draw) => ({
    levels: [0, draw.between(0.4, 0.8)],
    holds: [rest(draw), draw.between(2.5, 6)],
  }),
  "step and return": (draw) => {
    const [from, hold] = [draw.between(0.2, 0.5), draw.between(2, 5)];
    return { levels: [from, from + draw.between(0.15, 0.4), from], holds: [rest(draw), hold, hold] };
  },
  staircase: (draw) => {
    const [count, hold] = [Math.floor(draw.between(3, 6)), draw.between(1.5, 4)];
    const levels = some(count + 1, (i) => 0.15 + (0.75 * i) / count);
    return { levels, holds: [rest(draw), ...some(count, () => hold)] };
  },
  pulse: (draw) => ({
    levels: [0, draw.between(0.5, 1), 0],
    holds: [rest(draw), draw.between(0.3, 1), draw.between(2.5, 5)],
  }),
  "random moves": (draw) => {
    const holds = some(draw.between(8, 16), () => draw.spread(0.25, 1.5));
    return { levels: [0.5, ...holds.map(() => draw.between(0.2, 0.8))], holds: [rest(draw), ...holds] };
  },
  thermostat: (draw) => ({ levels: [0, 1], holds: [rest(draw), draw.between(4, 7)], thermostat: true }),
};

export interface PhysicalTrial {
  experiment: Experiment;
  plant: PhysicalPlant;
  period: number;
  /** The plant linearised in the middle of each move. */
  truths: Linearised[];
}

/** The noise is 0.1 to 1 % of the response, and every other sensor reads it in 100 to 500 steps. */
export function physicalTrial(
  plantOf: (draw: Draw) => PhysicalPlant,
  testOf: (draw: Draw) => Test,
  seed: number,
): PhysicalTrial {
  const draw = new Draw(seed);
  const plant = plantOf(draw);
  const test = testOf(draw);
  const levels = test.levels.map((level) => plant.least + level * (1 - plant.least));
  const middles = new Set(levels.slice(1).map((level, i) => (level + levels[i]) / 2));
  const truths = [...middles].map((level) => linearise(plant, level));
  const fastest = Math.max(...[plant.least, 1].map((level) => linearise(plant, level).fastest));
  let end = 0;
  const ends = test.holds.map((hold) => (end += hold * truths[0].meanTime));
  const period = Math.min(plant.period ?? Infinity, end / draw.spread(500, 2500));
  const time = Float64Array.from({ length: Math.floor(end / period) }, (_, k) => k * period);

  const x = steadyState(plant, levels[0]);
  const start = plant.output(x);
  const reach = plant.output(steadyState(plant, levels[1])) - start;
  const [target, band] = [draw.between(0.35, 0.6), draw.between(0.02, 0.06)];
  const whole = Math.floor(plant.delay / period);
  const input = new Float64Array(time.length);
  const clean = time.map((t, k) => {
    const y = plant.output(x);
    input[k] = levels[ends.findIndex((until) => t < until)];
    if (test.thermostat && t >= ends[0]) {
      const error = target - (y - start) / reach;
      input[k] = Math.abs(error) < band ? input[k - 1] : levels[Number(error > 0)];
    }
    const older = plant.delay - whole * period;
    advance((state) => plant.rates(state, input[k - whole - 1] ?? levels[0]), x, older, fastest);
    advance((state) => plant.rates(state, input[k - whole] ?? levels[0]), x, period - older, fastest);
    return y;
  });

  const span = rangeOf(clean);
  const noise = span * draw.spread(0.001, 0.01);
  const step = draw.chance(0.5) ? span / draw.spread(100, 500) : 0;
  const values = clean
    .map((y) => y + noise * draw.random.normal())
    .map((y) => (step ? step * Math.round(y / step) : y));
  return {
    experiment: { time, inputs: [{ name: "u", values: input }], outputs: [{ name: "y", values }] },
    plant,
    period,
    truths,
  };
}
