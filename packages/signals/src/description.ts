/**
 * The kind of test that an input holds.
 *
 * | Kind | The input |
 * |---|---|
 * | `constant` | does not move, beyond its noise |
 * | `step` | moves once to a new level |
 * | `steps` | moves several times between held levels |
 * | `pulse` | leaves its baseline once, in any shape, and returns |
 * | `pulses` | does so several times |
 * | `doublet` | has a pulse followed at once by an opposite one of like area |
 * | `binary` | switches between two levels many times, like a PRBS |
 * | `varying` | does anything else |
 */
export type InputKind = "constant" | "step" | "steps" | "pulse" | "pulses" | "doublet" | "binary" | "varying";

/** A change from one held level to another. */
export interface InputMove {
  /** The first row that is at least half way to the new level. */
  row: number;
  /** That row's stamp; for an edge of several rows, the instant of the sharp edge with the same held area. */
  time: number;
  /** The new level. */
  level: number;
}

/** One departure from the baseline and the return to it. */
export interface InputPulse {
  /** The row of its first move; for a shape with no moves, the last row on the baseline. */
  startRow: number;
  /** The first row back on the baseline. */
  endRow: number;
  /** When the pulse begins. */
  start: number;
  /** When it ends. */
  end: number;
  /** Its level or peak, less the baseline. */
  amplitude: number;
  /** Whether it holds one level throughout. */
  rectangular: boolean;
}

/** The test that was found in a recorded input. */
export interface InputDescription {
  /** The kind of test. */
  kind: InputKind;
  /** The level before the first move; for `varying`, the first value. */
  baseline: number;
  /** Every change of held level, in order; empty if the input is not made of held levels. */
  moves: InputMove[];
  /** The pulses of `pulse` and `pulses`, or the two halves of a `doublet`; else empty. */
  pulses: InputPulse[];
}
