import { fitSeparable, type SeparableOptions } from "@deadtime/method-separable";
import { mean, standardDeviation } from "@deadtime/signals";
import { foundDelays, NAMES, paperOptions, paperParameters, paperRecord } from "./example.js";

/** The mean and the standard deviation of each parameter. */
export interface Summary {
  means: number[];
  deviations: number[];
}

/** Table 1 of Yang et al. (2005): 20 noise records, from delays of (1, 1). */
export const PRINTED: Record<"gsepnls" | "gsepniv", Summary> = {
  gsepnls: {
    means: [2.6078, 3.5944, 1.7678, 0.8863, 9.1032, 2.5463],
    deviations: [0.0414, 0.0458, 0.0269, 0.0186, 0.0041, 0.0064],
  },
  gsepniv: {
    means: [3.0042, 4.0083, 2.0065, 1.0014, 9.1297, 2.5689],
    deviations: [0.0625, 0.0772, 0.0417, 0.0252, 0.0057, 0.0072],
  },
};

/** The number of noise records. */
export const RUNS = 20;

/** Repeats the paper's experiment on one input record, and summarises the runs that found both delays. */
export function repeatTableOne(options: SeparableOptions, inputSeed: number): Summary & { found: number } {
  const runs = Array.from({ length: RUNS }, (_, run) => paperRecord(inputSeed, RUNS * inputSeed + run))
    .map((record) =>
      paperParameters(fitSeparable(record, { ...paperOptions(), initialDelays: [1, 1], ...options })),
    )
    .filter((values) => foundDelays(values.slice(4)));
  const columns = NAMES.map((_, i) => runs.map((values) => values[i]));
  return { found: runs.length, means: columns.map(mean), deviations: columns.map(standardDeviation) };
}
