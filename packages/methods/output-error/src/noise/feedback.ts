import { dot } from "@deadtime/linalg";
import { crossCorrelation, integrate, mean, quantile } from "@deadtime/signals";
import { regress } from "@deadtime/solvers";
import { type Dataset, fitOf, RICH_MOVES } from "../data/dataset.js";
import { usedRows } from "../data/track.js";
import type { Fit } from "../kernel/model.js";
import { usedResidual } from "../kernel/render.js";
import { fitNoise } from "./arma.js";
import { textureOf, VARIANCE_FLOOR } from "./texture.js";
import { whiten } from "./whitener.js";

/** An input that a controller moves in answer to the output. */
export interface Feedback {
  input: number;
  /** Whether something besides the output moves it too, as a change of set point does. */
  excited: boolean;
}

const MAX_ROWS = 8192;
const LAGS = 3;

/** A controller's output changes in at least this share of the rows. */
const BUSY = 0.1;

/** In a closed loop, a free run fits no better than this unless the set point outweighs the disturbances. */
export const EXCITED_FIT = 68;

/** Finds the inputs whose changes follow the output's noise, which no open-loop input can know. */
export function findFeedback(dataset: Dataset, fit: Fit): Feedback[] {
  const { base } = dataset;
  const found: Feedback[] = [];
  if (dataset.samples < 50 || fit.cost <= VARIANCE_FLOOR * dataset.samples) return found;
  // No loop answers within a record that is only a few of its delays long, so such a fit is a coincidence.
  const poor =
    fitOf(dataset, fit.cost) < EXCITED_FIT || fit.channels.every(({ delay }) => delay > dataset.duration / 5);
  let surprises: Float64Array | undefined;
  fit.channels.forEach(({ b }, input) => {
    if (dataset.activity.every((inputs) => inputs[input].busy < BUSY)) return;
    const u = usedRows(
      base,
      base.map((track) => track.inputs[input]),
    );
    const changes = u.subarray(0, MAX_ROWS).map((value, k) => (k > 0 ? value - u[k - 1] : 0));
    surprises ??= innovations(usedResidual(fit).subarray(0, MAX_ROWS), textureOf(fit).white);
    const moves = innovations(changes, false);
    const scale = Math.sqrt(dot(surprises, surprises) * dot(moves, moves));
    const correlation = crossCorrelation(surprises, moves, { minLag: -LAGS, maxLag: LAGS }).map(
      (sum) => sum / scale,
    );
    const largest = (values: Float64Array): number => Math.max(...values.map(Math.abs));
    // Within one row, a plant quicker than its model shows too, but with the opposite sign to a controller.
    const instant = poor ? Math.abs(correlation[LAGS]) : correlation[LAGS] * Math.sign(b[0] ?? 0);
    const answer = Math.max(instant, largest(correlation.subarray(LAGS + 1)));
    if (!(answer > Math.max(0.25, 5 / Math.sqrt(moves.length), 1.5 * largest(correlation.subarray(0, LAGS)))))
      return;
    const y = usedRows(
      base,
      base.map((track) => track.output),
    );
    const restless = dataset.activity.some((inputs) => inputs[input].moves >= RICH_MOVES);
    found.push({ input, excited: !poor && !(restless && isControlLaw(u, y)) });
  });
  return found;
}

function innovations(series: Float64Array, white: boolean): Float64Array {
  const x = clipped(series, 0.92);
  return clipped(white ? x : whiten(x, fitNoise(x.subarray(0, 1024))), 0.6);
}

/** The series about its mean, limited to twice the size that a `share` of it stays within. */
function clipped(series: Float64Array, share: number): Float64Array {
  const centre = mean(series);
  const x = series.map((value) => value - centre);
  const limit = 2 * quantile(x.map(Math.abs), share);
  for (let k = 0; k < x.length; k++) x[k] = Math.max(-limit, Math.min(limit, x[k]));
  return x;
}

/** Whether a PID law at one set point accounts for nearly all that the input does. */
function isControlLaw(u: Float64Array, y: Float64Array): boolean {
  const row = y.map((_, k) => k);
  const earlier = (rows: number): Float64Array => y.map((_, k) => y[Math.max(0, k - rows)]);
  const { cost } = regress([row.map(() => 1), row, integrate(row, y), y, earlier(1), earlier(2)], u);
  const centre = mean(u);
  return cost < 0.002 * u.reduce((sum, value) => sum + (value - centre) ** 2, 0);
}
