import type { TransferFunction } from "@deadtime/core";
import { formatNumber, stepResponse } from "@deadtime/lti";
import { fitStep, type StepEstimate, type StepMethod } from "@deadtime/method-step";
import { worstCaseError } from "@deadtime/metrics";
import { addNoise, sampleTimes } from "@deadtime/signals";
import { markdownTable } from "../support/table.js";
import { lags, list, spread } from "./classic.js";

interface Example {
  name: string;
  plant: TransferFunction;
  length: number;
  /** The paper's K, T and L by each method, and its algebraic mean at an SNR of 5. */
  paper: Partial<Record<StepMethod, string>>;
  noisy: string;
  /** The worst-case error of the paper's algebraic model, in percent. */
  worstCase: number;
}

const EXAMPLES: Example[] = [
  {
    name: "e^(−s)/(s+1)",
    plant: { numerator: [1], denominator: lags(1), delay: 1 },
    length: 10,
    paper: { algebraic: "1, 1, 1", area: "0.9999, 0.9979, 1.0015", bi: "1, 1, 1.001" },
    noisy: "0.9999, 1.0030, 0.9997",
    worstCase: 0,
  },
  {
    name: "e^(−4s)/((10s+1)(2s+1))",
    plant: { numerator: [1], denominator: lags(10, 2), delay: 4 },
    length: 80,
    paper: {
      algebraic: "1.0015, 10.4495, 5.6474",
      area: "0.9994, 10.1517, 5.8059",
      bi: "1.0008, 10.2057, 5.8503",
    },
    noisy: "1.0014, 10.4313, 5.6667",
    worstCase: 14.93,
  },
  {
    name: "(1−s)/(s+1)⁵",
    plant: { numerator: [-1, 1], denominator: lags(1, 1, 1, 1, 1), delay: 0 },
    length: 30,
    paper: { algebraic: "1.0010, 2.1005, 3.9232", area: "1, 2.1817, 3.8198", bi: "1.0013, 1.9826, 4.0456" },
    noisy: "1.0008, 2.0973, 3.9311",
    worstCase: 13.22,
  },
  {
    name: "1/(s+1)⁸",
    plant: { numerator: [1], denominator: lags(1, 1, 1, 1, 1, 1, 1, 1), delay: 0 },
    length: 30,
    paper: { algebraic: "1.0110, 3.5007, 4.7421", area: "1, 3.0315, 4.9700", bi: "1.0120, 3.3161, 4.9155" },
    noisy: "1.0111, 3.5071, 4.7335",
    worstCase: 23.3,
  },
];

const METHODS: StepMethod[] = ["algebraic", "area", "modified-area", "tangent", "bi"];
const ROWS = 10000;

function fit({ plant, length }: Example, method: StepMethod, seed?: number): StepEstimate {
  const time = sampleTimes(ROWS, length / ROWS);
  const clean = stepResponse(plant, time);
  const output = seed === undefined ? clean : addNoise(clean, { snr: 5, seed });
  return fitStep({ time, input: time.map(() => 1), output }, { method, initialInput: 0, initialOutput: 0 });
}

function figures({ model }: StepEstimate): number[] {
  return [model.numerator[0], model.denominator[0], model.delay];
}

/** Fedele's examples: the paper's figures beside ours. */
export function section(): string {
  const clean = EXAMPLES.flatMap((example) =>
    METHODS.map((method) => [
      example.name,
      method,
      example.paper[method] ?? "–",
      list(figures(fit(example, method)), 5),
    ]),
  );
  const errors = EXAMPLES.map((example) => {
    const { model, outputs } = fit(example, "algebraic");
    const [worstCase, hypothesis] = [worstCaseError(example.plant, model), outputs[0].firstOrder?.error];
    return [
      example.name,
      formatNumber(example.worstCase),
      worstCase.toFixed(2),
      hypothesis?.toFixed(3) ?? "–",
    ];
  });
  const noisy = EXAMPLES.map((example) => [
    example.name,
    example.noisy,
    spread(100, (seed) => figures(fit(example, "algebraic", seed))),
  ]);
  return [
    "## Step methods (Fedele, 2009)",
    "Each entry is K, T, L from 10,000 samples of a unit step without noise. Bi's figures depend on the first sample used, which the paper does not state.",
    markdownTable(["Plant", "Method", "Paper", "Ours"], clean),
    "The algebraic model's worst-case error to the phase crossover, and the error of the first-order test:",
    markdownTable(["Plant", "Paper, %", "Ours, %", "First-order test"], errors),
    "The algebraic method at an SNR of 5, over 100 draws:",
    markdownTable(["Plant", "Paper's mean", "Our mean ± standard deviation"], noisy),
  ].join("\n\n");
}
