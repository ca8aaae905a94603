import { createRandom } from "@deadtime/core";
import { simulate } from "@deadtime/lti";
import { addNoise, filteredNoise, sampleTimes, standardDeviation } from "@deadtime/signals";

export const TRUTH = [3, 4, 2, 1, 9.13, 2.57];

export const PAPER = {
  model: "sopdt",
  filterTimeConstant: 0.4,
  maxDelay: 10,
  skip: 10.05,
  start: "rest",
  initialInput: 0,
  offset: false,
  initialDelays: [1, 1],
};

/** The sum of the channels' exact responses, with white noise of `noise` times its deviation. */
export function record(time, inputs, models, noise = 0, seed = 1) {
  const responses = models.map((model, j) => simulate(model, time, inputs[j]));
  const exact = responses[0].map((_, k) => responses.reduce((sum, response) => sum + response[k], 0));
  const values = noise
    ? addNoise(exact, { standardDeviation: noise * standardDeviation(exact), seed })
    : exact;
  return {
    time,
    inputs: inputs.map((u, j) => ({ name: `u${j + 1}`, values: u })),
    outputs: [{ name: "y", values }],
  };
}

export const paperPlant = [0, 1].map((j) => ({
  numerator: [TRUTH[2 + j]],
  denominator: [1, 3, 4],
  delay: TRUTH[4 + j],
}));

export function paperRecord(seed) {
  const time = sampleTimes(4000, 0.05);
  const inputs = [0, 1].map((j) => filteredNoise(time, { bandwidth: 4, seed: 1000 + 2 * seed + j }));
  return record(time, inputs, paperPlant, 0.3, seed);
}

/** a₁, a₂, b₁₁, b₂₁, τ₁, τ₂. */
export function parameters({ outputs: [{ channels }] }) {
  const [lead, ...rest] = channels[0].denominator;
  const coefficients = [...rest, ...channels.map((channel) => channel.numerator[0])];
  return [...coefficients.map((value) => value / lead), ...channels.map((channel) => channel.delay)];
}

/** Random levels of 0 and 1, each held for `width`, starting from 0. */
export function binary(time, width, seed) {
  const random = createRandom(seed);
  const levels = Array.from(time, (_, i) => +(i > 0 && random.uniform() < 0.5));
  return time.map((t) => levels[Math.floor(t / width)]);
}

export const lag = (gain, timeConstant, delay) => ({
  numerator: [gain],
  denominator: [timeConstant, 1],
  delay,
});

export const codes = (estimate) => estimate.warnings.map(({ code }) => code);
