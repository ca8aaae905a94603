import { checkNumber, DeadtimeError } from "@deadtime/core";
import { autocorrelation, crossCorrelation, mean } from "@deadtime/signals";
import { chiSquareTail, normalLimit } from "./chi-square.js";
import { checkPaired } from "./fit.js";

/** Options of both residual tests. */
export interface ResidualTestOptions {
  /** The last lag tested, in rows. Default: 20, or a fifth of the rows if that is fewer. */
  maxLag?: number;
  /** The chance of failing a residual that deserves to pass. Default: 0.01. */
  significance?: number;
}

/** The result of {@link whitenessTest}. */
export interface WhitenessTest {
  /** Whether the residual may be white. */
  passed: boolean;
  /** Ljung and Box's $Q$. */
  statistic: number;
  /** The chance of a $Q$ this large from white noise. */
  pValue: number;
  /** The residual's autocorrelation from lag 0 on. */
  correlation: Float64Array;
}

/** The result of {@link inputCorrelationTest}. */
export interface InputCorrelationTest {
  /** Whether the residual may be independent of the input. */
  passed: boolean;
  /** The largest size of `correlation`. */
  peak: number;
  /** Where it is, in rows by which the residual follows the input. */
  lag: number;
  /** The size that chance alone would rarely exceed at any of the lags. */
  threshold: number;
  /** The correlation coefficient from lag 0 on. */
  correlation: Float64Array;
}

/** The signal about its mean, with `NaN` wherever it is not finite. */
function centered(signal: ArrayLike<number>): Float64Array {
  const values = new Float64Array(signal).map((value) => (Number.isFinite(value) ? value : NaN));
  const center = mean(values);
  return values.map((value) => value - center);
}

function settle(
  values: Float64Array,
  options: ResidualTestOptions,
): Required<ResidualTestOptions> & { count: number } {
  const count = values.reduce((sum, value) => sum + Number(!Number.isNaN(value)), 0);
  if (count < 5) {
    throw new DeadtimeError("too-few-rows", `The residual has ${count} values.`, "A test needs at least 5.");
  }
  const { maxLag = Math.min(20, Math.floor(count / 5)), significance = 0.01 } = options;
  checkNumber("maxLag", maxLag, { min: 1, max: count - 1, integer: true });
  checkNumber("significance", significance, { above: 0, max: 1 });
  return { count, maxLag, significance };
}

/**
 * Tests whether a residual is white, by $Q = N(N+2) \sum_\ell r_\ell^2 / (N - \ell)$ (Ljung and Box, 1978).
 * `NaN` is skipped.
 *
 * @example
 * ```ts
 * import { whitenessTest } from "@deadtime/metrics";
 *
 * console.log(whitenessTest(Array.from({ length: 200 }, (_, k) => Math.sin(k / 10))).passed); // false
 * ```
 */
export function whitenessTest(
  residual: ArrayLike<number>,
  options: ResidualTestOptions & {
    /** The number of noise-model coefficients fitted to this residual. Default: 0. */
    parameters?: number;
  } = {},
): WhitenessTest {
  const values = centered(residual);
  const { count, maxLag, significance } = settle(values, options);
  const fitted = checkNumber("parameters", options.parameters ?? 0, {
    min: 0,
    max: maxLag - 1,
    integer: true,
  });
  const correlation = autocorrelation(values, maxLag);
  // Counting the pairs at each lag, in place of N − ℓ, keeps the test's size when rows are missing.
  const present = values.map((value) => Number(!Number.isNaN(value)));
  const pairs = crossCorrelation(present, present, { maxLag }).map(Math.round);
  let [statistic, lags] = [0, 0];
  for (let lag = 1; lag <= maxLag; lag++) {
    if (pairs[lag] < 1) continue;
    statistic += (count * (count + 2) * correlation[lag] ** 2) / pairs[lag];
    lags++;
  }
  const pValue = chiSquareTail(statistic, Math.max(1, lags - fitted));
  return { passed: pValue >= significance, statistic, pValue, correlation };
}

/**
 * Tests whether a residual still depends on the input's past, which means that the model has missed some
 * dynamics. Between independent signals a correlation has the variance
 * $\frac1N \sum_\ell r_{ee}(\ell)\,r_{uu}(\ell)$ (Bartlett, 1946), so slow noise and a slow input widen
 * the threshold. It holds for all the lags together. `NaN` is skipped.
 *
 * @example
 * ```ts
 * import { inputCorrelationTest } from "@deadtime/metrics";
 *
 * const input = Array.from({ length: 500 }, (_, k) => Math.sin(k * k));
 * const residual = input.map((_, k) => input[k - 3] ?? 0);
 * const { passed, lag } = inputCorrelationTest(residual, input);
 * console.log(passed, lag); // false 3
 * ```
 */
export function inputCorrelationTest(
  residual: ArrayLike<number>,
  input: ArrayLike<number>,
  options: ResidualTestOptions = {},
): InputCorrelationTest {
  checkPaired(residual, input);
  const [e, u] = [centered(residual), centered(input)];
  const { count, maxLag, significance } = settle(e, options);
  const norm = (values: Float64Array): number =>
    Math.sqrt(crossCorrelation(values, values, { maxLag: 0 })[0]);
  const scale = norm(e) * norm(u) * Math.sqrt(count / e.length);
  const correlation = crossCorrelation(u, e, { maxLag }).map((sum) => (scale > 0 ? sum / scale : 0));
  const reach = Math.floor(e.length / 2);
  const [ree, ruu] = [autocorrelation(e, reach), autocorrelation(u, reach)];
  const inflation = 2 * ree.reduce((sum, value, lag) => sum + value * ruu[lag], 0) - 1;
  const threshold = normalLimit(significance / (maxLag + 1)) * Math.sqrt(Math.max(1, inflation) / count);
  const sizes = correlation.map(Math.abs);
  const peak = sizes.reduce((most, size) => Math.max(most, size));
  return { passed: peak <= threshold, peak, lag: sizes.indexOf(peak), threshold, correlation };
}
