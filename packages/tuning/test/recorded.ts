import type { ModelDocument, OutputModel } from "@deadtime/core";
import type { Tuning } from "../src/index.js";
import type { Lags } from "./firmware.js";
import { documentOf, lags, tf } from "./support.js";

export const heater: Lags = { gain: 0.7, lags: [140], delay: 18 };

export const modelOf = (plant: Lags) => tf([plant.gain], lags(...plant.lags), plant.delay);

/** The document that a test of this plant would give, logged every second with the input in percent. */
export function recorded(plant: Lags, output: Partial<OutputModel> = {}, inputUnit = "%"): ModelDocument {
  const document = documentOf([[modelOf(plant)]]);
  const [{ name, channels }] = document.outputs;
  return {
    ...document,
    source: { samples: 3001, period: 1, duration: 3000 },
    outputs: [{ name, unit: "°C", channels: [{ ...channels[0], inputUnit }], ...output }],
  };
}

export const white = (stdDev: number) => ({ noise: { stdDev, autoregression: [] } });

export const codes = ({ warnings }: { warnings: { code: string }[] }) => warnings.map(({ code }) => code);

export const field = ({ entries }: Pick<Tuning, "entries">, name: string) =>
  entries.find((each) => each.name === name)?.value;
