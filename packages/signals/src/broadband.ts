import { checkNumber, createRandom, DeadtimeError } from "@deadtime/core";
import { lowPass } from "./filter.js";
import { generate, type InputOptions } from "./inputs.js";
import { resample } from "./resample.js";
import { checkTime, sampleTimes } from "./time.js";

/** Options of {@link prbs}. */
export interface PrbsOptions extends InputOptions {
  /** The time for which each bit is held. */
  clockPeriod: number;
  /** The register's length $n$, 2 to 24; the sequence repeats after $2^n - 1$ bits. Default: the least, from 5, that covers the record. */
  order?: number;
  /** Chooses the register's first state. Default: 1. */
  seed?: number;
}

/** Options of {@link multisine}. */
export interface MultisineOptions extends InputOptions {
  /** The tones, in radians per unit of time. */
  frequencies: ArrayLike<number>;
  /** Each tone's amplitude, as a multiple of `amplitude`. Default: all 1. */
  amplitudes?: ArrayLike<number>;
  /** Each sine's phase at the start, in radians. Default: Schroeder's, which keep the peaks of harmonics low. */
  phases?: ArrayLike<number>;
}

/** Options of {@link filteredNoise}. `amplitude` is the standard deviation once the filter has settled. */
export interface FilteredNoiseOptions extends InputOptions {
  /** The filter's corner, in radians per unit of time; below the Nyquist frequency of the mean period. */
  bandwidth: number;
  /** The Butterworth filter's order. Default: 2. */
  order?: number;
  /** Default: 1. */
  seed?: number;
}

/** Feedback masks of maximal-length Galois registers, from 2 bits on. */
const FEEDBACK = [
  0x3, 0x6, 0xc, 0x14, 0x30, 0x60, 0xb8, 0x110, 0x240, 0x500, 0xe08, 0x1c80, 0x3802, 0x6000, 0xd008, 0x12000,
  0x20400, 0x72000, 0x90000, 0x140000, 0x300000, 0x420000, 0xe10000,
];

/**
 * A pseudo-random binary sequence of maximal length, at `baseline` ± `amplitude`.
 *
 * @example
 * ```ts
 * import { prbs, sampleTimes } from "@deadtime/signals";
 *
 * console.log(prbs(sampleTimes(14, 1), { clockPeriod: 2, order: 3 }));
 * ```
 */
export function prbs(time: ArrayLike<number>, options: PrbsOptions): Float64Array {
  const clock = checkNumber("clockPeriod", options?.clockPeriod, { above: 0 });
  const needed = (time[time.length - 1] - (options.start ?? time[0])) / clock + 1;
  const max = FEEDBACK.length + 1;
  const covering = needed > 31 ? Math.min(max, Math.ceil(Math.log2(needed + 1))) : 5;
  const order = checkNumber("order", options.order ?? covering, { integer: true, min: 2, max });
  const length = 2 ** order - 1;
  let register = 1 + Math.floor(createRandom(options.seed).uniform() * length);
  const bits = new Int8Array(needed < length ? Math.max(0, Math.ceil(needed)) + 1 : length);
  for (let k = 0; k < bits.length; k++) {
    bits[k] = register & 1 ? 1 : -1;
    register = (register >>> 1) ^ (register & 1 ? FEEDBACK[order - 2] : 0);
  }
  return generate(time, options, (_, nudged) => bits[Math.floor(nudged / clock) % bits.length]);
}

/** A sum of sines, $\sum_i a_i \sin(\omega_i (t - \text{start}) + \varphi_i)$. */
export function multisine(time: ArrayLike<number>, options: MultisineOptions): Float64Array {
  const count = checkNumber("The number of frequencies", options?.frequencies?.length, { min: 1 });
  const tones = Array.from(options.frequencies, (frequency, i) => ({
    frequency: checkNumber(`frequencies[${i}]`, frequency, { above: 0 }),
    size: options.amplitudes ? checkNumber(`amplitudes[${i}]`, options.amplitudes[i]) : 1,
    phase: options.phases ? checkNumber(`phases[${i}]`, options.phases[i]) : (-Math.PI * i * (i + 1)) / count,
  }));
  return generate(time, options, (elapsed) => {
    let sum = 0;
    for (let i = 0; i < count; i++)
      sum += tones[i].size * Math.sin(tones[i].frequency * elapsed + tones[i].phase);
    return sum;
  });
}

/** White Gaussian noise through a Butterworth low-pass that is at rest until the start. */
export function filteredNoise(time: ArrayLike<number>, options: FilteredNoiseOptions): Float64Array {
  const bandwidth = checkNumber("bandwidth", options?.bandwidth, { above: 0 });
  checkTime(time);
  const n = time.length;
  const period = (time[n - 1] - time[0]) / (n - 1);
  if (!(period > 0)) return generate(time, options, () => 0);
  const cutoff = (bandwidth * period) / (2 * Math.PI);
  if (cutoff >= 0.5) {
    throw new DeadtimeError(
      "invalid-option",
      `bandwidth is ${bandwidth}, but the samples carry only frequencies below ${Math.PI / period}.`,
      "Lower it, or sample faster.",
    );
  }
  const { order = 2 } = options;
  const random = createRandom(options.seed);
  const grid = sampleTimes(n, period);
  const noise = lowPass(
    grid.map(() => random.normal()),
    order,
    cutoff,
  );
  const start = Math.max(time[0], checkNumber("start", options.start ?? time[0]));
  const values = resample(
    grid,
    noise,
    Float64Array.from(time, (t) => t - start),
  );
  const gain = Math.sqrt(powerGain(order, cutoff));
  return generate(time, options, (_elapsed, _nudged, row) => values[row] / gain);
}

/**
 * The variance of filtered unit noise: the mean over frequency of $1 / (1 + (\tan(\omega/2)/w)^{2n})$.
 * With $\tan(\omega/2) = e^x$ the integrand is smooth and fades both ways, so a plain sum converges fast.
 */
function powerGain(order: number, cutoff: number): number {
  const corner = Math.log(Math.tan(Math.PI * cutoff));
  const dx = 0.25 / order;
  let sum = 0;
  for (let x = Math.min(0, corner) - 25; x < corner + 25; x += dx) {
    sum += dx / (Math.cosh(x) * (1 + Math.exp(2 * order * (x - corner))));
  }
  return sum / Math.PI;
}
