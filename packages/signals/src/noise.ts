import { checkNumber, createRandom, DeadtimeError } from "@deadtime/core";
import { extent, MAD_TO_SD, mean, median, present } from "./statistics.js";

/** Options of {@link addNoise}. Give exactly one measure of the noise. */
export interface NoiseOptions {
  /** RMS of the signal over RMS of the noise (Fedele, 2009). */
  snr?: number;
  /** The same ratio as $20 \log_{10}$ (Kim and Jin). */
  snrDecibels?: number;
  /** Mean |noise| over mean |signal|, as a fraction (Wang, Liu and Hang). */
  nsr?: number;
  /** The noise's standard deviation. */
  standardDeviation?: number;
  /** Default: 1. */
  seed?: number;
}

/**
 * Adds seeded white Gaussian noise. The ratios hold in expectation and measure the signal from
 * zero, as the papers do, so add any offset afterwards. `NaN` stays `NaN`.
 *
 * @example
 * ```ts
 * import { addNoise } from "@deadtime/signals";
 *
 * console.log(addNoise([0, 1, 1, 1], { snr: 10, seed: 7 }));
 * ```
 */
export function addNoise(values: ArrayLike<number>, options: NoiseOptions): Float64Array {
  const result = Float64Array.from(values);
  const size = noiseSize(result, options ?? {});
  const random = createRandom(options.seed);
  for (let k = 0; k < result.length; k++) result[k] += size * random.normal();
  return result;
}

function noiseSize(values: Float64Array, { snr, snrDecibels, nsr, standardDeviation }: NoiseOptions): number {
  const given = [snr, snrDecibels, nsr, standardDeviation].filter((value) => value !== undefined).length;
  if (given !== 1) {
    throw new DeadtimeError(
      "invalid-option",
      `The noise's size is given ${given} times.`,
      "Give one of snr, snrDecibels, nsr and standardDeviation.",
    );
  }
  if (standardDeviation !== undefined) return checkNumber("standardDeviation", standardDeviation, { min: 0 });
  if (nsr !== undefined)
    return checkNumber("nsr", nsr, { min: 0 }) * mean(values.map(Math.abs)) * Math.sqrt(Math.PI / 2);
  const ratio = snr ?? 10 ** (checkNumber("snrDecibels", snrDecibels ?? NaN) / 20);
  return Math.sqrt(mean(values.map((value) => value * value))) / checkNumber("snr", ratio, { above: 0 });
}

/** Fewer changes of one size than this are moves of the signal, not its resolution. */
const MIN_QUANTUM_CHANGES = 8;

/**
 * The standard deviation of white noise on a smooth signal, from its second differences, whose
 * variance is $6\sigma^2$. Those far above their median (steps, spikes) are left out, and so is `NaN`.
 * A reading that crosses several levels of a quantum $q$ gets at least $q/\sqrt{12}$.
 * Fewer than three values give 0.
 *
 * @example
 * ```ts
 * import { addNoise, noiseLevel, sampleTimes } from "@deadtime/signals";
 *
 * const wave = sampleTimes(5000, 0.01).map(Math.sin);
 * console.log(noiseLevel(addNoise(wave, { standardDeviation: 0.05 }))); // about 0.05
 * ```
 */
export function noiseLevel(values: ArrayLike<number>): number {
  const x = present(values);
  if (x.length < 3) return 0;
  const bends = new Float64Array(x.length - 2);
  for (let k = 0; k < bends.length; k++) bends[k] = Math.abs(x[k + 2] - x[k + 1] - (x[k + 1] - x[k]));
  const q = quantum(x);
  const limit = Math.max(4 * MAD_TO_SD * median(bends), 2.5 * q);
  let sum = 0;
  let count = 0;
  for (let k = 0; k < bends.length; k++) {
    if (!(bends[k] <= limit)) continue;
    sum += bends[k] * bends[k];
    count++;
  }
  const [low, high] = extent(x);
  return Math.max(Math.sqrt(sum / (6 * Math.max(1, count))), high - low > 2.5 * q ? q / Math.sqrt(12) : 0);
}

/**
 * The step in which a coarse reading moves: its smallest change, if that comes at least `fewest` times; else 0.
 * `NaN` is skipped.
 */
export function resolution(values: ArrayLike<number>, fewest: number = MIN_QUANTUM_CHANGES): number {
  return quantum(present(values), fewest);
}

/** The smallest change, if it comes often and not as a steady ramp; else 0. */
function quantum(x: Float64Array, fewest: number = MIN_QUANTUM_CHANGES): number {
  let q = Infinity;
  for (let k = 1; k < x.length; k++) if (x[k] !== x[k - 1]) q = Math.min(q, Math.abs(x[k] - x[k - 1]));
  let count = 0;
  for (let k = 2; k < x.length; k++) {
    const change = x[k] - x[k - 1];
    if (change !== 0 && Math.abs(change) < 1.5 * q && change * (x[k - 1] - x[k - 2]) <= 0) count++;
  }
  return count >= fewest ? q : 0;
}

/** The differences that {@link roughness} looks at; their median is then known to 6 %. */
const SAMPLED = 400;

/**
 * A quick, robust size of the white noise on a smooth signal, from a sample of its second differences.
 * Unlike {@link noiseLevel} it costs the same for any length, and gives 0 for a reading that mostly repeats.
 */
export function roughness(values: Float64Array): number {
  const count = values.length - 2;
  if (count < 1) return 0;
  const sizes = new Float64Array(Math.min(count, SAMPLED));
  for (let i = 0; i < sizes.length; i++) {
    // Golden-ratio strides never fall in step with a periodic signal.
    const k = count <= SAMPLED ? i : Math.floor(((i * 0.6180339887498949) % 1) * count);
    sizes[i] = Math.abs(values[k] - 2 * values[k + 1] + values[k + 2]);
  }
  return (MAD_TO_SD * median(sizes)) / Math.sqrt(6);
}
