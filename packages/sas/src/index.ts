/**
 * Stochastic approximation with convolution smoothing: a seeded, bounded global optimiser for any objective.
 *
 * @module @deadtime/sas
 */
export { smoothedGradient, type SmoothedGradientOptions } from "./gradient.js";
export { minimize } from "./minimize.js";
export { geometricSchedule, linearSchedule, proportionalSchedule } from "./schedules.js";
export type { MinimizeOptions, Minimum, Objective, Progress, Schedule } from "./types.js";
