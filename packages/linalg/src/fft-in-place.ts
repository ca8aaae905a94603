import { checkNumber, DeadtimeError } from "@deadtime/core";
import { combineFours, gatherEights, gatherFours } from "./butterflies.js";
import { checkLength } from "./check.js";

/** Plans for lengths up to this are kept: about 4 MB if every length is used. */
const LONGEST_CACHED = 65536;

/** What a transform of one length needs. */
interface Plan {
  /** The length of the transforms that the first pass makes: 4 or 8, so that the rest are radix 4. */
  first: number;
  /** Where each of those starts in the input: the bit reversal of its number. */
  starts: Int32Array;
  /** The twiddle factors of each later pass. */
  passes: Float64Array[];
  /** The sequence between passes, with real and imaginary parts interleaved. */
  work: Float64Array;
}

const plans = /* @__PURE__ */ new Map<number, Plan>();

/** The least power of two that is at least `n`, and at least 1. */
export function nextPowerOfTwo(n: number): number {
  checkNumber("n", n, { max: 2 ** 53 });
  let power = 1;
  while (power < n) power *= 2;
  return power;
}

/**
 * Replaces a sequence, whose length is a power of two, with $X_k = \sum_j x_j e^{-2\pi i jk/n}$.
 * Swap the two arguments for the inverse, which comes out $n$ times too large. Up to 65,536 points,
 * only the first call at each length allocates.
 *
 * @example
 * ```ts
 * import { fftInPlace } from "@deadtime/linalg";
 *
 * const real = Float64Array.of(1, 2, 3, 4);
 * const imaginary = new Float64Array(4);
 * fftInPlace(real, imaginary);
 * console.log(real, imaginary); // [10, -2, -2, -2] [0, 2, 0, -2]
 * ```
 */
export function fftInPlace(real: Float64Array, imaginary: Float64Array): void {
  const n = real.length;
  checkLength("The imaginary part", imaginary.length, n);
  if ((n & (n - 1)) !== 0) {
    throw new DeadtimeError(
      "invalid-shape",
      `The length ${n} is not a power of two.`,
      `Pad it to ${nextPowerOfTwo(n)}, or use fft.`,
    );
  }
  if (n < 2) return;
  if (n === 2) {
    for (const x of [real, imaginary]) [x[0], x[1]] = [x[0] + x[1], x[0] - x[1]];
    return;
  }
  const { first, starts, passes, work } = plans.get(n) ?? createPlan(n);
  (first === 4 ? gatherFours : gatherEights)(real, imaginary, starts, work);
  for (const pass of passes) combineFours(work, pass);
  for (let k = 0; k < n; k++) {
    real[k] = work[k << 1];
    imaginary[k] = work[(k << 1) | 1];
  }
}

function createPlan(n: number): Plan {
  const first = Math.clz32(n) % 2 === 0 ? 8 : 4;
  const starts = new Int32Array(n / first);
  for (let k = 1; k < starts.length; k++) starts[k] = (starts[k >> 1] | (k & 1 ? starts.length : 0)) >> 1;
  const passes: Float64Array[] = [];
  for (let length = 4 * first; length <= n; length *= 4) passes.push(twiddles(length));
  const plan = { first, starts, passes, work: new Float64Array(2 * n) };
  if (n <= LONGEST_CACHED) plans.set(n, plan);
  return plan;
}

/** $w^j, w^{2j}, w^{3j}$ with $w = e^{-2\pi i/n}$, as six numbers for each $j < n/4$. */
function twiddles(n: number): Float64Array {
  const table = new Float64Array(6 * (n >> 2));
  for (let at = 0; at < table.length; at += 2) {
    const angle = (-2 * Math.PI * Math.floor(at / 6) * (1 + (at % 6) / 2)) / n;
    table[at] = Math.cos(angle);
    table[at + 1] = Math.sin(angle);
  }
  return table;
}
