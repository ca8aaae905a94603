import type { Estimate, MethodOptions, OutputEstimate } from "@deadtime/core";

/** Options of {@link fitPulse}. Any model with more poles than zeros may be asked for. */
export interface PulseFitOptions extends Omit<MethodOptions, "seed"> {
  /** How the first step's regression is solved. Default: `instrumental-variables`. */
  estimator?: "least-squares" | "instrumental-variables";
  /**
   * The paper's $[d_{min}, d_{max}]$ in seconds, which places the two steps' windows; the first then
   * runs to the record's end. Unlike `minDelay` and `maxDelay`, it does not bind the result.
   * Default: found from the data.
   */
  delayRange?: [number, number];
}

/** What the two steps found. Times are seconds from the pulse's start. */
export interface PulseSteps {
  /** The range of delays that placed the windows. */
  delayRange: [number, number];
  /** The first step's window, from $t_1$ on. */
  decay: [number, number];
  /** The first step's coefficients of $(t - t_1)^k / k!$, $k = 0 \dots n$: $n$ initial terms, then $c$. */
  initialTerms: number[];
  /** The second step's polynomial $p(t)$, highest power first. */
  polynomial: number[];
  /** The real roots for the delay, rising. */
  roots: number[];
  /** Whether the model's delay is one of them. */
  onRoot: boolean;
}

/** One output's model, and the conditions under which it was tested. */
export interface PulseOutput extends OutputEstimate {
  /** Whether the plant was found to be at rest at the first row. */
  start: "rest" | "free";
  /** $y, y', \dots, y^{(n-1)}$ at the first row. */
  initialState: number[];
  /** $c$ in $y^{(n)} + \dots + a_0 y = \dots + b_0 u(t-d) + c$, with $u$ measured from its baseline. */
  disturbance: number;
  /** The free-run fit with that state and disturbance, in percent. */
  fit: number;
  /** The intermediate results. */
  steps: PulseSteps;
}

/** What {@link fitPulse} returns. */
export interface PulseEstimate extends Estimate {
  /** Every output. */
  outputs: PulseOutput[];
  /** The first output's initial state. */
  initialState: number[];
  /** The first output's disturbance. */
  disturbance: number;
  /** The test that was found. */
  pulse: {
    /** Its kind. */
    shape: "rectangle" | "doublet";
    /** When it began, on the record's own clock. */
    start: number;
    /** Its whole length in seconds. */
    width: number;
    /** Its first move. */
    amplitude: number;
    /** The input's level before and after. */
    baseline: number;
  };
}
