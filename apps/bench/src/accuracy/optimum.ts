import type { TransferFunction } from "@deadtime/core";
import { identify } from "@deadtime/identify";
import { levenbergMarquardt, regress } from "@deadtime/solvers";
import { markdownTable } from "../support/table.js";
import { KINDS } from "./kinds.js";
import { percent, trialsOf } from "./solved.js";
import { responseOf, startColumns, type Trial } from "./trial.js";

/** In noise variances. */
const NEAR = 5;

function residuals(trial: Trial, model: TransferFunction): Float64Array {
  const { values } = trial.experiment.outputs[0];
  const error = responseOf(trial, [model]).map((value, k) => (values[k] - values[0] - value) / trial.sigma);
  return regress(startColumns(trial, [model]), error).residuals;
}

/** By how many noise variances a model's squared error exceeds that of a separate, plain fit started at the truth. */
export function excess(trial: Trial, found: TransferFunction): number {
  const [{ numerator, denominator, delay }] = trial.plants;
  const coefficients = [...numerator, ...denominator];
  const modelAt = (x: Float64Array): TransferFunction => {
    const scaled = coefficients.map((value, i) => value * Math.exp(x[i]));
    return {
      numerator: scaled.slice(0, numerator.length),
      denominator: scaled.slice(numerator.length),
      delay: delay * x[scaled.length],
    };
  };
  const problem = {
    size: trial.time.length,
    residuals: (x: Float64Array, out: Float64Array) => out.set(residuals(trial, modelAt(x))),
  };
  const { cost } = levenbergMarquardt(problem, [...coefficients.map(() => 0), 1], {
    lower: [...coefficients.map(() => -8), 0],
    upper: [...coefficients.map(() => 8), Infinity],
    fixed: [
      ...coefficients.map(
        (value, i) => value === 0 || i === numerator.length + denominator.findLastIndex(Boolean),
      ),
      false,
    ],
    absoluteTolerance: 0.01,
    maxIterations: 30,
  });
  return residuals(trial, found).reduce((sum, r) => sum + r * r, 0) - cost;
}

/** The share of each kind on which the fit reaches the optimum, with the structure named. */
export function optimumTable(count: number): string {
  const all: boolean[] = [];
  const rows = Object.keys(KINDS)
    .slice(0, 8)
    .map((kind) => {
      const hits = trialsOf(kind, count).map((trial) => {
        const [found] = identify(trial.experiment, { model: trial.plants[0].structure }).outputs[0].channels;
        return excess(trial, found) < NEAR;
      });
      all.push(...hits);
      return [kind, percent(hits)];
    });
  return markdownTable(["Kind", "At the optimum"], [...rows, ["All", percent(all)]]);
}
