import type { Estimate, MethodOptions, TransferFunction } from "@deadtime/core";

/** Options that both offline fits share. Times are in seconds. */
export interface WindowOptions extends Omit<MethodOptions, "seed"> {
  /** The windows' length $L$. Default: the best of a range of lengths. */
  window?: number;
  /** The time from one window to the next. Default: at most $L/4$. */
  spacing?: number;
  /** Where the first window opens, from the first row. Default: once the delayed signals are known. */
  windowStart?: number;
  /** The power $m$ of the kernel $\sin^m$, at least the order and 2. Default: the least. */
  kernelPower?: number;
  /** Estimate a constant term, so that the signals may have offsets; the paper does not. Default: `true`. */
  offset?: boolean;
  /** Iterate from this delay alone, as the paper does. Default: restart across the whole range. */
  initialDelay?: number;
}

/** Options of {@link fitModulating}. */
export interface ModulatingOptions extends WindowOptions {
  /** `A` expands the delayed input; `B` expands the kernel, as in the paper's tables, for up to two poles. Default: `A`. */
  form?: "A" | "B";
  /** Polish the windows' estimate by least squares on the simulated output. Default: `true`. */
  refine?: boolean;
}

/** Options of {@link fitStateDelay}. `minDelay` bounds the input's delay, and `maxDelay` both delays. */
export interface StateDelayOptions extends WindowOptions {
  /** The state delay to iterate from; give it together with `initialDelay`. */
  initialStateDelay?: number;
  /** Add the terms $x, \dots, x^{(n-1)}$ without a delay, which the paper lacks. Default: if the data needs them. */
  undelayedTerms?: boolean;
  /** After a few moves from rest, polish a stable estimate on the simulated output. Default: `true`. */
  refine?: boolean;
}

/** How the windows' estimate for one output came about. */
export interface WindowReport {
  /** The windows' length, in seconds. */
  window: number;
  /** How many there were. */
  windowCount: number;
  /** The delays after each iteration: the input's, then the state's if there is one. */
  path: number[][];
  /** Whether the last search, the refinement if there was one, met its tolerance. */
  converged: boolean;
  /** $a_0, \dots, a_{n-1}, b$ of the final model, as in $x^{(n)} = \sum a_i x^{(i)} + b\,u(t - h)$. */
  coefficients: number[];
}

/** The fitted output at one instant. */
export interface InitialState {
  /**
   * Seconds from the first row. It is that of the first output, unless the input was moving before
   * the record: then it is one delay in, where the recorded input begins to act.
   */
  time: number;
  /** The output and its first $n - 1$ derivatives. */
  values: number[];
}

/** What {@link fitModulating} found for one output. */
export interface ModulatingFit extends WindowReport {
  /** The windows' own estimate, from which any refinement began. */
  unrefined: TransferFunction;
  /** Whether the plant was taken to be at rest before the first row. */
  start: "rest" | "free";
  /** The state from which the fitted output runs; absent if the model is too unstable to simulate. */
  initialState?: InitialState;
}

/** The result of {@link fitModulating}. The first output's details are repeated at the top. */
export interface ModulatingEstimate extends Estimate, ModulatingFit {
  /** The details for each output. */
  fits: ModulatingFit[];
}

/** The result of {@link fitStateDelay}. The first output's details are repeated at the top. */
export interface StateDelayEstimate extends Estimate, WindowReport {
  /** The details for each output. */
  fits: WindowReport[];
}
