import { fitModulating, fitStateDelay, type ModulatingEstimate } from "@deadtime/method-modulating";
import { addNoise, mean, standardDeviation } from "@deadtime/signals";
import {
  EXAMPLE_2,
  EXAMPLE_3,
  example3,
  ONLINE_EXAMPLES,
  onlineErrors,
  runPlant,
  u2,
} from "../../../../packages/methods/modulating/test/paper.js";
import { markdownTable } from "../support/table.js";

/** A Markdown table, and the rows that missed their tolerance, which is meant for 100 runs. */
export interface Checked {
  table: string;
  misses: string[];
}

/** Means, then standard deviations. */
type Figures = [means: number[], deviations: number[]];
/** A noise level, the paper's cells, and an independent recomputation of each form. */
type Level = [sigma: number, paper: string, ...recomputed: Figures[]];

// prettier-ignore
const TABLE_0: Level[] = [
  [1, "-1.20 (0.020), -0.35 (0.007), 2.00 (0.04), 4.00 (0.015)",
    [[-1.199, -0.35, 1.998, 3.999], [0.017, 0.0062, 0.037, 0.014]], [[-1.2, -0.35, 2, 4], [0.0065, 0.0021, 0.013, 0.0048]]],
  [2, "-1.20 (0.028), -0.35 (0.010), 2.00 (0.05), 4.00 (0.023)",
    [[-1.196, -0.349, 1.992, 3.996], [0.035, 0.012, 0.073, 0.027]], [[-1.2, -0.35, 2, 4], [0.013, 0.0043, 0.025, 0.0096]]],
  [5, "-1.17 (0.084), -0.34 (0.029), 1.94 (0.17), 3.97 (0.065)",
    [[-1.179, -0.342, 1.955, 3.978], [0.086, 0.03, 0.18, 0.068]], [[-1.198, -0.349, 1.995, 3.998], [0.032, 0.011, 0.063, 0.024]]],
  [10, "-1.12 (0.15), -0.32 (0.055), 1.84 (0.33), 3.91 (0.132)",
    [[-1.115, -0.32, 1.822, 3.91], [0.157, 0.056, 0.33, 0.135]], [[-1.188, -0.346, 1.977, 3.99], [0.064, 0.021, 0.124, 0.047]]],
];
const TABLE_1: Level[] = [
  [5, "(0.002), (0.0005), (0.002), (0.001), (0.4), (0.5)"],
  [10, "(0.005), (0.001), (0.005), (0.0015), (0.6), (0.9)"],
];
/** The Cramér–Rao bound of table 1's columns for σ = 1. */
const BOUND = [0.000411, 0.0000921, 0.0005, 0.000176, 0.0702, 0.0971];
// prettier-ignore
const TABLE_2: Level[] = [
  [0.025, "2.69 (0.012), 1.50 (0.006), 1.99 (0.005), 3.99 (0.0051)", [[2.699, 1.5, 2, 4], [0.012, 0.0067, 0.0047, 0.0052]]],
  [0.05, "2.69 (0.018), 1.49 (0.010), 1.99 (0.010), 3.99 (0.011)", [[2.698, 1.499, 2, 4], [0.023, 0.013, 0.0094, 0.01]]],
  [0.1, "2.70 (0.043), 1.50 (0.025), 1.99 (0.01), 3.99 (0.017)", [[2.693, 1.496, 2, 4.001], [0.047, 0.027, 0.019, 0.021]]],
  [0.2, "2.68 (0.095), 1.48 (0.054), 1.99 (0.039), 4.00 (0.043)", [[2.677, 1.487, 2.002, 4.003], [0.092, 0.053, 0.037, 0.041]]],
];

/** One of our rows: how to estimate from a noisy output, and what is expected. */
type Trial = [name: string, estimate: (output: Float64Array) => number[], expected: Figures];

function noisy(clean: Float64Array, sigma: number, run: number): Float64Array {
  return addNoise(clean, { standardDeviation: sigma, seed: Math.round(1e6 * sigma) + run });
}

