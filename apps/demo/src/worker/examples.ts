import type { TransferFunction } from "@deadtime/core";
import { simulate } from "@deadtime/lti";
import { addNoise, prbs, pulse, sampleTimes } from "@deadtime/signals";

type Columns = Record<string, Float64Array>;

/** The sum of the responses to the inputs. */
export function respond(
  plants: TransferFunction[],
  time: Float64Array,
  inputs: Float64Array[],
): Float64Array {
  const parts = plants.map((plant, j) => simulate(plant, time, inputs[j]));
  return time.map((_, k) => parts.reduce((sum, part) => sum + part[k], 0));
}

const lag = (gain: number, timeConstant: number, delay: number): TransferFunction => ({
  numerator: [gain],
  denominator: [timeConstant, 1],
  delay,
});

const about = (level: number, values: Float64Array): Float64Array => values.map((value) => level + value);

function exchanger(): Columns {
  const time = sampleTimes(601, 1);
  const valve = pulse(time, { start: 40, width: 280, amplitude: 10 });
  const outlet = addNoise(simulate(lag(0.8, 45, 14), time, valve), { standardDeviation: 0.12 });
  return {
    "Time (s)": time,
    "Steam valve (%)": about(40, valve),
    "Outlet temperature (°C)": about(62, outlet),
  };
}

/** The column of Wood and Berry (1973), in minutes. */
function column(): Columns {
  const time = sampleTimes(1201, 0.5);
  const inputs = [23, 31].map((clockPeriod, j) =>
    prbs(time, { clockPeriod, start: 20, amplitude: 0.05, seed: j + 1 }),
  );
  const [top, bottom] = [
    [lag(12.8, 16.7, 1), lag(-18.9, 21, 3)],
    [lag(6.6, 10.9, 7), lag(-19.4, 14.4, 3)],
  ].map((plants, i) => addNoise(respond(plants, time, inputs), { standardDeviation: 0.03, seed: i + 1 }));
  return {
    "Time (min)": time,
    "Reflux (lb/min)": about(1.95, inputs[0]),
    "Steam (lb/min)": about(1.71, inputs[1]),
    "Top (%)": about(96, top),
    "Bottom (%)": about(3, bottom),
  };
}

function tank(): Columns {
  const time = sampleTimes(451, 2);
  const valve = pulse(time, { start: 100, width: 300, amplitude: 8 });
  const level = simulate({ numerator: [0.006], denominator: [30, 1, 0], delay: 22 }, time, valve);
  return {
    "Time (s)": time,
    "Feed valve (%)": about(50, valve),
    "Level (%)": about(35, addNoise(level, { standardDeviation: 0.1 })),
  };
}

const EXAMPLES = { "heat-exchanger": exchanger, "tank-level": tank, "distillation-column": column };

/** The name of a worked example. */
export type Example = keyof typeof EXAMPLES;

/** A simulated record as a CSV file, which is then read like any other. */
export function exampleFile(name: Example): File {
  const columns = EXAMPLES[name]();
  const values = Object.values(columns);
  const rows = Array.from(values[0], (_, k) => values.map((each) => Number(each[k].toFixed(3))).join(","));
  return new File([[Object.keys(columns).join(","), ...rows, ""].join("\n")], `${name}.csv`);
}
