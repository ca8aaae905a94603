import { checkLength } from "./check.js";
import { fftInPlace, nextPowerOfTwo } from "./fft-in-place.js";
import { scaleEntries } from "./scale.js";

/** A sequence of complex numbers, as two arrays of one length. */
export interface ComplexVector {
  /** The real parts. */
  real: Float64Array;
  /** The imaginary parts. */
  imaginary: Float64Array;
}

/**
 * The discrete Fourier transform $X_k = \sum_j x_j e^{-2\pi i jk/n}$, in $O(n \log n)$ for any length.
 * The imaginary part defaults to zeros.
 *
 * @example
 * ```ts
 * import { fft, inverseFft } from "@deadtime/linalg";
 *
 * const spectrum = fft([1, 2, 3]);
 * console.log(inverseFft(spectrum.real, spectrum.imaginary).real); // about [1, 2, 3]
 * ```
 */
export function fft(real: ArrayLike<number>, imaginary?: ArrayLike<number>): ComplexVector {
  const x = copy(real, imaginary);
  transform(x.real, x.imaginary);
  return x;
}

/** The inverse of {@link fft}: $x_j = \frac1n \sum_k X_k e^{2\pi i jk/n}$. */
export function inverseFft(real: ArrayLike<number>, imaginary?: ArrayLike<number>): ComplexVector {
  const x = copy(real, imaginary);
  transform(x.imaginary, x.real);
  scaleEntries(x.real, 1 / real.length);
  scaleEntries(x.imaginary, 1 / real.length);
  return x;
}

function copy(real: ArrayLike<number>, imaginary?: ArrayLike<number>): ComplexVector {
  const x = zeros(real.length);
  x.real.set(real);
  if (imaginary === undefined) return x;
  checkLength("The imaginary part", imaginary.length, real.length);
  x.imaginary.set(imaginary);
  return x;
}

function zeros(n: number): ComplexVector {
  return { real: new Float64Array(n), imaginary: new Float64Array(n) };
}

/** Other lengths than powers of two become a convolution with the chirp $e^{\pi i k^2/n}$ (Bluestein 1970). */
function transform(real: Float64Array, imaginary: Float64Array): void {
  const n = real.length;
  if ((n & (n - 1)) === 0) return fftInPlace(real, imaginary);
  const size = nextPowerOfTwo(2 * n - 1);
  const chirp = zeros(n);
  const kernel = zeros(size);
  for (let k = 0, square = 0; k < n; square = (square + 2 * k + 1) % (2 * n), k++) {
    chirp.real[k] = Math.cos((Math.PI * square) / n);
    chirp.imaginary[k] = -Math.sin((Math.PI * square) / n);
    kernel.real[k] = kernel.real[(size - k) % size] = chirp.real[k] / size;
    kernel.imaginary[k] = kernel.imaginary[(size - k) % size] = -chirp.imaginary[k] / size;
  }
  const x = zeros(size);
  x.real.set(real);
  x.imaginary.set(imaginary);
  multiplyEntries(x, chirp);
  fftInPlace(x.real, x.imaginary);
  fftInPlace(kernel.real, kernel.imaginary);
  multiplyEntries(x, kernel);
  fftInPlace(x.imaginary, x.real);
  multiplyEntries(x, chirp);
  real.set(x.real.subarray(0, n));
  imaginary.set(x.imaginary.subarray(0, n));
}

/** $x_k \leftarrow x_k y_k$ over the length of $y$. */
function multiplyEntries(x: ComplexVector, y: ComplexVector): void {
  for (let k = 0; k < y.real.length; k++) {
    const real = x.real[k] * y.real[k] - x.imaginary[k] * y.imaginary[k];
    x.imaginary[k] = x.real[k] * y.imaginary[k] + x.imaginary[k] * y.real[k];
    x.real[k] = real;
  }
}
