import { dot } from "@deadtime/linalg";
import { type FusedProblem, levenbergMarquardt } from "@deadtime/solvers";
import { durationOf, rowsOf, type Sampling, usedRows } from "../record/track.js";
import { THRESHOLDS } from "../thresholds.js";
import { type Innovations, innovationsOf, type Wander } from "./whitener.js";

/** A trace of white noise keeps rows with nearly the same stamp from outweighing all the others. */
const LEAST_RATIO = 0.003;

/** A wander that forgets within a third of a row is white noise. */
const FASTEST_RATE = 3;

/** A wander that leaves the errors' variance within this share of its least weighs them as well as the best. */
export const WANDER_PRECISION = 1e-4;

/** The step of the differences in the logarithms of the rate and the ratio. */
const STEP = 1e-4;

/** Minus twice the Gaussian log-likelihood, with the variance at its best value, and up to a constant. */
export function devianceOf({ values, logDeterminant }: Innovations): number {
  return values.length * Math.log(dot(values, values) / values.length + 1e-300) + logDeterminant;
}

/**
 * The wander under which a residual is likeliest. Scaling the innovations by the geometric mean of their
 * deviations turns the exact likelihood into a sum of squares (Ansley, 1979).
 */
export function fitWander(
  level: Sampling[],
  residuals: Float64Array[],
  start?: Wander,
  twice: boolean = false,
): { wander: Wander; deviance: number } {
  const duration = Math.max(...level.map(durationOf));
  const buffers = [0, 1, 2].map(() => new Float64Array(rowsOf(level)));
  const wanderAt = (x: ArrayLike<number>): Wander => ({ rate: Math.exp(x[0]), ratio: Math.exp(x[1]), twice });
  const run = (x: ArrayLike<number>, i: number): Innovations =>
    innovationsOf(level, residuals, wanderAt(x), buffers[i]);
  const lower = [Math.log(1 / duration), Math.log(LEAST_RATIO)];
  const upper = [Math.log(FASTEST_RATE), 2 * Math.log(duration)];

  // A ratio of r makes the filter remember about √r rows.
  const starts = start ? [[Math.log(start.rate), Math.log(start.ratio)]] : [[Math.log(0.2), lower[1]]];
  for (let ratio = 0.1; !start && ratio < (duration / 8) ** 2; ratio *= 30)
    starts.push([Math.log(0.05 / Math.sqrt(1 + ratio)), Math.log(ratio)]);
  const deviances = start ? [0] : starts.map((x) => devianceOf(run(x, 0)));
  const { length: size } = usedRows(level, residuals);

  const problem: FusedProblem = {
    normalEquations(x, normal, gradient) {
      const [here, ...moved] = [x, [x[0] + STEP, x[1]], [x[0], x[1] + STEP]].map(run);
      const [r, a, b] = [here, ...moved].map(({ values }) => values);
      const [s, sa, sb] = [here, ...moved].map(({ logDeterminant }) => Math.exp(logDeterminant / (2 * size)));
      const scale = 1 / STEP;
      let rr = 0, ra = 0, rb = 0, aa = 0, ab = 0, bb = 0; // prettier-ignore
      for (let k = 0; k < size; k++) {
        const e = s * r[k], da = (sa * a[k] - e) * scale, db = (sb * b[k] - e) * scale; // prettier-ignore
        rr += e * e;
        ra += e * da;
        rb += e * db;
        aa += da * da;
        ab += da * db;
        bb += db * db;
      }
      normal.set([aa, ab, ab, bb]);
      gradient.set([ra, rb]);
      return rr;
    },
  };
  const descend = (from: ArrayLike<number>, slowest: boolean): { x: Float64Array; deviance: number } => {
    const options = {
      lower,
      upper,
      maxStep: [2, 3],
      fixed: [slowest, false],
      tolerance: Math.max(0.1 / size, WANDER_PRECISION),
      maxIterations: 12,
    };
    const { parameters, cost } = levenbergMarquardt(
      problem,
      [slowest ? lower[0] : from[0], from[1]],
      options,
    );
    return { x: parameters, deviance: size * Math.log(cost / size + 1e-300) };
  };
  const free = descend(starts[deviances.indexOf(Math.min(...deviances))], false);
  // A fit takes the slowest part out of its residual, so a random walk seems to return to zero. Its errors
  // would then be too small, so it stays a walk until the record shows otherwise.
  const unsure = free.x[0] > lower[0] && Math.exp(free.x[0]) * duration < 20 * THRESHOLDS.meanReversion;
  const walk = unsure ? descend(free.x, true) : free;
  const { x, deviance } = walk.deviance - free.deviance < THRESHOLDS.meanReversion ? walk : free;
  return { wander: wanderAt(x), deviance };
}
