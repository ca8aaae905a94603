/**
 * The chance that a chi-square variable with `freedom` whole degrees exceeds `statistic`. It is the sum
 * of $e^{-x} x^a / \Gamma(a+1)$ over $a = \nu/2 - 1, \nu/2 - 2, \dots \ge 0$ with $x = \chi^2/2$, plus
 * $\operatorname{erfc}\sqrt x$ when $\nu$ is odd.
 */
export function chiSquareTail(statistic: number, freedom: number): number {
  const x = statistic / 2;
  if (!(x > 0)) return 1;
  const odd = freedom % 2 === 1;
  let sum = odd ? complementaryError(Math.sqrt(x)) : 0;
  let logTerm = odd ? Math.log(2 * Math.sqrt(x / Math.PI)) - x : -x;
  for (let a = odd ? 0.5 : 0; a < freedom / 2; a++) {
    sum += Math.exp(logTerm);
    logTerm += Math.log(x / (a + 1));
  }
  return Math.min(1, sum);
}

/** erfc by its series near 0 and by its continued fraction further out. */
function complementaryError(z: number): number {
  const scale = Math.exp(-z * z) / Math.sqrt(Math.PI);
  let value = z < 2 ? 0 : z;
  for (let k = 60; k >= 1; k--) value = z < 2 ? ((1 + value) * 2 * z * z) / (2 * k + 1) : z + k / 2 / value;
  return z < 2 ? 1 - 2 * z * scale * (1 + value) : scale / value;
}

/** The number of standard deviations that a normal variable exceeds, either way, with this chance. */
export function normalLimit(chance: number): number {
  let limit = 0;
  for (let step = 32; step > 1e-12; step /= 2)
    if (chiSquareTail((limit + step) ** 2, 1) > chance) limit += step;
  return limit;
}
