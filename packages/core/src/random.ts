import { checkNumber } from "./check.js";

/** A stream of random numbers that depends only on its seed. */
export interface Random {
  /** The next number, uniform in [0, 1). */
  uniform(): number;
  /** The next number, standard normal. */
  normal(): number;
}

/**
 * Starts a seeded stream: the sfc32 generator, with Marsaglia's polar method for normal numbers.
 *
 * @example
 * ```ts
 * import { createRandom } from "@deadtime/core";
 *
 * const random = createRandom(42);
 * console.log(random.uniform(), random.normal());
 * ```
 */
export function createRandom(seed: number = 1): Random {
  checkNumber("seed", seed, { integer: true });
  const state = Int32Array.of(0x9e3779b9, seed, Math.floor(seed / 2 ** 32), 1);
  const spare = Float64Array.of(NaN);

  function uniform(): number {
    const b = state[1];
    const c = state[2];
    const sum = (state[0] + b + state[3]++) | 0;
    state[0] = b ^ (b >>> 9);
    state[1] = c + (c << 3);
    state[2] = ((c << 21) | (c >>> 11)) + sum;
    return (sum >>> 0) / 2 ** 32;
  }

  function normal(): number {
    const kept = spare[0];
    spare[0] = NaN;
    if (!Number.isNaN(kept)) return kept;
    for (;;) {
      const x = 2 * uniform() - 1;
      const y = 2 * uniform() - 1;
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const scale = Math.sqrt((-2 * Math.log(square)) / square);
      spare[0] = y * scale;
      return x * scale;
    }
  }

  // Neighbouring seeds start from neighbouring states; these rounds separate them.
  for (let round = 0; round < 20; round++) uniform();
  return { uniform, normal };
}
