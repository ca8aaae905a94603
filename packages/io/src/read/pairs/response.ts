// How well one signal explains another. The first is put through a bank of lags and delays, and the best of those
// responses is correlated with the second. That is a first-order model with dead time, fitted on a coarse grid.

/** The lags and the delays, in points of the grid. The longest lag is as good as an integrator. */
const LAGS = [0, 1, 2, 4, 8, 16, 32, 64, 128, 256, 4096];
const DELAYS = [0, 1, 2, 4, 8, 16];

/** A signal less its mean, at unit length, in place; all zeros if it never moves. */
export function standardize(values: Float64Array): Float64Array {
  let [mean, squares] = [0, 0];
  for (let k = 0; k < values.length; k++) mean += values[k] / values.length;
  for (let k = 0; k < values.length; k++) squares += (values[k] -= mean) ** 2;
  const scale = squares > 1e-24 * mean * mean && squares < Infinity ? 1 / Math.sqrt(squares) : 0;
  for (let k = 0; k < values.length; k++) values[k] *= scale;
  return values;
}

/** The scalar product, which for standardized signals is their correlation. */
export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

/** The standardized responses to an input. Before the record, it rested at its first level, or else at its lowest. */
export function responsesTo(input: Float64Array): Float64Array[] {
  const [low, high] = [Math.min(...input), Math.max(...input)];
  const levels = input[0] - low > (high - low) / 4 ? [input[0], low] : [input[0]];
  const delays = DELAYS.filter((delay) => delay <= input.length / 10);
  return levels.flatMap((level) =>
    LAGS.flatMap((lag) => {
      const [lagged, share] = [new Float64Array(input.length), 1 - Math.exp(-1 / lag)];
      for (let k = 1; k < input.length; k++)
        lagged[k] = lagged[k - 1] + share * (input[k] - level - lagged[k - 1]);
      return delays.map((delay) => standardize(lagged.slice().copyWithin(delay, 0).fill(0, 0, delay)));
    }),
  );
}

/** The share of a standardized output's variance that the best of some responses explains. */
export function explained(responses: Float64Array[], output: Float64Array): number {
  let best = 0;
  for (const response of responses) best = Math.max(best, dot(response, output) ** 2);
  return Math.min(1, best);
}

/** What the best of some responses leaves of a standardized output. */
export function residualOf(responses: Float64Array[], output: Float64Array): Float64Array {
  const best = responses.reduce((a, b) => (dot(b, output) ** 2 > dot(a, output) ** 2 ? b : a));
  const share = dot(best, output);
  return output.map((value, k) => value - share * best[k]);
}
