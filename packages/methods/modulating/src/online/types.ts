import type { Hold, TransferFunction } from "@deadtime/core";

/** Options of {@link createObserver}. Times are in seconds and rates in 1/s. */
export interface ObserverOptions {
  /** The order $n$, 1 to 6. Default: that of `coefficients`, else 2. */
  poles?: number;
  /** The filters' rate $\lambda$: about the angular frequency at which the signals move. Default: 1. */
  bandwidth?: number;
  /** `scale-free` (rule S) works in any units; `gradient` (rule G) is the paper's. Default: `scale-free`. */
  rule?: "scale-free" | "gradient";
  /** $\gamma$ of the scale-free rule (default $1000\lambda$), or $\Lambda$ of the gradient rule (default 0.001). */
  adaptationGain?: number;
  /** The rate $\mu$ at which the scale-free rule forgets; more is quicker and noisier. Default: $\lambda/2$. */
  forgetting?: number;
  /** The number of equations $M$ per sample. Default: $n + 2$. */
  equations?: number;
  /** How long the filters run before learning begins. Default: $8/\lambda$; 0 for the gradient rule. */
  warmUp?: number;
  /** Estimate a constant term, so that the signals may have offsets. Scale-free rule only, and its default. */
  offset?: boolean;
  /** The input between samples. Default: `constant`. */
  hold?: Hold;
  /** A first guess of $a_0, \dots, a_{n-1}, b$. Default: zeros. */
  coefficients?: ArrayLike<number>;
  /** The input's delay: known, for an observer; the first guess, for a tracker. Default: the least allowed. */
  delay?: number;
}

/** Options of {@link createTracker}. */
export interface TrackerOptions extends ObserverOptions {
  /** The least delay. Default: 0. */
  minDelay?: number;
  /** The greatest delay, which sets the memory needed. Default: $10/\lambda$ above the first guess. */
  maxDelay?: number;
  /** The rate $\lambda_h$ at which the delay follows. Default: $2\mu$; $0.4\lambda$ for the gradient rule. */
  delayGain?: number;
  /** The time $T_0$ after which the delay may move. Default: $3/\mu$ after the usual warm-up, which makes $14/\lambda$. */
  trackAfter?: number;
}

/** Every option, with its default filled in. */
export type TrackerSettings = Readonly<Required<TrackerOptions>>;

/**
 * Whether to trust an online estimate at this moment.
 *
 * | Status | Meaning |
 * |---|---|
 * | `ok` | nothing speaks against it |
 * | `starting` | too little has been seen, at the start or after a gap |
 * | `low-excitation` | the input is still, or too plain to settle the coefficients |
 * | `on-bound` | the delay is pressing on `minDelay` or `maxDelay` |
 * | `poor-fit` | the equation does not hold: a wrong order, a false delay, a disturbance or heavy noise |
 * | `unstable` | the estimated plant is unstable |
 */
export type OnlineStatus = "ok" | "starting" | "low-excitation" | "on-bound" | "poor-fit" | "unstable";

/** A running estimate of $x^{(n)} = \sum_{i<n} a_i x^{(i)} + b\,u(t - h)$, plus a constant. */
export interface OnlineEstimator {
  /**
   * Takes one sample, without allocating. Stamps may be uneven or repeat. A missing (`NaN`) input holds
   * the one before; a missing output is bridged, and leaves the estimates as they were.
   *
   * @throws `invalid-time` for a stamp that is not finite or goes back; the estimator is unchanged.
   */
  update(time: number, input: number, output: number): void;
  /** $a_0, \dots, a_{n-1}, b$. The array is overwritten by each update. */
  readonly coefficients: Float64Array;
  /** The output and its first $n - 1$ derivatives, freed of noise. The array is overwritten by each update. */
  readonly state: Float64Array;
  /** The output freed of noise: `state[0]`. */
  readonly output: number;
  /** The delay $h$, in seconds. */
  readonly delay: number;
  /** The options in force. */
  readonly settings: TrackerSettings;
  /** Whether to trust the estimate now. */
  status(): OnlineStatus;
  /** A copy of the estimate as a transfer function, with a denominator that leads with 1. */
  model(): TransferFunction;
}
