import type { Estimate, MethodOptions } from "@deadtime/core";

/** Least squares (`…nls`) or instrumental variables (`…niv`), searched locally or globally (`g…`). */
export type SeparableMethod = "sepnls" | "sepniv" | "gsepnls" | "gsepniv";

/** Options of {@link fitSeparable}. None is needed. */
export interface SeparableOptions extends MethodOptions {
  /** Default: `gsepniv`. */
  method?: SeparableMethod;
  /** `paper` runs the printed iteration alone, whose smoothing depends on the time unit. Default: `unit-free`. */
  form?: "unit-free" | "paper";
  /** Each input's numerator degree, in place of `zeros`; it implies `tf`. */
  zerosByInput?: number[];
  /** $\alpha$ of the filter $1/(\alpha p + 1)^n$, in seconds. Default: from the data. */
  filterTimeConstant?: number;
  /** Where the search starts, in seconds, one per input. Default: the best of a scan. */
  initialDelays?: number[];
  /** $\beta_0$ of the global methods. Default: $10^6$, and $10^5$ in the paper's form. */
  smoothing?: number;
  /** The iterations of the search. Default: 50 per input, and 200 in the paper's form. */
  iterations?: number;
  /** The seconds at the start of the record that are filtered but not fitted. Default: none at rest. */
  skip?: number;
  /** Whether the output's level at rest is estimated; `false` takes it as 0. Default: `true`. */
  offset?: boolean;
}

/** A point that the search moved to. */
export interface SearchPoint {
  /** The perturbed search, the damped descent, or the undamped steps that end the fit. */
  stage: "start" | "global" | "local" | "polish";
  /** The iteration within that stage. */
  iteration: number;
  /** One per input, in seconds. */
  delays: number[];
  /** The least-squares criterion $V$ there, as {@link separableCriterion} gives it. */
  cost: number;
}

/** How one output's model was found. */
export interface SeparableSearch {
  /** The output's name. */
  output: string;
  /** Every move, from the start to the estimate. */
  path: SearchPoint[];
  /** Whether the last steps had died away. */
  converged: boolean;
  /** The evaluations of the criterion and its gradient in the search. */
  evaluations: number;
  /** The $\alpha$ of the search, in seconds. */
  filterTimeConstant: number;
  /** The $\alpha$ of the last step, which follows the model unless one was given. */
  finalFilterTimeConstant: number;
  /** The least delay searched for each input, in seconds. */
  minDelays: number[];
  /** The greatest. */
  maxDelays: number[];
  /** Whether the plant was taken to be at rest before the first row. */
  start: "rest" | "free";
}

/** What {@link fitSeparable} returns. */
export interface SeparableEstimate extends Estimate {
  /** The method that ran. */
  method: SeparableMethod;
  /** Whether the search of every output converged. */
  converged: boolean;
  /** One per output. */
  searches: SeparableSearch[];
}
