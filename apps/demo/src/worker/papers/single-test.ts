import { DeadtimeError, type Channel, type Samples } from "@deadtime/core";
import { simulate } from "@deadtime/lti";
import { fitMoments } from "@deadtime/method-moments";
import { fitPulse } from "@deadtime/method-pulse";
import { fitStep } from "@deadtime/method-step";
import { addNoise, pulse, sampleTimes, step } from "@deadtime/signals";
import { seriesColor, type Figure, type Line } from "../../plot/figure.js";
import { methodTitle } from "../../state/fields.js";
import type { PaperResult } from "./types.js";

/** The record, under the models' responses. */
function overlay({ time, input, output }: Samples, models: Line[]): Figure {
  const record: Line[] = [
    { label: "Input", color: "input", style: "held", y: input },
    { label: "Measured", color: "data", style: "thin", y: output },
  ];
  return { title: "Data against model", x: time, xLabel: "Time (s)", lines: [...record, ...models] };
}

const FIRST_ORDER = ["Gain", "Time constant (s)", "Delay (s)"];
const firstOrder = ({ parameters }: Channel): number[] =>
  ["gain", "timeConstant", "delay"].map((name) => parameters[name].value);

/** Adds noise whose RMS is this fraction of the signal's. */
const withNoise = (exact: Float64Array, noise: number, seed: number): Float64Array =>
  noise > 0 ? addNoise(exact, { snr: 1 / noise, seed }) : exact;

/** Fedele's first plant, by his method and by the four that he compares it with. */
export function stepExample(noise: number, seed: number): PaperResult {
  const time = sampleTimes(11_000, 0.001).map((t) => t - 1);
  const input = step(time, { start: 0 });
  const output = withNoise(
    simulate({ numerator: [1], denominator: [1, 1], delay: 1 }, time, input),
    noise,
    seed,
  );
  const result: PaperResult = {
    figures: [],
    columns: FIRST_ORDER,
    rows: [{ label: "Plant", values: [1, 1, 1] }],
    warnings: [],
  };
  const lines = (["algebraic", "area", "modified-area", "tangent", "bi"] as const).flatMap(
    (method, k): Line[] => {
      const label = methodTitle(method);
      try {
        const { model, warnings } = fitStep({ time, input, output }, { method });
        result.rows.push({ label, values: firstOrder(model) });
        result.warnings.push(
          ...warnings.map((warning) => ({ ...warning, message: `${label}: ${warning.message}` })),
        );
        return [{ label, color: seriesColor(k), y: simulate(model, time, input) }];
      } catch (error) {
        if (!(error instanceof DeadtimeError)) throw error;
        result.rows.push({ label, values: error.reason });
        return [];
      }
    },
  );
  return { ...result, figures: [overlay({ time, input, output }, lines)] };
}

/** Example 1 of Kim and Jin (2013). */
export function momentsExample(noise: number, seed: number): PaperResult {
  const time = sampleTimes(16_000, 0.002).map((t) => t - 2);
  const input = pulse(time, { start: 0, width: 5 });
  const output = withNoise(
    simulate({ numerator: [1], denominator: [2, 1], delay: 3 }, time, input),
    noise,
    seed,
  );
  const { model, warnings } = fitMoments({ time, input, output }, { model: "fopdt" });
  return {
    figures: [
      overlay({ time, input, output }, [{ label: "Model", color: "model", y: simulate(model, time, input) }]),
    ],
    columns: FIRST_ORDER,
    rows: [
      { label: "Plant", values: [1, 2, 3] },
      { label: "Estimate", values: firstOrder(model) },
    ],
    warnings,
  };
}

/** Example 3 of Wang, Liu and Hang (2005). */
export function pulseExample(noise: number, seed: number): PaperResult {
  const time = sampleTimes(6000, 0.002);
  const input = pulse(time, { width: 5 });
  /** The response of y″ + a₁y′ + a₀y = b₀u(t − d) + c from a given state. */
  const response = ([a1, a0, b0, delay, c]: number[], [y, slope]: number[]): Float64Array =>
    simulate({ numerator: [b0], denominator: [1, a1, a0], delay }, time, input, {
      initialState: [y - c / a0, slope],
    }).map((value) => value + c / a0);
  const truth = [3.75, 3.125, 0.625, 0.1, 0.25];
  const output = addNoise(response(truth, [-1, 2]), { nsr: noise, seed });
  const { model, disturbance, initialState, warnings } = fitPulse(
    { time, input, output },
    { poles: 2, zeros: 0, initialInput: 0 },
  );
  const [lead, a1, a0] = model.denominator;
  const values = [a1 / lead, a0 / lead, model.numerator[0] / lead, model.delay, disturbance];
  return {
    figures: [
      overlay({ time, input, output }, [
        { label: "Model", color: "model", y: response(values, initialState) },
      ]),
    ],
    columns: ["a₁", "a₀", "b₀", "Delay (s)", "Disturbance c"],
    rows: [
      { label: "Plant", values: truth },
      { label: "Estimate", values },
    ],
    warnings,
  };
}
