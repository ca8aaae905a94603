import type { Samples, TransferFunction } from "@deadtime/core";
import { fitMoments, type MomentsOptions } from "@deadtime/method-moments";
import { impulseIae, stepIae, worstCaseError } from "@deadtime/metrics";
import { addNoise } from "@deadtime/signals";
import { markdownTable } from "../support/table.js";
import { lags, list, pulseRecord, spread } from "./classic.js";

const FORMS = {
  "FOTD T, L": { model: "fopdt" },
  "SODF a, b": { model: "sopdt", maxDelay: 0 },
  "SOTD a, b, L": { model: "sopdt" },
  "SOZDF z, a, b": { model: "sopdt-zero" },
} satisfies Record<string, MomentsOptions>;

type Form = keyof typeof FORMS;

interface Example {
  name: string;
  plant: TransferFunction;
  /** The pulse's width, the number of samples and their period. */
  test: [number, number, number];
  /** Each model's printed figures and, for the reductions, its printed step error. */
  paper: [Form, string, string?][];
}

const second = (b: number, delay: number): TransferFunction => ({
  numerator: [1],
  denominator: [1, b, 1],
  delay,
});

const EXAMPLES: Example[] = [
  {
    name: "1: e^(−3s)/(2s+1)",
    plant: { numerator: [1], denominator: lags(2), delay: 3 },
    test: [5, 30000, 0.001],
    paper: [["FOTD T, L", "1.9991, 3.0008"]],
  },
  {
    name: "2: 1/(s²+4s+1)",
    plant: second(4, 0),
    test: [4, 20000, 0.002],
    paper: [["SODF a, b", "1.0462, 3.9998"]],
  },
  {
    name: "2: 1/(s²+0.4s+1)",
    plant: second(0.4, 0),
    test: [1.2, 40000, 0.001],
    paper: [["SODF a, b", "1.3002, 0.3754"]],
  },
  {
    name: "2: e^(−2s)/(s²+4s+1)",
    plant: second(4, 2),
    test: [5, 40000, 0.001],
    paper: [["SOTD a, b, L", "1.899, 4.206, 1.79"]],
  },
  {
    name: "3: twelfth order",
    plant: {
      numerator: lags(15, 15, 4, 2),
      denominator: lags(...[20, 10, 5, 0.5].flatMap((T) => [T, T, T])),
      delay: 0,
    },
    test: [80, 4000, 0.1],
    paper: [
      ["FOTD T, L", "33.25, 37.3", "1.18"],
      ["SODF a, b", "1932, 70.5", "2.50"],
      ["SOTD a, b, L", "695.3, 49.96, 20.5", "0.29"],
      ["SOZDF z, a, b", "−13.59, 974.2, 56.91", "0.98"],
    ],
  },
  {
    name: "4: 1/(s+1)⁸",
    plant: { numerator: [1], denominator: lags(1, 1, 1, 1, 1, 1, 1, 1), delay: 0 },
    test: [8, 4000, 0.01],
    paper: [
      ["FOTD T, L", "2.828, 5.17", "1.45"],
      ["SODF a, b", "28, 8", "4.61"],
      ["SOTD a, b, L", "6.232, 4.524, 3.48", "0.54"],
      ["SOZDF z, a, b", "−2, 12, 6", "2.23"],
    ],
  },
];

function fit(record: Samples, form: Form, integration: "auto" | "whole"): TransferFunction {
  return fitMoments(record, { ...FORMS[form], integration, initialOutput: 0 }).model;
}

function figures({ numerator, denominator, delay }: TransferFunction): number[] {
  return [...numerator.slice(0, -1), ...denominator.slice(0, -1), ...(delay > 0 ? [delay] : [])];
}

/** Kim and Jin's examples: the paper's figures beside ours. */
export function section(): string {
  const models: string[][] = [];
  const errors: string[][] = [];
  for (const { name, plant, test, paper } of EXAMPLES) {
    const record = pulseRecord(plant, ...test);
    for (const [form, printed, stepError] of paper) {
      const whole = fit(record, form, "whole");
      models.push([
        name,
        form,
        printed,
        list(figures(whole), 5),
        list(figures(fit(record, form, "auto")), 5),
      ]);
      if (!stepError) continue;
      const areas = [stepIae, impulseIae].map((measure) =>
        measure(plant, whole, record.time).meanPercent.toFixed(2),
      );
      errors.push([name, form.split(" ")[0], stepError, ...areas, worstCaseError(plant, whole).toFixed(1)]);
    }
  }
  const first = pulseRecord(EXAMPLES[0].plant, ...EXAMPLES[0].test);
  const [whole, auto] = (["whole", "auto"] as const).map((integration) => ({
    moments: fitMoments(first, { integration }).outputs[0].responses[0].outputMoments.slice(0, 3),
    noisy: spread(100, (seed) => {
      const model = fit(
        { ...first, output: addNoise(first.output, { snrDecibels: 20, seed }) },
        "FOTD T, L",
        integration,
      );
      return [model.numerator[0], ...figures(model)];
    }),
  }));
  return [
    "## Moments of a pulse response (Kim and Jin, 2013)",
    "The paper integrates the whole record; our default also extrapolates the tail. The paper's figures for example 2 come from noisy records, and ours from clean ones.",
    markdownTable(
      ["Example", "Figures", "Paper", "Ours, whole record", "Ours, default"],
      [
        [
          EXAMPLES[0].name,
          "m₀, m₁, m₂ of y",
          "5.0, 37.499, 311.635",
          list(whole.moments, 6),
          list(auto.moments, 6),
        ],
        [
          EXAMPLES[0].name,
          "K, T, L at 20 dB (one draw; ours 100)",
          "0.9994, 1.9775, 3.0169",
          whole.noisy,
          auto.noisy,
        ],
        ...models,
      ],
    ),
    "Es and Ei are 100 times the mean absolute errors of the step and impulse responses. EW is the worst-case error to the phase crossover; the paper's own EW cannot be reproduced.",
    markdownTable(["Example", "Model", "Es, paper", "Es, ours", "Ei, ours", "EW, ours, %"], errors),
  ].join("\n\n");
}
