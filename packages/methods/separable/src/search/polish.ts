import { dot } from "@deadtime/linalg";
import { clipDelays } from "../kernel/criterion.js";
import { addDelayed } from "../kernel/filter.js";
import { durationOf, type Frame } from "../kernel/frame.js";
import {
  isStablePlant,
  respond,
  stabilize,
  timeScale,
  toPlant,
  toTheta,
  type Plant,
  type Response,
} from "../kernel/plant.js";
import { meanProducts } from "../kernel/products.js";
import { project } from "../kernel/projection.js";
import { columnsWith, createRegression, type Design, type Regression } from "../kernel/regressors.js";
import type { Recording } from "../record.js";
import type { Settings } from "../settings.js";
import { newtonStep, type Move } from "./descend.js";

/** An estimate, with what it was fitted on. */
export interface Fit {
  frame: Frame;
  design: Design;
  alpha: number;
  plant: Plant;
  response: Response;
  /** The filtered signals of the last step, if any was taken. */
  regression?: Regression;
  path: Move[];
  converged: boolean;
  /** Whether the last solution of the equations was stable. With instruments, `plant` always is. */
  stable: boolean;
}

const ITERATIONS = 40;

/** The filter follows the model for this many steps, and then holds so that the equations do. */
const ADAPTATIONS = 8;

/** A step may raise the output error by this factor over the least so far: the solution is not its minimum. */
const SLACK = 2;

/** A mean square that is negligible against the output's, whatever the noise. */
export function negligible({ output }: Frame): number {
  return (1e-7 * dot(output, output)) / output.length;
}

/**
 * Solves $g = 0$ by undamped Newton steps, with the instruments, the output's level and its gaps
 * renewed from the model at each. A step is halved only if it ends unstable or far uphill.
 */
export function polish(
  start: Pick<Fit, "frame" | "design" | "alpha" | "plant">,
  box: Pick<Recording, "lower" | "upper">,
  settings: Settings,
): Fit {
  const { frame, design } = start;
  const { instrumental } = settings;
  const duration = durationOf(frame);
  const floor = negligible(frame);
  const run = (plant: Plant): Response => respond(frame, design, stabilize(plant, duration));
  const plant = instrumental ? stabilize(start.plant, duration) : start.plant;
  let fit: Fit = {
    frame,
    design,
    alpha: start.alpha,
    plant,
    response: run(plant),
    path: [],
    converged: false,
    stable: true,
  };
  let best = fit;
  let regression: Regression | undefined;
  let [stride, change] = [1, Infinity];
  let last: Float64Array | undefined;
  for (let iteration = 1; iteration <= ITERATIONS; iteration++) {
    let { alpha } = fit;
    if (instrumental && settings.alpha === undefined && iteration <= ADAPTATIONS) {
      alpha = Math.min(duration, Math.max(frame.period / 2, timeScale(fit.plant)));
      regression = undefined;
    }
    regression ??= createRegression(frame, design, alpha);
    const target = nextPlant(fit, regression, alpha, box, instrumental);
    if (!target) break;
    const stable = isStablePlant(target);
    let next: Fit | undefined;
    let length = 2 * stride;
    while (!next && (length /= 2) > stride / 200) {
      const plant = between(fit.plant, target, length, design);
      if (instrumental && !isStablePlant(plant)) continue;
      const response = run(plant);
      if (instrumental && !(response.error <= SLACK * (best.response.error + floor))) continue;
      const path: Move[] = [...fit.path, { stage: "polish", iteration, delays: plant.delays }];
      next = { ...fit, alpha, regression, plant, response, path, stable };
    }
    if (!next) return { ...best, stable };
    const shift = addDelayed(next.response.residual.slice(), -1, fit.response.residual, 0);
    const energy = dot(shift, shift);
    if (last && dot(shift, last) < -energy / 2 && dot(last, last) < 4 * energy) stride /= 2;
    [fit, last] = [next, shift];
    const { error, rows } = fit.response;
    // The full step, in standard errors squared were the residual white.
    change = energy / length ** 2 / (error + floor);
    if (change < 1e-2 && stable === isStablePlant(fit.plant)) return { ...fit, converged: true };
    change /= rows;
    if (error < best.response.error) best = fit;
  }
  return change < 1e-3 ? { ...fit, converged: true } : { ...best, stable: fit.stable };
}

/** Where one whole Newton step leads, if the equations have a solution. */
function nextPlant(
  { frame, design, plant, response }: Fit,
  regression: Regression,
  alpha: number,
  box: Pick<Recording, "lower" | "upper">,
  instrumental: boolean,
): Plant | undefined {
  const { period, first } = regression;
  const { offset } = response;
  const y = offset === 0 && frame.gaps.length === 0 ? frame.output : frame.output.slice();
  if (offset !== 0) for (let k = 0; k < y.length; k++) y[k] -= offset;
  for (const k of frame.gaps) y[k] = response.simulated[k];
  const signals = instrumental ? [y, response.simulated] : [y];
  const [right, left = right] = columnsWith(frame, regression, plant.delays, signals);
  const projection = project(meanProducts(left, right, first), regression);
  // The criterion is quadratic only within about a filter time constant.
  const reach = alpha + period;
  const step = newtonStep(projection, plant.delays, box);
  const delays = clipDelays(
    step.map((move, j) => plant.delays[j] + Math.min(reach, Math.max(-reach, move))),
    box,
  );
  const { theta, slopes } = projection;
  slopes.forEach((slope, j) => addDelayed(theta, delays[j] - plant.delays[j], slope, 0));
  return theta.every(Number.isFinite) ? toPlant(theta, delays, design) : undefined;
}

function between(from: Plant, to: Plant, length: number, design: Design): Plant {
  const mix = (a: number[], b: number[]): number[] =>
    b.map((value, i) => value + (1 - length) * (a[i] - value));
  return toPlant(mix(toTheta(from), toTheta(to)), mix(from.delays, to.delays), design);
}
