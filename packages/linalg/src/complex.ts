/** A complex number. */
export interface Complex {
  /** The real part. */
  real: number;
  /** The imaginary part. */
  imaginary: number;
}

/** Orders by real part, then by imaginary part, both rising. */
export function compareComplex(a: Complex, b: Complex): number {
  return a.real - b.real || a.imaginary - b.imaginary;
}
