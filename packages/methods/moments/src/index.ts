/**
 * Low-order models in closed form from the moments of a pulse response (Kim and Jin, 2013), for a
 * pulse of any shape and for several inputs pulsed in turn.
 *
 * @module @deadtime/method-moments
 */
export { advisePulse } from "./advice.js";
export { fitMoments } from "./fit-moments.js";
export { impulseMoments, pulseMoments, signalMoments } from "./moments.js";
export type { MomentsEstimate, MomentsOptions, MomentsOutput, PulseAdvice, PulseResponse } from "./types.js";
