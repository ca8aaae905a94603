import type { TransferFunction } from "@deadtime/core";
import { asymptote, checkModel, rationalize } from "./model.js";
import { lowest, originRoots, withoutOrigin } from "./polynomial.js";

/** Values by name. */
export type Named = Record<string, number>;

/** The coefficients of $K(1 + b_1 s + \dots)\,e^{-Ls} / (s^i (1 + a_1 s + \dots))$, in covariance order. */
export function coefficientsOf(model: TransferFunction): Named {
  const { stateDelay, denominator } = checkModel(model);
  const values: Named = { gain: asymptote(model).gain };
  const add = (letter: string, polynomial: number[]): void => {
    const rising = withoutOrigin(Array.from(polynomial)).reverse();
    for (let i = 1; i < rising.length; i++) values[letter + i] = rising[0] === 0 ? 0 : rising[i] / rising[0];
  };
  add("b", model.numerator);
  add("a", model.denominator);
  values.delay = model.delay;
  if (stateDelay) {
    values.stateDelay = stateDelay.delay;
    values.stateCoefficient = lowest(stateDelay.polynomial) / denominator[0];
  }
  return values;
}

/** The model of the same form as `model` that has these coefficients. */
export function withCoefficients(model: TransferFunction, values: Named): TransferFunction {
  const build = (letter: string, like: number[]): number[] => {
    const origin = originRoots(like);
    return like.map((_, i) => {
      const power = like.length - 1 - i - origin;
      return power < 0 ? 0 : power === 0 ? 1 : values[letter + power];
    });
  };
  const result: TransferFunction = {
    numerator: build("b", model.numerator),
    denominator: build("a", model.denominator),
    delay: values.delay,
  };
  if (model.stateDelay) {
    const { polynomial } = model.stateDelay;
    const leading = result.denominator.find((value) => value !== 0) ?? 1;
    const factor = (values.stateCoefficient * leading) / (lowest(polynomial) || 1);
    result.stateDelay = { polynomial: polynomial.map((value) => value * factor), delay: values.stateDelay };
  }
  const scale = values.gain * lowest(rationalize(result).denominator);
  return { ...result, numerator: result.numerator.map((value) => value * scale) };
}

/**
 * The rows of a channel's covariance, in order: `gain`, `b1`…, `a1`…, `delay`, and for a two-delay
 * model then `stateDelay` and `stateCoefficient`. A leading coefficient counts even when it is 0.
 */
export function coefficientNames(model: TransferFunction): string[] {
  return Object.keys(coefficientsOf(model));
}
