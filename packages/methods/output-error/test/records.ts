import { createRandom } from "@deadtime/core";
import { simulate } from "@deadtime/lti";
import { prbs, sampleTimes } from "@deadtime/signals";

export const lag = (gain, timeConstant, delay) => ({
  numerator: [gain],
  denominator: [timeConstant, 1],
  delay,
});

export const time = sampleTimes(1000, 1);
export const stepAt = (start, stamps = time) => stamps.map((t) => +(t >= start));
export const binary = (clockPeriod, seed = 1, stamps = time) =>
  prbs(stamps, { clockPeriod, seed, order: 9, start: 20, amplitude: 0.5 });

/** Noise of standard deviation `size`, with correlation `phi` between neighbours. */
export function noise(size, seed, phi = 0, rows = time.length) {
  const random = createRandom(seed);
  let last = random.normal();
  return Float64Array.from(
    { length: rows },
    () => size * (last = phi * last + Math.sqrt(1 - phi * phi) * random.normal()),
  );
}

export const add = (first, ...others) =>
  first.map((value, k) => others.reduce((sum, other) => sum + other[k], value));

/** A plant's response from rest, on an offset of 10. */
export function record(plant, input, { size = 0, seed = 1, phi = 0, stamps = time, ...options } = {}) {
  const output = add(simulate(plant, stamps, input, options), noise(size, seed, phi, stamps.length)).map(
    (y) => y + 10,
  );
  return { time: stamps, input, output };
}

export const codes = ({ warnings }) => warnings.map(({ code }) => code);

/** The largest error of the named parameters, in their own standard errors. */
export const errorsOff = ({ parameters }, truth) =>
  Math.max(
    ...Object.entries(truth).map(
      ([name, value]) => Math.abs(parameters[name].value - value) / parameters[name].stdError,
    ),
  );

/** A PI loop around a first-order plant with a delay of 4 rows, against coloured noise. */
export function loop(setPoint, size, seed) {
  const v = noise(size, seed, 0.95);
  const [input, output] = [time.map(() => 0), time.map(() => 0)];
  const pole = Math.exp(-1 / 20);
  for (let k = 0, x = 0, integral = 0; k < time.length; k++) {
    x = pole * x + 2 * (1 - pole) * (input[k - 5] ?? 0);
    output[k] = x + v[k];
    const error = setPoint[k] - output[k];
    input[k] = 0.9 * (error + (integral += error) / 20);
  }
  return { time, input, output };
}
