import { createRandom, type Experiment } from "@deadtime/core";
import { simulate } from "@deadtime/lti";
import type { SeparableEstimate, SeparableOptions } from "@deadtime/method-separable";
import { addNoise, filteredNoise, sampleTimes, standardDeviation } from "@deadtime/signals";

/** The example of Yang et al. (2005): ẍ + 3ẋ + 4x = 2u₁(t − 9.13) + u₂(t − 2.57). */
export const NAMES = ["a₁", "a₂", "b₁₁", "b₂₁", "τ₁", "τ₂"];
export const TRUTH = [3, 4, 2, 1, 9.13, 2.57];
export const PERIOD = 0.05;
export const MAX_DELAY = 10;

/** What the paper takes as known: the orders, the filter, the box, and a plant at rest at 0. */
export function paperOptions(timeScale: number = 1): SeparableOptions {
  return {
    model: "sopdt",
    filterTimeConstant: 0.4 * timeScale,
    maxDelay: MAX_DELAY * timeScale,
    skip: (MAX_DELAY + PERIOD) * timeScale,
    start: "rest",
    initialInput: 0,
    offset: false,
  };
}

/** 4000 rows, with inputs of 4 rad/s bandwidth and white noise of 30 % of the output's deviation. */
export function paperRecord(
  inputSeed: number,
  noiseSeed: number,
  timeScale: number = 1,
  outputScale: number = 1,
): Experiment {
  const time = sampleTimes(4000, PERIOD);
  const inputs = [0, 1].map((j) => {
    const values = filteredNoise(time, { bandwidth: 4, seed: 1e6 + 2 * inputSeed + j });
    const size = standardDeviation(values);
    return { name: `u${j + 1}`, values: values.map((value) => value / size) };
  });
  const [first, second] = inputs.map(({ values }, j) =>
    simulate(
      { numerator: [TRUTH[2 + j]], denominator: [1, TRUTH[0], TRUTH[1]], delay: TRUTH[4 + j] },
      time,
      values,
    ),
  );
  const exact = first.map((value, k) => value + second[k]);
  const noisy = addNoise(exact, { standardDeviation: 0.3 * standardDeviation(exact), seed: noiseSeed });
  return {
    time: time.map((t) => t * timeScale),
    inputs,
    outputs: [{ name: "y", values: noisy.map((value) => value * outputScale) }],
  };
}

/** Two delays drawn uniformly from the box. */
export function randomStart(seed: number, timeScale: number = 1): number[] {
  const random = createRandom(2e6 + seed);
  return [0, 1].map(() => MAX_DELAY * timeScale * random.uniform());
}

/** An estimate in the order of {@link NAMES}. */
export function paperParameters({ outputs: [{ channels }] }: SeparableEstimate): number[] {
  const [lead, ...rest] = channels[0].denominator;
  return [...rest, ...channels.map(({ numerator }) => numerator[0])]
    .map((value) => value / lead)
    .concat(channels.map(({ delay }) => delay));
}

/** Whether both delays are within two periods of the truth. */
export function foundDelays(delays: number[], timeScale: number = 1): boolean {
  return delays.every((delay, j) => Math.abs(delay / timeScale - TRUTH[4 + j]) <= 2 * PERIOD);
}
