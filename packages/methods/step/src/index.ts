/**
 * First order plus delay from a step response, without iteration: Fedele's algebraic method and his
 * test of the first-order hypothesis, with the area, modified-area, tangent and Bi methods.
 *
 * @module @deadtime/method-step
 */
export { fitStep } from "./fit-step.js";
export type { FirstOrderTest, StepEstimate, StepMethod, StepOptions, StepOutput } from "./types.js";
