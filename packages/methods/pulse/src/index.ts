/**
 * A model of any order from one rectangular pulse or doublet, with the initial state and a constant
 * disturbance unknown: the two-step integral equation of Wang, Liu and Hang (2005).
 *
 * @module @deadtime/method-pulse
 */
export { fitPulse } from "./fit-pulse.js";
export type { PulseEstimate, PulseFitOptions, PulseOutput, PulseSteps } from "./types.js";
