import type { Estimate, MethodOptions, OutputEstimate } from "@deadtime/core";
import type { PulseOptions } from "@deadtime/signals";

/** Options of {@link fitMoments}. The models are `fopdt`, `sopdt` and `sopdt-zero`, from rest. */
export interface MomentsOptions extends Omit<MethodOptions, "seed"> {
  /**
   * `whole` integrates all that was recorded and adds nothing, as the paper does. `auto` stops where
   * the response sinks into noise or drift, and extrapolates the rest. Default: `auto`.
   */
  integration?: "auto" | "whole";
  /** The outputs' level at rest, if it is known. Default: measured. */
  initialOutput?: number;
  /** The pulse as designed, on the record's clock, whose analytic moments then replace the recorded input's. */
  pulse?: PulseOptions;
}

/** What was integrated for one pair of input and output. Times are seconds from the pulse's start. */
export interface PulseResponse {
  /** The input's name. */
  input: string;
  /** When the pulse began, on the record's own clock. */
  start: number;
  /** The output's level at rest. */
  baseline: number;
  /** Where the integration of the record ended. */
  end: number;
  /** The share of the response's area that was extrapolated beyond that. */
  extrapolated: number;
  /** $m_0 \dots m_3$ of the pulse. */
  inputMoments: number[];
  /** $m_0 \dots m_3$ of the response. */
  outputMoments: number[];
  /** $m_0 \dots m_3$ of the plant's impulse response. */
  moments: number[];
}

/** One output's models, and the responses that they came from. */
export interface MomentsOutput extends OutputEstimate {
  /** One per channel. */
  responses: PulseResponse[];
}

/** How to pulse a plant. Times are in seconds. */
export interface PulseAdvice {
  /** The height, a tenth of the input's span; absent when the span is not given. */
  amplitude?: number;
  /** The least width: the time that the step response needs to reach 50 %. */
  minWidth: number;
  /** The greatest width: its time to 70 %. */
  maxWidth: number;
  /** How long to record from the pulse's start, for the response to return within 0.1 %. */
  duration: number;
}

/** What {@link fitMoments} returns. */
export interface MomentsEstimate extends Estimate {
  /** Every output. */
  outputs: MomentsOutput[];
  /** The pulse that suits `model`, for the next test; absent when that channel is `none`. */
  advice?: PulseAdvice;
}
