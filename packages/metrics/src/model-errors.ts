import { checkNumber, DeadtimeError, type TransferFunction } from "@deadtime/core";
import { frequencyResponse, impulseResponse, phaseCrossover, stepResponse } from "@deadtime/lti";
import { meanSquaredError } from "./fit.js";

/** An absolute error added up over a grid, in the two forms that Kim and Jin (2013) use. */
export interface AbsoluteError {
  /** The sum over the grid, as the paper defines it. */
  sum: number;
  /** 100 times the mean over the grid, as its tables print it. */
  meanPercent: number;
}

/** The distance between two values; equal infinities are no distance apart. */
function distance(first: number, second: number): number {
  return first === second ? 0 : Math.abs(first - second);
}

function absoluteError(first: Float64Array, second: Float64Array): AbsoluteError {
  checkNumber("The number of grid points", first.length, { min: 1, integer: true });
  const sum = first.reduce((total, value, k) => total + distance(value, second[k]), 0);
  return { sum, meanPercent: (100 * sum) / first.length };
}

/**
 * $E_s$, the absolute error between two unit step responses.
 *
 * @example
 * ```ts
 * import { stepIae } from "@deadtime/metrics";
 *
 * const plant = { numerator: [1], denominator: [1, 2, 1], delay: 0 };
 * const model = { numerator: [1], denominator: [1.5, 1], delay: 0.5 };
 * console.log(stepIae(plant, model, Array.from({ length: 1000 }, (_, k) => k / 100)));
 * ```
 */
export function stepIae(
  plant: TransferFunction,
  model: TransferFunction,
  time: ArrayLike<number>,
): AbsoluteError {
  return absoluteError(stepResponse(plant, time), stepResponse(model, time));
}

/** $E_i$, the absolute error between two unit impulse responses. */
export function impulseIae(
  plant: TransferFunction,
  model: TransferFunction,
  time: ArrayLike<number>,
): AbsoluteError {
  return absoluteError(impulseResponse(plant, time), impulseResponse(model, time));
}

/** $E_K$, the absolute error of $10 \log_{10} |G|$ (half the usual decibels) at frequencies in rad/s. */
export function magnitudeIae(
  plant: TransferFunction,
  model: TransferFunction,
  frequencies: ArrayLike<number>,
): AbsoluteError {
  const level = (system: TransferFunction): Float64Array =>
    frequencyResponse(system, frequencies).magnitude.map((value) => 10 * Math.log10(value));
  return absoluteError(level(plant), level(model));
}

/** $E_\phi$, the absolute error of the unwrapped phase, in radians, at frequencies in rad/s. */
export function phaseIae(
  plant: TransferFunction,
  model: TransferFunction,
  frequencies: ArrayLike<number>,
): AbsoluteError {
  return absoluteError(
    frequencyResponse(plant, frequencies).phase,
    frequencyResponse(model, frequencies).phase,
  );
}

/** $\varepsilon_1$ of Fedele (2009): the mean squared error between two unit step responses. */
export function meanSquaredStepError(
  plant: TransferFunction,
  model: TransferFunction,
  time: ArrayLike<number>,
): number {
  return meanSquaredError(stepResponse(plant, time), stepResponse(model, time));
}

const POINTS = 1000;

/**
 * The largest $|\hat G - G| / |G|$, in percent, from frequency 0 to the plant's phase crossover:
 * $E_W$ of Kim and Jin (2013) and $\varepsilon_2$ of Fedele.
 *
 * @throws `not-applicable` if the plant has no phase crossover and `maxFrequency` is not given.
 * @example
 * ```ts
 * import { worstCaseError } from "@deadtime/metrics";
 *
 * const plant = { numerator: [1], denominator: [20, 12, 1], delay: 4 };
 * console.log(worstCaseError(plant, { numerator: [1.0015], denominator: [10.4495, 1], delay: 5.6474 })); // 14.9
 * ```
 */
export function worstCaseError(
  plant: TransferFunction,
  model: TransferFunction,
  options: {
    /** The end of the band, in rad/s. Default: the plant's phase crossover. */
    maxFrequency?: number;
  } = {},
): number {
  const top =
    options.maxFrequency === undefined
      ? phaseCrossover(plant)
      : checkNumber("maxFrequency", options.maxFrequency, { above: 0 });
  if (!(top > 0 && top < Infinity)) {
    throw new DeadtimeError(
      "not-applicable",
      "The plant's phase never falls through −180°, so it has no phase crossover.",
      "Give the end of the band as maxFrequency.",
    );
  }
  const errorsAt = (frequencies: Float64Array): Float64Array => {
    const [truth, estimate] = [frequencyResponse(plant, frequencies), frequencyResponse(model, frequencies)];
    return frequencies.map((_, k) => {
      const gap = Math.hypot(estimate.real[k] - truth.real[k], estimate.imaginary[k] - truth.imaginary[k]);
      return gap / truth.magnitude[k] || 0;
    });
  };
  // The grid is logarithmic over nine decades and even over the band; then it closes in on its worst point.
  const spread = (at: (share: number) => number): number[] =>
    Array.from({ length: POINTS + 1 }, (_, k) => at(k / POINTS));
  let grid = Float64Array.from([
    ...spread((share) => top * 1e-9 ** share).slice(1),
    ...spread((share) => top * share).slice(1),
  ]).sort();
  let worst = 0;
  for (let pass = 0; pass < 2; pass++) {
    const errors = errorsAt(grid);
    const peak = errors.indexOf(Math.max(...errors));
    worst = Math.max(worst, errors[peak]);
    const [low, high] = [grid[Math.max(0, peak - 2)], grid[Math.min(grid.length - 1, peak + 2)]];
    grid = Float64Array.from(spread((share) => low + (high - low) * share));
  }
  return 100 * worst;
}
