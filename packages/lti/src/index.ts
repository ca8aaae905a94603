/**
 * Delayed transfer functions: exact simulation, frequency response, reduction and display.
 * Times are in seconds and frequencies in rad/s.
 *
 * @module @deadtime/lti
 */
export { toChannel, type ChannelOptions } from "./channel.js";
export { coefficientNames } from "./coefficients.js";
export { checkModel, integratorCount, series, staticGain } from "./model.js";
export { pade } from "./pade.js";
export { freeResponses, impulseResponse, stepResponse } from "./responses.js";
export { simulate, type SimulateOptions } from "./simulate.js";
