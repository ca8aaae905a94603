import { simulate } from "@deadtime/lti";
import { createTracker } from "@deadtime/method-modulating";
import { addNoise, sampleTimes, standardDeviation } from "@deadtime/signals";
import type { PaperResult } from "./types.js";

const drive = (t: number): number => 60 * Math.cos(1.23 * t + 1.3 * Math.sin(t) - 0.7 * Math.cos(0.5 * t));

/** The paper shows its delay only as a curve. This one has the same start and range. */
const delayAt = (t: number): number =>
  3.3 + 0.6 * Math.sin((2 * Math.PI * (t - 40)) / 130 + (5 * Math.PI) / 6);

/** Example 5 of Ollivier, Moutaouakil and Sadik (2007). */
export function trackerExample(noise: number, seed: number): PaperResult {
  const time = sampleTimes(13_001, 0.01);
  const truth = time.map(delayAt);
  const plant = { numerator: [2], denominator: [1, 1.2, 0.35], delay: 0 };
  const exact = simulate(
    plant,
    time,
    time.map((t, k) => drive(t - truth[k])),
    { hold: "linear", initialState: [20, 0.3] },
  );
  const output = addNoise(exact, { standardDeviation: noise * standardDeviation(exact), seed });
  const tracker = createTracker({
    poles: 2,
    delay: 3.6,
    maxDelay: 10,
    trackAfter: 40,
    hold: "linear",
    offset: false,
  });
  const observed = new Float64Array(time.length);
  const tracked = time.map((t, k) => {
    tracker.update(t, drive(t), output[k]);
    observed[k] = tracker.output;
    return tracker.delay;
  });
  const axis = { x: time, xLabel: "Time (s)" };
  const status = tracker.status();
  return {
    figures: [
      {
        title: "Delay (s)",
        ...axis,
        lines: [
          { label: "True", color: "input", style: "dashed", y: truth },
          { label: "Tracked", color: "model", y: tracked },
        ],
        marks: [{ label: "Tracking begins", color: "data", at: [40] }],
      },
      {
        title: "Output",
        ...axis,
        lines: [
          { label: "Measured", color: "data", style: "thin", y: output },
          { label: "Observer", color: "model", y: observed },
        ],
      },
    ],
    columns: ["a₀", "a₁", "b", "Delay (s)"],
    rows: [
      { label: "Plant at the end", values: [-0.35, -1.2, 2, delayAt(130)] },
      { label: "Tracker", values: [...tracker.coefficients.subarray(0, 3), tracker.delay] },
    ],
    warnings:
      status === "ok" ? [] : [{ code: status, message: `The tracker ends with the status ${status}.` }],
  };
}
