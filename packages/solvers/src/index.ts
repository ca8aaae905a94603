/**
 * Linear regression, instrumental variables, bounded Levenberg–Marquardt, and the covariance of their estimates.
 *
 * @module @deadtime/solvers
 */
export {
  levenbergMarquardt,
  type LevenbergMarquardtOptions,
  type LevenbergMarquardtResult,
} from "./levenberg-marquardt.js";
export type { FusedProblem, ResidualProblem } from "./problem.js";
export { covariance, covarianceFromJacobian } from "./covariance.js";
export { instrumentalVariables, regress, type Regression, type RegressionOptions } from "./regress.js";
