import { type Channel, DeadtimeError, type Signal, type TransferFunction } from "@deadtime/core";
import { checkModel, integratorCount, poles as polesOf, toChannel } from "@deadtime/lti";
import { type Dynamics, sameShape, type Shape, shapeOf, SHAPES, unstableShape } from "./kernel/channel.js";
import { gainForm, numbered } from "./kernel/forms.js";
import type { Range } from "./kernel/model.js";
import { unitOf } from "./limits.js";
import { MAX_ORDER } from "./options.js";
import type { Dataset } from "./record/dataset.js";

/** The names of a channel's coefficients, in the order of its covariance. */
export function coefficientLabels({ poles, zeros, integrators }: Shape): string[] {
  return poles === 0 ? [] : ["gain", ...numbered("b", zeros), ...numbered("a", poles - integrators), "delay"];
}

/** A fitted channel in the user's units, with its parameters by name. */
export function channelOf(
  dataset: Dataset,
  dynamics: Dynamics,
  input: number,
  signal: Signal,
  extras: { covariance?: number[][]; bounds?: Record<string, Range> } = {},
): Channel {
  const { shape } = dynamics;
  const options = { input: signal.name, inputUnit: signal.unit, structure: shape.structure };
  if (shape.poles === 0) return toChannel({ numerator: [0], denominator: [1], delay: 0 }, options);
  const { gain, zeros, lags } = gainForm(dynamics);
  const { timeScale } = dataset;
  const inSeconds = (polynomial: number[], factor: number): number[] =>
    polynomial.map((value, k) => factor * value * timeScale ** k).reverse();
  const fixed = Object.entries(extras.bounds ?? {}).filter(([, [low, high]]) => low === high);
  const model = {
    numerator: inSeconds(zeros, gain * unitOf(dataset, "gain", input, shape.integrators)),
    denominator: [...inSeconds(lags, 1), ...new Array<number>(shape.integrators).fill(0)],
    delay: fixed.find(([name]) => name === "delay")?.[1][0] ?? dynamics.delay * timeScale,
  };
  const channel = toChannel(model, { ...options, covariance: extras.covariance });
  for (const [name, [value]] of fixed) channel.parameters[name] = { value, stdError: 0, fixed: true };
  return channel;
}

/** The shape of a given model. With more than one unstable pole, it is that of the model's stable mirror image. */
export function shapeOfModel(model: TransferFunction): Shape {
  const { numerator, denominator, stateDelay } = checkModel(model);
  const integrators = integratorCount(model);
  const poles = Math.max(1, denominator.length - 1);
  if (stateDelay || integrators > 2 || poles > MAX_ORDER) {
    throw new DeadtimeError(
      "not-applicable",
      `Output error fits models with one delay, at most two integrators and at most ${MAX_ORDER} poles.`,
      "Leave out --refine for this model.",
    );
  }
  if (integrators === 0 && unstablePoles(model) === 1) return unstableShape(poles, numerator.length - 1);
  const shape = shapeOf("tf", poles, numerator.length - 1, Math.max(0, integrators));
  return Object.values(SHAPES).find((basic) => sameShape(basic, shape)) ?? shape;
}

export function unstablePoles(model: TransferFunction): number {
  return polesOf(model).filter(({ real }) => real > 0).length;
}

/** A given model in the dataset's units. Coefficients that do not suit its shape are mirrored, which makes it a usable start. */
export function dynamicsOf(dataset: Dataset, model: TransferFunction, input: number): Dynamics {
  const shape = shapeOfModel(model);
  const { numerator, denominator } = checkModel(model);
  const { timeScale } = dataset;
  const rising = (polynomial: number[], unit: number): number[] =>
    [...polynomial]
      .reverse()
      .map((value, k) => (value / denominator[0] / unit) * timeScale ** (shape.poles - k));
  const a =
    denominator.length > 1
      ? rising(denominator, 1)
          .slice(0, -1)
          .map((value) => (shape.unstable ? value : Math.abs(value)))
      : [1];
  return {
    shape,
    a,
    b: rising(numerator, unitOf(dataset, "gain", input, 0)),
    delay: model.delay / timeScale,
  };
}
