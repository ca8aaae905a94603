/** The most that is kept between fits: 4 MB. Larger arrays are allocated as usual. */
const CAPACITY = 2 ** 19;

let arena: Float64Array | undefined;
let used = -1;

/**
 * Runs `work` with {@link scratch} served from one reused buffer. For a record of some thousand rows, getting
 * fresh memory from the system costs as much as the arithmetic. Nothing that `work` returns may be scratch.
 */
export function withScratch<Result>(work: () => Result): Result {
  const before = used;
  used = Math.max(0, used);
  try {
    return work();
  } finally {
    used = before;
  }
}

/** An array of zeros that is valid until the enclosing {@link withScratch} ends. */
export function scratch(length: number): Float64Array {
  if (used < 0 || used + length > CAPACITY) return new Float64Array(length);
  arena ??= new Float64Array(CAPACITY);
  return arena.subarray(used, (used += length)).fill(0);
}
