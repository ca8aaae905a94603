/**
 * Sampled signals as plain arrays: integration, filters, resampling, statistics, correlation, test
 * inputs, seeded noise, and finding the test in a recorded input.
 *
 * @module @deadtime/signals
 */
export {
  filteredNoise,
  multisine,
  prbs,
  type FilteredNoiseOptions,
  type MultisineOptions,
  type PrbsOptions,
} from "./broadband.js";
export { autocorrelation, crossCorrelation, type CorrelationOptions } from "./correlation.js";
export { describeInput, type DescribeInputOptions } from "./describe-input.js";
export type { InputDescription, InputKind, InputMove, InputPulse } from "./description.js";
export { butterworth, filter, smooth, type DiscreteFilter, type SmoothOptions } from "./filter.js";
export {
  doublet,
  pulse,
  step,
  type DoubletOptions,
  type InputOptions,
  type PulseOptions,
  type PulseShape,
} from "./inputs.js";
export {
  definiteIntegral,
  integrate,
  type DefiniteIntegralOptions,
  type IntegrateOptions,
} from "./integrate.js";
export { movingAverage, movingMedian } from "./moving.js";
export { findMoves, firstDeparture, type InputMoves, type Move } from "./moves.js";
export { addNoise, noiseLevel, resolution, roughness, type NoiseOptions } from "./noise.js";
export { createPid, type PidLaw } from "./pid.js";
export { blockMeans, envelopeIndices, resample, type ResampleOptions } from "./resample.js";
export { extent, mean, median, quantile, standardDeviation } from "./statistics.js";
export { sampleTimes } from "./time.js";
export {
  describeTest,
  type DescribeTestOptions,
  type TestDescription,
  type TestInput,
} from "./describe-test.js";
export { dropMissing, restLevel, type Rest, type RestOptions, type Series } from "./rest.js";
export { findStuckRuns, type StuckRun } from "./stuck.js";
