import type { Channel, Experiment, TransferFunction } from "@deadtime/core";
import { identify } from "@deadtime/identify";
import { simulate } from "@deadtime/lti";
import { addNoise, standardDeviation } from "@deadtime/signals";
import { markdownTable } from "../support/table.js";
import { Draw } from "./draw.js";
import { KINDS, ordinary } from "./kinds.js";
import { percent } from "./solved.js";
import { makeTrial, type Trial } from "./trial.js";

function errorsOff({ parameters }: Channel, name: string, truth: number): number {
  const { value, stdError = 0 } = parameters[name] ?? { value: NaN };
  return Math.abs(value - truth) / stdError;
}

function trials(kind: Parameters<typeof makeTrial>[0], first: number, count: number): Trial[] {
  return Array.from({ length: count }, (_, i) => makeTrial(kind, first + i));
}

/** How often the 95 % intervals hold the truth, with the structure named and with no hint. */
export function coverageTable(count: number): string {
  const kinds = {
    "White noise": ordinary,
    "Coloured noise": KINDS["coloured noise"],
    Feedback: KINDS["PI loop, coloured noise"],
  };
  const rows = Object.entries(kinds).map(([name, kind], i) => {
    const records = trials(kind, 2_000_000 + 100_000 * i, count);
    const cells = [true, false].flatMap((named) => {
      const hits = records.map(({ experiment, plants: [plant] }) => {
        const [channel] = identify(experiment, { model: named ? plant.structure : "auto" }).outputs[0]
          .channels;
        return [
          errorsOff(channel, "gain", plant.numerator[0]) < 1.96,
          errorsOff(channel, "delay", plant.delay) < 1.96,
        ];
      });
      return [0, 1].map((column) => percent(hits.map((pair) => pair[column])));
    });
    return [name, ...cells];
  });
  return markdownTable(["Records", "Gain, named", "Delay, named", "Gain, no hint", "Delay, no hint"], rows);
}

/** An ordinary input beside white noise, coloured noise or a random walk that owes it nothing. */
export function unrelated(seed: number): Experiment {
  const draw = new Draw(seed);
  const [input] = ordinary(draw).inputs;
  let sum = 0;
  const output = [draw.noise(0), draw.noise(draw.between(0.8, 0.99)), draw.noise(0).map((e) => (sum += e))][
    seed % 3
  ];
  return {
    time: draw.time,
    inputs: [{ name: "u", values: input }],
    outputs: [{ name: "y", values: output }],
  };
}

/** How often good tests, and records with no response, draw a warning. */
export function warningTable(count: number): string {
  const row = (name: string, experiments: Experiment[]): string[] => {
    const codes = experiments.map((experiment) => identify(experiment).warnings.map(({ code }) => code));
    return [
      name,
      percent(codes.map((list) => list.length > 0)),
      percent(codes.map((list) => list.includes("no-response"))),
    ];
  };
  const experiments = (kind: Parameters<typeof makeTrial>[0], first: number): Experiment[] =>
    trials(kind, first, count).map(({ experiment }) => experiment);
  return markdownTable(
    ["Records", "Any warning", "`no-response`"],
    [
      row("Well-run tests, white noise", experiments(ordinary, 3_000_000)),
      row("Well-run tests, coloured noise", experiments(KINDS["coloured noise"], 3_100_000)),
      row("Well-run closed-loop tests", experiments(KINDS["PI loop, coloured noise"], 3_200_000)),
      row(
        "Unrelated input and output",
        Array.from({ length: count }, (_, i) => unrelated(3_300_000 + i)),
      ),
    ],
  );
}

/** Gain, time constant and delay in minutes, per output and input. */
// prettier-ignore
const COLUMNS: Record<string, number[][][]> = {
  "Wood–Berry column": [[[12.8, 16.7, 1], [-18.9, 21, 3]], [[6.6, 10.9, 7], [-19.4, 14.4, 3]]],
  "Shell fractionator": [
    [[4.05, 50, 27], [1.77, 60, 28], [5.88, 50, 27]],
    [[5.39, 50, 18], [5.72, 60, 14], [6.9, 40, 15]],
    [[4.38, 33, 20], [4.42, 44, 22], [7.2, 19, 0]],
  ],
};

/** The largest error of any parameter, in standard errors, with all inputs moving at once under 10 % noise. */
export function columnTable(count: number): string {
  const rows = Object.entries(COLUMNS).map(([name, plant]) => {
    const worst = Array.from({ length: count }, (_, seed) => {
      const draw = new Draw(4_000_000 + seed, 2000);
      const inputs = plant[0].map((_, j) => ({
        name: `u${j + 1}`,
        values: draw.binary(plant[0][0][1] * draw.between(0.5, 1)),
      }));
      const outputs = plant.map((row, i) => {
        const clean = new Float64Array(draw.rows);
        row.forEach(([gain, lag, delay], j) => {
          const model: TransferFunction = { numerator: [gain], denominator: [lag, 1], delay };
          simulate(model, draw.time, inputs[j].values, { initialInput: inputs[j].values[0] }).forEach(
            (y, k) => (clean[k] += y),
          );
        });
        return {
          name: `y${i + 1}`,
          values: addNoise(clean, { standardDeviation: 0.1 * standardDeviation(clean), seed: 10 * seed + i }),
        };
      });
      const found = identify({ time: draw.time, inputs, outputs }).outputs;
      const errors = plant.flatMap((row, i) =>
        row.flatMap((truth, j) =>
          ["gain", "timeConstant", "delay"].map((key, p) => errorsOff(found[i].channels[j], key, truth[p])),
        ),
      );
      return Math.max(...errors);
    });
    return [name, `${worst.filter((value) => value < 4).length} of ${count}`, Math.max(...worst).toFixed(1)];
  });
  return markdownTable(["Plant", "Every parameter within 4 errors", "Worst, in errors"], rows);
}
