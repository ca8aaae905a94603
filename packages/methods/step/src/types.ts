import type { Estimate, MethodOptions, OutputEstimate } from "@deadtime/core";

/** The recipes of {@link fitStep}. */
export type StepMethod = "algebraic" | "area" | "modified-area" | "tangent" | "bi";

/** Options of {@link fitStep}. The only model is `fopdt`, and the plant must start at rest. */
export interface StepOptions extends MethodOptions {
  /** Default: `algebraic`. */
  method?: StepMethod;
  /** The output's level at rest, if it is known. Default: measured before the response begins. */
  initialOutput?: number;
  /** The largest $\hat e$ that passes the first-order test. Default: 0.05 plus an allowance for noise. */
  threshold?: number;
  /** How Bi's regression is solved. Default: `instrumental-variables`. */
  estimator?: "least-squares" | "instrumental-variables";
}

/** Fedele's test of whether first order plus delay is enough. */
export interface FirstOrderTest {
  /** $\hat e = |\theta/(TL) - 1|$ when $\theta$ is estimated freely; 0 for a first-order plant. */
  error: number;
  /** The largest error that passes. */
  threshold: number;
  /** Whether it passed. */
  holds: boolean;
}

/** One output's model, and what was found in its response. */
export interface StepOutput extends OutputEstimate {
  /** The output's level before the step. */
  baseline: number;
  /** The seconds after the step from which the lag and the delay were found. */
  duration: number;
  /** The free-run fit from the baseline's stretch on, in percent. */
  fit: number;
  /** Absent when the delay is too short for the test to be defined. */
  firstOrder?: FirstOrderTest;
}

/** What {@link fitStep} returns. */
export interface StepEstimate extends Estimate {
  /** The recipe used. */
  method: StepMethod;
  /** Every output. */
  outputs: StepOutput[];
  /** When the input stepped, on the record's own clock. */
  stepTime: number;
  /** The size of the step. */
  amplitude: number;
  /** The input's level before it. */
  initialInput: number;
}
