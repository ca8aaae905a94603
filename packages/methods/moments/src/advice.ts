import { checkNumber, DeadtimeError, type TransferFunction } from "@deadtime/core";
import { isStable, settlingTime, staticGain, stepResponse } from "@deadtime/lti";
import { sampleTimes } from "@deadtime/signals";
import type { PulseAdvice } from "./types.js";

const POINTS = 1000;

/**
 * The pulse to test a plant with, from a rough model of it (Kim and Jin, 2013): a tenth of the input's
 * span high, and as wide as the time that the step response needs to reach 50 to 70 % of its final value.
 *
 * @throws `not-applicable` unless the model is stable and has a gain.
 * @example
 * ```ts
 * import { advisePulse } from "@deadtime/method-moments";
 *
 * const guess = { numerator: [1], denominator: [2, 1], delay: 3 };
 * console.log(advisePulse(guess, { inputSpan: 100 })); // amplitude 10, width 4.39 to 5.41
 * ```
 */
export function advisePulse(
  model: TransferFunction,
  options: {
    /** The whole range over which the input can move. */
    inputSpan?: number;
  } = {},
): PulseAdvice {
  const gain = staticGain(model);
  if (!isStable(model) || gain === 0) {
    throw new DeadtimeError(
      "not-applicable",
      "The model's step response has no final value to size a pulse by.",
      "Give a stable model whose gain is not 0.",
    );
  }
  const prompt = { ...model, delay: 0 };
  const settled = settlingTime(prompt, { tolerance: 1e-3 });
  const timeTo = (share: number): number => {
    let end = settled;
    // Each pass narrows the grid to the first crossing, which may come long before a slow or ringing tail ends.
    for (let pass = 0; pass < 3 && end > 0; pass++) {
      const time = sampleTimes(POINTS + 1, end / POINTS);
      const y = stepResponse(prompt, time).map((value) => value / gain);
      const k = y.findIndex((value) => value >= share);
      if (k > POINTS / 10) return model.delay + time[k] - (time[1] * (y[k] - share)) / (y[k] - y[k - 1]);
      end = k > 0 ? 2 * time[k] : 0;
    }
    return model.delay + end / 2;
  };
  const { inputSpan } = options;
  const maxWidth = timeTo(0.7);
  return {
    ...(inputSpan !== undefined && { amplitude: checkNumber("inputSpan", inputSpan, { above: 0 }) / 10 }),
    minWidth: timeTo(0.5),
    maxWidth,
    duration: maxWidth + model.delay + settled,
  };
}
