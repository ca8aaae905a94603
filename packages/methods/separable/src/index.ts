/**
 * One delay per input by separable least squares and instrumental variables (Yang, Iemura, Kanae and
 * Wada, 2005): SEPNLS, SEPNIV, and their global forms GSEPNLS and GSEPNIV.
 *
 * @module @deadtime/method-separable
 */
export { fitSeparable } from "./fit-separable.js";
export { separableCriterion, type SeparableCriterion } from "./separable-criterion.js";
export type {
  SearchPoint,
  SeparableEstimate,
  SeparableMethod,
  SeparableOptions,
  SeparableSearch,
} from "./types.js";
