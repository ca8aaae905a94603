import { createMatrix, dot, fromRows, type Matrix, multiply, toRows, transpose } from "@deadtime/linalg";
import { covariance } from "@deadtime/solvers";
import type { Outcome } from "../choose/weighting.js";
import { usedRows } from "../data/track.js";
import { gainForm } from "../kernel/forms.js";
import { type Dynamics, type Fit, sameShape, shapeOf } from "../kernel/model.js";
import { jacobianOf } from "../kernel/render.js";
import { colourBackwards, type FittedNoise } from "../noise/arma.js";
import { textureOf, VARIANCE_FLOOR } from "../noise/texture.js";

/** How much a noise's slow part is underrated, per share of the independent samples that the fit used up. */
const ABSORPTION = 2.5;

/** A hinted lag widens a delay's error to this share of the delay at most. */
const MAX_SHIFT = 0.27;

/** A channel's gain, $b_1, \dots$, $a_1, \dots$ and delay, in the dataset's units; none if it has no effect. */
function coefficientsOf(channel: Dynamics): number[] {
  if (channel.shape.poles === 0) return [];
  const { gain, zeros, lags } = gainForm(channel);
  return [gain, ...zeros.slice(1), ...lags.slice(1), channel.delay];
}

/**
 * The covariance of all channels' coefficients. A lag too small to be chosen passes for delay, so where the
 * record hints at one, the delay's variance also takes the shift that it would make, by Akaike's weight.
 */
export function covarianceOf(outcome: Outcome): number[][] {
  const matrix = covarianceGivenStructure(outcome);
  let at = -1;
  outcome.fit.channels.forEach((channel, input) => {
    at += coefficientsOf(channel).length;
    const { rungs, judge } = outcome.ladders[input];
    const { poles, zeros, integrator } = channel.shape;
    const richer = rungs.find(([fit]) =>
      sameShape(fit.channels[input].shape, shapeOf("tf", poles + 1, zeros, integrator)),
    )?.[0];
    const hint = richer && poles > 0 ? judge.misfit(rungs[0][0]) - judge.misfit(richer) : 0;
    if (!richer || !(hint > 1) || matrix[at][at] === 0) return;
    const shift = (richer.channels[input].delay - channel.delay) ** 2 / (1 + Math.exp(1 - hint / 2));
    // The sum of that lag and the delay is well known, so the delay must not come to look unresolved.
    const room = Math.max(0, (MAX_SHIFT * channel.delay) ** 2 - matrix[at][at]);
    matrix[at][at] += Math.min(shift, room);
  });
  return matrix;
}

/**
 * It is $\sigma^2 H^{-1}$ with $H = J^T J$ when the errors are
 * white or were whitened, and the sandwich $H^{-1} J^T \Sigma J\,H^{-1}$ when they are coloured and were not.
 */
function covarianceGivenStructure({ search, fit, freeRun, noise }: Outcome): number[][] {
  const free = freeParameters(fit);
  const size = fit.linear.length + fit.theta.length;
  const { samples } = search.dataset;
  const normal = fromRows(free.map((i) => free.map((j) => fit.normal[i * size + j])));
  const inverse = covariance(normal, 1);
  const sensitivity = fromRows(slopes(fit, free));
  if (sensitivity.rows === 0) return [];

  const influence = multiply(sensitivity, inverse);
  const { inflation } = noise ? textureOf(freeRun) : { inflation: 1 };
  // Student's t is wider than the normal law, by about this factor at 95 %.
  const freedom = Math.max(1, samples / inflation - free.length);
  const widening = (1 + 2.5 / freedom) * (noise ? 1 + (ABSORPTION * free.length * inflation) / samples : 1);
  if (noise && !search.noise) return scaled(sandwich(fit, free, influence, noise), widening * noise.variance);
  const floor = search.noise ? 0 : VARIANCE_FLOOR * 1e-3;
  const variance = Math.max(floor, fit.cost / Math.max(1, samples - free.length));
  return scaled(multiply(influence, transpose(sensitivity)), widening * variance);
}

function scaled(matrix: Matrix, factor: number): number[][] {
  const rows = toRows(matrix);
  return rows.map((row, i) => row.map((value, j) => (factor * (value + rows[j][i])) / 2));
}

/** Each coefficient is a weighted sum of the rows' errors, and has that sum's variance under the noise. */
function sandwich(fit: Fit, free: number[], influence: Matrix, noise: FittedNoise): Matrix {
  const { level } = fit;
  const mixtures = toRows(influence).map((row) => {
    const weights = new Array<number>(fit.linear.length + fit.theta.length).fill(0);
    free.forEach((place, i) => (weights[place] = row[i]));
    return weights;
  });
  const perTrack = jacobianOf(fit, level, mixtures);
  const coloured = mixtures.map((_, i) =>
    colourBackwards(
      usedRows(
        level,
        perTrack.map((columns) => columns[i]),
      ),
      noise,
    ),
  );
  const result = createMatrix(coloured.length, coloured.length);
  coloured.forEach((a, i) => coloured.forEach((b, j) => (result.data[i * coloured.length + j] = dot(a, b))));
  return result;
}

/** The places in `linear` and `theta` that were estimated. A lag that vanished is held, as it is just more delay. */
function freeParameters({ linear, theta, forms, normal }: Fit): number[] {
  const size = linear.length + theta.length;
  const free = linear.map((_, i) => i).filter((i) => normal[i * size + i] > 0);
  let at = 0;
  for (const { lower, upper, explicit } of forms) {
    lower.forEach((low, i) => {
      const vanished = !explicit && i === lower.length - 2 && i > 0 && theta[at + i] === upper[i];
      if (low < upper[i] && !vanished) free.push(linear.length + at + i);
    });
    at += lower.length;
  }
  return free;
}

/** The derivatives of the coefficients by the free parameters, by central differences. */
function slopes(fit: Fit, free: number[]): number[][] {
  const point = [...fit.linear, ...fit.theta];
  const columns = free.map((place) => {
    const here = point[place];
    const step = 1e-6 * (place < fit.linear.length ? Math.abs(here) || 1 : Math.max(1, Math.abs(here)));
    const [above, below] = [step, -step].map((change) => {
      point[place] = here + change;
      return coefficientsAt(fit, point);
    });
    point[place] = here;
    return above.map((value, i) => (value - below[i]) / (2 * step));
  });
  return columns[0].map((_, i) => columns.map((column) => column[i]));
}

function coefficientsAt({ forms, channels, linear }: Fit, point: number[]): number[] {
  const coefficients: number[] = [];
  let numerator = 0;
  let at = linear.length;
  forms.forEach((form, c) => {
    const { shape } = form;
    const a = [...channels[c].a];
    const b = [...channels[c].b];
    form.decode(point, at, a, b);
    at += form.start.length;
    if (!form.explicit) b.forEach((_, j) => (b[j] = point[numerator++]));
    coefficients.push(...coefficientsOf({ shape, a, b, delay: point[at - 1] }));
  });
  return coefficients;
}
