import type { Samples, TransferFunction } from "@deadtime/core";
import { simulate, staticGain } from "@deadtime/lti";
import { fitPulse, type PulseEstimate } from "@deadtime/method-pulse";
import { worstCaseError } from "@deadtime/metrics";
import { addNoise, doublet, pulse, sampleTimes } from "@deadtime/signals";
import { markdownTable } from "../support/table.js";
import { lags, list, pulseRecord, spread } from "./classic.js";

/** A test under the paper's disturbance $c = 0.25$, from $y(0)$ and $y'(0)$. The plant is monic. */
function record(
  plant: TransferFunction,
  time: Float64Array,
  input: Float64Array,
  [y, slope]: number[],
): Samples {
  const level = staticGain({ ...plant, numerator: [0.25] });
  const output = simulate(plant, time, input, { initialState: [y - level, slope] });
  return { time, input, output: output.map((value) => value + level) };
}

/** The $a_i$, the $b_i$ and $d$ of the monic equation. */
function figures({ model: { numerator, denominator, delay } }: PulseEstimate): number[] {
  return [...[...denominator.slice(1), ...numerator].map((value) => value / denominator[0]), delay];
}

function exampleOne(): string {
  const plant = { numerator: [-0.5, 0.5], denominator: [1, 1.5, 0.5], delay: 1 };
  const [time, longer] = [20001, 25001].map((rows) => sampleTimes(rows, 0.001));
  const [rectangle, twoSided] = [
    record(plant, time, pulse(time, { width: 4 }), [1, -2]),
    record(plant, longer, doublet(longer, { width: 10 }), [1, -2]),
  ].map((data) => fitPulse(data, { model: "sopdt-zero", delayRange: [0, 2] }));
  const { initialTerms, polynomial, roots } = rectangle.outputs[0].steps;
  return markdownTable(
    ["Figures", "Paper", "Ours"],
    [
      ["a1, a0, b1, b0, d", "1.5013, 0.5008, −0.5045, 0.5003, 0.998", list(figures(rectangle), 5)],
      ["Initial terms, c", "1.2123, 1.8196, 0.2504", list(initialTerms, 5)],
      ["p, highest power first", "0.2501, −3.0044, 8.7684", list(polynomial, 5)],
      ["Roots for d", "0.998, 3.015", list(roots, 5)],
      [
        "Doublet: b1, d",
        "−0.5043, 0.993",
        list(
          [2, 4].map((i) => figures(twoSided)[i]),
          5,
        ),
      ],
    ],
  );
}

function exampleTwo(): string {
  const plant = { numerator: [1], denominator: lags(1, 1, 1, 2, 2), delay: 0 };
  const rest = pulseRecord(plant, 10, 5001, 0.01);
  const data = { ...rest, output: Float64Array.from(rest.output, (y) => y + 0.25) };
  const paper: [number, number, string, string][] = [
    [1, 0, "0.1621, 0.1628, 3.67", "33.2"],
    [2, 0, "0.5917, 0.1162, 0.1135, 1.88", "4.7"],
    [3, 2, "1.318, 0.654, 0.1112, 0.0164, −0.05263, 0.1101, 0.718", "5.1"],
    [4, 3, "2.488, 2.366, 0.9939, 0.1547, −0.0254, 0.01396, −0.05111, 0.1543, 0.263", "2.3"],
  ];
  const rows = paper.map(([poles, zeros, printed, error]) => {
    const estimate = fitPulse(data, { poles, zeros, delayRange: [0, 0.5], estimator: "least-squares" });
    return [
      `${poles}, ${zeros}`,
      printed,
      list(figures(estimate)),
      error,
      worstCaseError(plant, estimate.model).toFixed(1),
    ];
  });
  return markdownTable(["n, m", "Paper: a, b, d", "Ours", "Paper's error, %", "Ours, %"], rows);
}

function exampleThree(): string {
  const plant = { numerator: [0.625], denominator: [1, 3.75, 3.125], delay: 0.1 };
  const time = sampleTimes(12001, 0.001);
  const data = record(plant, time, pulse(time, { width: 5 }), [-1, 2]);
  const fit = (nsr: number, seed: number): number[] => {
    const estimate = fitPulse({ ...data, output: addNoise(data.output, { nsr, seed }) }, { model: "sopdt" });
    return [...figures(estimate), estimate.disturbance];
  };
  const paper: [number, string][] = [
    [0, "3.758, 3.137, 0.6273, 0.105, 0.2509"],
    [3, "3.99, 3.325, 0.6743, 0.0982, 0.2631"],
    [5, "4.08, 3.389, 0.6918, 0.0937, 0.2667"],
    [10, "4.027, 3.305, 0.6774, 0.084, 0.2585"],
    [15, "3.691, 2.96, 0.6025, 0.0681, 0.2316"],
    [25, "3.047, 2.317, 0.4599, 0.0276, 0.1835"],
  ];
  const rows = paper.map(([percent, printed]) => [
    percent,
    printed,
    percent > 0 ? spread(20, (seed) => fit(percent / 100, seed)) : list(fit(0, 1)),
  ]);
  return markdownTable(["NSR, %", "Paper, one draw", "Ours: mean ± standard deviation of 20"], rows);
}

/** Wang, Liu and Hang's examples: the paper's figures beside ours. */
export function section(): string {
  return [
    "## Two-step integral equation (Wang, Liu and Hang, 2005)",
    "Example 1 is (−0.5s+0.5)e^(−s)/(s²+1.5s+0.5), from y(0) = 1 and y′(0) = −2 with c = 0.25.",
    exampleOne(),
    "Example 2 reduces 1/((s+1)³(2s+1)²). The paper does not state its windows; ours are those of delays from 0 to 0.5 s. The error is the worst case to the phase crossover.",
    exampleTwo(),
    "Example 3 has a1, a0, b0, d, c = 3.75, 3.125, 0.625, 0.1, 0.25. Our windows are found from the data. The paper's DC motor record is not published.",
    exampleThree(),
  ].join("\n\n");
}
