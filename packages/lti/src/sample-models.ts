import {
  checkNumber,
  createRandom,
  type Channel,
  type Covariance,
  type OutputModel,
  type Random,
  type TransferFunction,
} from "@deadtime/core";
import { symmetricEigen } from "@deadtime/linalg";
import { coefficientsOf, withCoefficients, type Named } from "./coefficients.js";
import { isStableBesidesIntegrators } from "./stability.js";

/** Options of {@link sampleModels}. */
export interface SampleOptions {
  /** The number of draws. Default: 100. */
  count?: number;
  /** The seed. Default: 1. */
  seed?: number;
}

/** Draws every channel's coefficients, with the errors multiplied by `spread`. */
type Sampler = (random: Random, spread: number) => Named[];

/** Unstable draws are repeated at full spread this often, and then at a shrinking one. */
const FULL_TRIES = 30;

/**
 * Models that the data could as well have given: `count` draws, each with one model per channel.
 *
 * They come from the output's covariance or, without one, from each parameter's own standard error.
 * A stable or integrating channel stays so, and a delay that would be negative is 0.
 *
 * @example
 * ```ts
 * import { sampleModels, toChannel } from "@deadtime/lti";
 *
 * const covariance = [[0.01, 0, 0], [0, 0.25, 0], [0, 0, 0.04]];
 * const channel = toChannel({ numerator: [2], denominator: [5, 1], delay: 3 }, { input: "u", covariance });
 * console.log(sampleModels({ name: "y", channels: [channel] }, { count: 3 }).flat());
 * ```
 */
export function sampleModels(output: OutputModel, options: SampleOptions = {}): TransferFunction[][] {
  const count = checkNumber("count", options.count ?? 100, { min: 0, max: 1e6, integer: true });
  const random = createRandom(options.seed);
  const { channels, covariance } = output;
  const draw = covariance?.parameters.length ? jointly(channels, covariance) : independently(channels);
  const stable = channels.map(isStableBesidesIntegrators);
  const build = (spread: number): TransferFunction[] =>
    draw(random, spread).map((values, i) => {
      const delays = { delay: Math.max(0, values.delay), stateDelay: Math.max(0, values.stateDelay) };
      return withCoefficients(channels[i], { ...values, ...delays });
    });
  return Array.from({ length: count }, () => {
    for (let attempt = 0; attempt < 3 * FULL_TRIES; attempt++) {
      const models = build(0.7 ** Math.max(0, attempt - FULL_TRIES));
      if (models.every((model, i) => !stable[i] || isStableBesidesIntegrators(model))) return models;
    }
    return build(0);
  });
}

/** Factors the correlation matrix, which unlike the covariance has no units, and may be singular. */
function jointly(channels: Channel[], { parameters, matrix }: Covariance): Sampler {
  const n = parameters.length;
  const entry = (i: number, j: number): number => checkNumber("An entry of the covariance", matrix[i]?.[j]);
  const errors = parameters.map((_, i) => Math.sqrt(Math.max(0, entry(i, i))));
  const data = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) data[i * n + j] = entry(i, j) / (errors[i] * errors[j] || Infinity);
  }
  const { values, vectors } = symmetricEigen({ rows: n, columns: n, data });
  const centers = channels.map(coefficientsOf);
  return (random, spread) => {
    const normals = Array.from(values, (value) => spread * Math.sqrt(Math.max(0, value)) * random.normal());
    const drawn = centers.map((center) => ({ ...center }));
    parameters.forEach(({ input, name }, i) => {
      const target = drawn[channels.findIndex((channel) => channel.input === input)];
      if (!target || !Object.hasOwn(target, name)) return;
      target[name] +=
        errors[i] * normals.reduce((sum, normal, j) => sum + vectors.data[i * n + j] * normal, 0);
    });
    return drawn;
  };
}

function independently(channels: Channel[]): Sampler {
  const centers = channels.map(coefficientsOf);
  return (random, spread) =>
    channels.map(({ parameters }, i) => {
      const drawn: Named = {};
      for (const [name, { value, stdError }] of Object.entries(parameters)) {
        if (stdError !== undefined) drawn[name] = value + spread * stdError * random.normal();
      }
      const values = { ...centers[i], ...drawn };
      const named = (name: string): number => drawn[name] ?? parameters[name]?.value;
      if ("zeroTimeConstant" in drawn) values.b1 = drawn.zeroTimeConstant;
      if ("timeConstant" in drawn || "timeConstant2" in drawn) {
        const [first, second] = [named("timeConstant"), named("timeConstant2") ?? 0];
        return { ...values, a1: first + second, a2: first * second };
      }
      if (!("naturalFrequency" in drawn || "damping" in drawn)) return values;
      const frequency = named("naturalFrequency");
      return { ...values, a1: (2 * named("damping")) / frequency, a2: frequency ** -2 };
    });
}
