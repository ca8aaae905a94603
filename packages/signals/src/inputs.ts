import { checkChoice, checkNumber } from "@deadtime/core";
import { checkTime, timeSlack } from "./time.js";

/** What every test input takes. */
export interface InputOptions {
  /** When the input leaves its baseline. Default: the first stamp. */
  start?: number;
  /** Its height above the baseline, of either sign. Default: 1. */
  amplitude?: number;
  /** Its level at rest. Default: 0. */
  baseline?: number;
}

/** The outline of a pulse. */
export type PulseShape = "rectangle" | "half-sine" | "triangle" | "displaced-cosine";

/** Options of {@link doublet}. */
export interface DoubletOptions extends InputOptions {
  /** The whole time from leaving the baseline to returning for good. */
  width: number;
}

/** Options of {@link pulse}. */
export interface PulseOptions extends DoubletOptions {
  /** Default: `rectangle`. */
  shape?: PulseShape;
}

const OUTLINES: Record<PulseShape, (fraction: number) => number> = {
  rectangle: () => 1,
  "half-sine": (x) => Math.sin(Math.PI * x),
  triangle: (x) => 1 - Math.abs(2 * x - 1),
  "displaced-cosine": (x) => (1 - Math.cos(2 * Math.PI * x)) / 2,
};

/**
 * Samples a unit waveform from the start on. It gets the time since the start twice: as it is, and
 * nudged past rounding, for deciding on which side of an edge a stamp lies.
 */
export function generate(
  time: ArrayLike<number>,
  options: InputOptions,
  waveform: (elapsed: number, nudged: number, row: number) => number,
): Float64Array {
  checkTime(time);
  const start = checkNumber("start", options.start ?? time[0] ?? 0);
  const amplitude = checkNumber("amplitude", options.amplitude ?? 1);
  const baseline = checkNumber("baseline", options.baseline ?? 0);
  const slack = timeSlack(time);
  const result = new Float64Array(time.length).fill(baseline);
  for (let k = 0; k < result.length; k++) {
    const elapsed = time[k] - start;
    if (elapsed + slack >= 0) result[k] += amplitude * waveform(Math.max(0, elapsed), elapsed + slack, k);
  }
  return result;
}

/** A step. A stamp at `start`, give or take rounding, already has the new level. */
export function step(time: ArrayLike<number>, options: InputOptions = {}): Float64Array {
  return generate(time, options, () => 1);
}

/**
 * A pulse on $[\text{start}, \text{start} + \text{width})$ whose peak is `amplitude`.
 *
 * @example
 * ```ts
 * import { pulse, sampleTimes } from "@deadtime/signals";
 *
 * console.log(pulse(sampleTimes(7, 1), { shape: "triangle", start: 1, width: 4 })); // 0, 0, 0.5, 1, 0.5, 0, 0
 * ```
 */
export function pulse(time: ArrayLike<number>, options: PulseOptions): Float64Array {
  const width = checkNumber("width", options?.width, { above: 0 });
  const outline =
    OUTLINES[checkChoice("shape", options.shape ?? "rectangle", Object.keys(OUTLINES) as PulseShape[])];
  return generate(time, options, (elapsed, nudged) => (nudged < width ? outline(elapsed / width) : 0));
}

/** `amplitude` above the baseline for half of `width`, then as far below it for the other half. */
export function doublet(time: ArrayLike<number>, options: DoubletOptions): Float64Array {
  const width = checkNumber("width", options?.width, { above: 0 });
  return generate(time, options, (_, nudged) => (nudged < width / 2 ? 1 : nudged < width ? -1 : 0));
}
