/** What to minimise. The arrays that its functions receive are reused, so copy any that you keep. */
export interface Objective {
  /** $f(x)$, only ever called inside the bounds. A point where it is not finite is never moved to. */
  value(point: Float64Array): number;
  /** Writes $\nabla f(x)$ into `result`. Without it, slopes come from differences of `value`. */
  gradient?(point: Float64Array, result: Float64Array): void;
  /** Replaces `vector` $v$ with $H^{-1} v$, where $H$ is a curvature at the point. This makes the steps Newton's. */
  precondition?(point: Float64Array, vector: Float64Array): void;
  /** Called when the search moves to the point last given to `value`, for objectives that keep state. */
  accept?(point: Float64Array): void;
}

/** A number for each iteration, from the fraction of the run that is done (0 to 1) and the current value. */
export type Schedule = (fraction: number, value: number) => number;

/** The state of the search after an iteration. */
export interface Progress {
  /** The iterations done, from 1. */
  iteration: number;
  /** Where the search stands. The array is reused. */
  point: Float64Array;
  /** The objective there. */
  value: number;
  /** The $\beta$ of this iteration. */
  smoothing: number;
  /** The largest change of a coordinate, in units of its `scale`; 0 if the step was refused. */
  moved: number;
}

/** Options of {@link minimize}. */
export interface MinimizeOptions {
  /** The least value of each coordinate. Default: none. */
  lower?: ArrayLike<number>;
  /** The greatest value of each coordinate; equal to `lower`, it fixes the coordinate. Default: none. */
  upper?: ArrayLike<number>;
  /** The unit in which each coordinate is smoothed. Default: the width of its bounds, or 1 without both. */
  scale?: ArrayLike<number>;
  /**
   * The slope that is descended. `smoothed` (default) is $\frac1M \sum_i \nabla f(x - \beta\eta_i)$.
   * `perturbed` is the simplified $\nabla f(x) - \beta\eta$, which smooths nothing: with a large
   * $\beta$ and `halvings` it is a search along random directions, good in few dimensions.
   */
  estimator?: "smoothed" | "perturbed";
  /** $M$; 1 gives the one-sample form. Default: 10. */
  samples?: number;
  /** $\beta$, in units of `scale`. Default: falling geometrically from 0.3 to 0.0001. Required for `perturbed`. */
  smoothing?: number | Schedule;
  /**
   * $\mu$ in $x \leftarrow x - \mu\hat g$. Default: 1 with `precondition`; otherwise steps are sized
   * by the smoothing, whatever the units of the objective. Required for `perturbed` without `precondition`.
   */
  stepSize?: number | Schedule;
  /** If given, a step that raises the value is halved up to this many times, then refused. */
  halvings?: number;
  /** How a step that would leave the bounds is brought back. Default: `clip`. */
  boundary?: "clip" | "halve";
  /** The length of the run. Default: 1000. */
  iterations?: number;
  /** The seed of $\eta$. Default: 1. */
  seed?: number;
  /** Called after each iteration; return `true` to stop. */
  onProgress?: (progress: Progress) => unknown;
}

/** What {@link minimize} found. */
export interface Minimum {
  /** The best point visited. */
  point: number[];
  /** The objective there. */
  value: number;
  /** The iterations done. */
  iterations: number;
  /** The calls of `value` and `gradient`. */
  evaluations: number;
  /** Whether `onProgress` ended the run. */
  stopped: boolean;
}
