// The passes of a decimation-in-time FFT. `z` interleaves real and imaginary parts.

/** Writes to `z[at]` the 4-point transform of the entries `step` apart from `i0`. */
function gatherFour(
  re: Float64Array,
  im: Float64Array,
  i0: number,
  step: number,
  z: Float64Array,
  at: number,
): void {
  const i1 = (i0 + step) | 0;
  const i2 = (i1 + step) | 0;
  const i3 = (i2 + step) | 0;
  const ar = re[i0];
  const ai = im[i0];
  const br = re[i2];
  const bi = im[i2];
  const cr = re[i1];
  const ci = im[i1];
  const dr = re[i3];
  const di = im[i3];
  z[at] = ar + br + (cr + dr);
  z[at | 1] = ai + bi + (ci + di);
  z[at | 2] = ar - br + (ci - di);
  z[at | 3] = ai - bi - (cr - dr);
  z[at | 4] = ar + br - (cr + dr);
  z[at | 5] = ai + bi - (ci + di);
  z[at | 6] = ar - br - (ci - di);
  z[at | 7] = ai - bi + (cr - dr);
}

/** The first pass for a power of four: reorders the input while making transforms of length 4. */
export function gatherFours(re: Float64Array, im: Float64Array, starts: Int32Array, z: Float64Array): void {
  const step = starts.length | 0;
  for (let k = 0; k < step; k++) gatherFour(re, im, k, step, z, starts[k] << 3);
}

/** The first pass for the other powers of two, which makes transforms of length 8. */
export function gatherEights(re: Float64Array, im: Float64Array, starts: Int32Array, z: Float64Array): void {
  const step = starts.length | 0;
  for (let k = 0; k < step; k++) {
    const at = starts[k] << 4;
    for (let half = 0; half < 2; half++) gatherFour(re, im, k + half * step, step << 1, z, at | (half << 3));
    combineTwo(z, at, z[at | 8], z[at | 9]);
    combineTwo(z, at | 2, Math.SQRT1_2 * (z[at | 11] + z[at | 10]), Math.SQRT1_2 * (z[at | 11] - z[at | 10]));
    combineTwo(z, at | 4, z[at | 13], -z[at | 12]);
    combineTwo(
      z,
      at | 6,
      Math.SQRT1_2 * (z[at | 15] - z[at | 14]),
      -Math.SQRT1_2 * (z[at | 15] + z[at | 14]),
    );
  }
}

/** Adds $x + iy$ to the entry at `at`, and leaves their difference four entries later. */
function combineTwo(z: Float64Array, at: number, x: number, y: number): void {
  const re = z[at];
  const im = z[at | 1];
  z[at] = re + x;
  z[at | 1] = im + y;
  z[at | 8] = re - x;
  z[at | 9] = im - y;
}

/** One radix-4 pass: joins each four neighbouring transforms, given the twiddle factors `w` of the result. */
export function combineFours(z: Float64Array, w: Float64Array): void {
  const q = (w.length / 3) | 0;
  for (let start = 0; start < z.length; start += 4 * q) {
    for (let i0 = start, t = 0, end = start + q; i0 < end; i0 = (i0 + 2) | 0, t = (t + 6) | 0) {
      const i1 = (i0 + q) | 0;
      const i2 = (i1 + q) | 0;
      const i3 = (i2 + q) | 0;
      let x = z[i2];
      let y = z[i2 | 1];
      let c = w[t];
      let s = w[t | 1];
      const cr = x * c - y * s;
      const ci = x * s + y * c;
      x = z[i1];
      y = z[i1 | 1];
      c = w[(t + 2) | 0];
      s = w[(t + 3) | 0];
      const br = x * c - y * s;
      const bi = x * s + y * c;
      x = z[i3];
      y = z[i3 | 1];
      c = w[(t + 4) | 0];
      s = w[(t + 5) | 0];
      const dr = x * c - y * s;
      const di = x * s + y * c;
      const ar = z[i0];
      const ai = z[i0 | 1];
      z[i0] = ar + br + (cr + dr);
      z[i0 | 1] = ai + bi + (ci + di);
      z[i2] = ar + br - (cr + dr);
      z[i2 | 1] = ai + bi - (ci + di);
      z[i1] = ar - br + (ci - di);
      z[i1 | 1] = ai - bi - (cr - dr);
      z[i3] = ar - br - (ci - di);
      z[i3 | 1] = ai - bi + (cr - dr);
    }
  }
}
