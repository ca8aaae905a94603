// Seeded plants, tests and loops, with time in rows. The laws here share nothing with the estimator's.
import { createRandom } from "@deadtime/core";
import { discretize, frequencyResponse, integratorCount, phaseCrossover, simulate } from "@deadtime/lti";
import { extent } from "@deadtime/signals";
import { add, noise, stepAt, time } from "./records.js";

export const scaled = (values, factor) => values.map((value) => factor * value);
export const span = (values) => extent(values)[1] - extent(values)[0];
export const withSpan = (values, size) => scaled(values, size / span(values));

export function drawing(seed) {
  const random = createRandom(seed);
  return (low, high) => low + (high - low) * random.uniform();
}

export const lags = (delay, ...times) => ({
  numerator: [1],
  denominator: times.reduce((p, t) => [...p, 0].map((value, i) => t * value + (p[i - 1] ?? 0)), [1]),
  delay,
});

export function ringing(delay, period, damping) {
  const rate = (2 * Math.PI) / period;
  return { numerator: [1], denominator: [1 / rate ** 2, (2 * damping) / rate, 1], delay };
}

/** Moves of 0.5 to 1 that each settle, on one lag for odd seeds and two for even ones. */
export function stepTest(seed, count) {
  const between = drawing(seed);
  const hold = time.length / (count + 0.5);
  const lag = hold / between(7, 12);
  const delay = lag * between(0.25, 1.2);
  let level = 0;
  const moves = Array.from({ length: count }, (_, i) => {
    const sign = Math.abs(level) > 0.6 ? -Math.sign(level) : Math.sign(between(-1, 1));
    const size = sign * between(0.5, 1);
    level += size;
    return scaled(stepAt(Math.round(hold * (i + between(0.4, 0.6)))), size);
  });
  const plant = seed % 2 ? lags(delay, lag) : lags(delay, lag, lag * between(0.15, 0.6));
  const input = add(...moves);
  return { between, hold, lag, moves, plant, input, response: simulate(plant, time, input) };
}

export function walk(seed) {
  let sum = 0;
  return noise(1, seed + 500).map((e) => (sum += e));
}

/** Noise through two lags, as a draught or a slow supply is. */
export const smooth = (seed, lag, size) =>
  withSpan(simulate(lags(0, lag, lag), time, noise(1, seed + 700)), size);

/** A controller in ideal form, whose integral stops at the limit. */
export function pid(kc, ti, td = 0, limit = Infinity) {
  let [integral, rate, last] = [0, 0, NaN];
  return (setpoint, measured) => {
    rate += ((measured - last || 0) - rate) / (1 + td / 10);
    last = measured;
    const next = integral + (setpoint - measured) / ti;
    const output = kc * (setpoint - measured + next - td * rate);
    if (Math.abs(output) <= limit) integral = next;
    return Math.max(-limit, Math.min(limit, output));
  };
}

export const setpointSteps = time.map((t) => [0, 0.8, 0.1, -0.6, 0.3][Math.floor((t + 160) / 232)]);

export function closeLoop(plant, law, setpoint, errors, actuate = (u) => u) {
  const { numerator, denominator, delay } = discretize(plant, 1);
  const [x, input, position] = [0, 1, 2].map(() => new Float64Array(time.length));
  for (let k = 0; k < time.length; k++) {
    numerator.forEach((b, i) => (x[k] += b * (position[k - delay - i] ?? 0)));
    denominator.slice(1).forEach((a, i) => (x[k] -= a * (x[k - 1 - i] ?? 0)));
    input[k] = law(setpoint[k], x[k] + errors[k]);
    position[k] = actuate(input[k], k);
  }
  return { time, input, output: add(x, errors) };
}

/** A valve that stays until the command is `breakaway` off, and then follows `sliding` behind. */
export function sticking(breakaway, sliding) {
  let x = 0;
  return (u) => (x = Math.abs(u - x) > breakaway ? u - Math.sign(u - x) * sliding : x);
}

/** The largest relative error of a frequency response over the decade below the plant's phase crossover. */
export function crossoverError(plant, model) {
  const top = integratorCount(plant) > 1 ? 1 / plant.delay : phaseCrossover(plant);
  const frequencies = Array.from({ length: 11 }, (_, i) => top * 10 ** (-i / 10));
  const [a, b] = [plant, model].map((each) => frequencyResponse(each, frequencies));
  return Math.max(
    ...frequencies.map(
      (_, i) => Math.hypot(a.real[i] - b.real[i], a.imaginary[i] - b.imaginary[i]) / a.magnitude[i],
    ),
  );
}
