/**
 * The default estimator: a globally searched output-error fit that chooses its own structure, start and
 * noise model, and says how far to trust the result.
 *
 * @module @deadtime/method-output-error
 */
export type { OutputErrorOptions } from "./options.js";
export { fitOutputError, type OutputErrorEstimate } from "./output-error.js";
export { type Replay, replay, type ReplayOptions } from "./replay.js";