/** Deviations must be within 30 % of those expected, and means within 0.4 of a deviation plus `slack`. */
function monteCarlo(
  names: string[],
  levels: Level[],
  clean: Float64Array,
  runs: number,
  slack: number,
  trials: (level: Level) => Trial[],
): Checked {
  const rows: (string | number)[][] = [];
  const misses: string[] = [];
  for (const level of levels) {
    const [sigma, paper] = level;
    rows.push([sigma, "paper", ...paper.split(", ")]);
    for (const [name, estimate, [means, deviations]] of trials(level)) {
      const results = Array.from({ length: runs }, (_, run) => estimate(noisy(clean, sigma, run)));
      const cells = names.map((column, i) => {
        const values = results.map((result) => result[i]);
        const [centre, spread] = [mean(values), standardDeviation(values)];
        const held =
          Math.abs(spread / deviations[i] - 1) <= 0.3 &&
          Math.abs(centre - means[i]) <= 0.4 * deviations[i] + slack;
        if (!held) misses.push(`σ = ${sigma}, ${name}, ${column}`);
        return `${centre.toFixed(3)} (${spread.toPrecision(2)})`;
      });
      rows.push([sigma, name, ...cells]);
    }
  }
  return { table: markdownTable(["σ", "Source", ...names], rows), misses };
}

function parameters({ coefficients: [a0, a1, b], model }: ModulatingEstimate): number[] {
  return [a1, a0, b, model.delay];
}

/** Example 2 by the windows alone, in both forms. */
export function table0(runs: number): Checked {
  const run = runPlant(u2, () => 4, 105, 500);
  return monteCarlo(["a₁", "a₀", "b", "h"], TABLE_0, run.output, runs, 0.001, ([, , ...expected]) =>
    (["B", "A"] as const).map((form, i) => [
      `form ${form}`,
      (output) => parameters(fitModulating({ ...run, output }, { ...EXAMPLE_2, form })),
      expected[i],
    ]),
  );
}

/** Example 2 after refinement, with the input known from before the first output. */
export function table1(runs: number): Checked {
  const run = runPlant(u2, () => 4, 105, 500, { lead: 10 });
  const estimate = (output: Float64Array): number[] => {
    const result = fitModulating(
      { ...run, output },
      { ...EXAMPLE_2, windowStart: 20, form: "B", refine: true },
    );
    return [...parameters(result), ...(result.initialState?.values ?? [NaN, NaN])];
  };
  return monteCarlo(["a₁", "a₀", "b", "h", "x(0)", "x′(0)"], TABLE_1, run.output, runs, 0, ([sigma]) => [
    ["refined", estimate, [[-1.2, -0.35, 2, 4, 20, 0.3], BOUND.map((value) => sigma * value)]],
  ]);
}

/** Example 3, from both delays at 0. */
export function table2(runs: number): Checked {
  const run = example3(500);
  const estimate = (output: Float64Array): number[] => {
    const { model, coefficients } = fitStateDelay({ ...run, output }, EXAMPLE_3);
    return [
      model.parameters.stateCoefficient.value,
      coefficients[2],
      model.parameters.stateDelay.value,
      model.delay,
    ];
  };
  return monteCarlo(["a", "b", "h₁", "h₂"], TABLE_2, run.output, runs, 0.001, ([, , expected]) => [
    ["deadtime", estimate, expected],
  ]);
}

/** The mean RMS errors of examples 1, 4 and 5; every single run must be within its tolerance. */
export function onlineExamples(runs: number): Checked {
  const names = ["h", "a₀", "a₁", "b", "x", "x′"];
  const misses: string[] = [];
  const rows = ONLINE_EXAMPLES.flatMap((example) => {
    const run = example.run();
    return (["gradient", "scale-free"] as const).map((rule) => {
      const results = Array.from({ length: runs }, (_, k) =>
        onlineErrors(example, example.start(rule), run, noisy(run.output, 5, k)),
      );
      const cells = names.map((name, i) => {
        const errors = results.map((result) => result[i]);
        if (!(Math.max(...errors) <= example.tolerances[i]))
          misses.push(`example ${example.name}, ${rule}, ${name}`);
        return example.tolerances[i] === 0 ? "" : mean(errors).toPrecision(2);
      });
      return [example.name, `${example.interval.join("–")} s`, rule, ...cells];
    });
  });
  return { table: markdownTable(["Example", "Interval", "Rule", ...names], rows), misses };
}
