/**
 * Modulating functions (Ollivier, Moutaouakil and Sadik, 2007): a model and its delay from any input,
 * a model with a state delay, an online observer, and an online tracker of a drifting delay.
 *
 * @module @deadtime/method-modulating
 */
export { fitModulating } from "./offline/fit.js";
export { fitStateDelay } from "./offline/state-delay.js";
export type {
  InitialState,
  ModulatingEstimate,
  ModulatingFit,
  ModulatingOptions,
  StateDelayEstimate,
  StateDelayOptions,
  WindowOptions,
  WindowReport,
} from "./offline/types.js";
export { createObserver, createTracker } from "./online/create.js";
export { type SeededTracker, type SeedOptions, seedTracker } from "./online/seed.js";
export type {
  ObserverOptions,
  OnlineEstimator,
  OnlineStatus,
  TrackerOptions,
  TrackerSettings,
} from "./online/types.js";
