import { checkChoice, checkNumber, createRandom, DeadtimeError } from "@deadtime/core";
import { clip, createBox, halveInto } from "./box.js";
import { perturbedEstimator, smoothedEstimator, toObjective } from "./gradient.js";
import { geometricSchedule, toSchedule } from "./schedules.js";
import type { MinimizeOptions, Minimum, Objective, Schedule } from "./types.js";

/** With no step size, the typical change of a coordinate as a fraction of the smoothing. */
const STRIDE = 0.1;

/** The weight of the past in the running size of the slope. */
const MEMORY = 0.9;

/**
 * Seeks the global minimum by descending $f_\beta(x) = E\,f(x - \beta\eta)$, $\eta \sim N(0, I)$, while
 * $\beta$ shrinks: the smoothing hides every dip narrower than about $\beta$.
 *
 * @throws `invalid-option`, also when the objective is not finite at the start.
 * @example
 * ```ts
 * import { minimize } from "@deadtime/sas";
 *
 * const bumpy = ([x, y]) => x * x + y * y - 10 * Math.cos(6 * x) - 10 * Math.cos(6 * y);
 * console.log(minimize(bumpy, [4, -3], { lower: [-5, -5], upper: [5, 5] }).point); // about [0, 0]
 * ```
 */
export function minimize(
  objective: Objective | Objective["value"],
  start: ArrayLike<number>,
  options: MinimizeOptions = {},
): Minimum {
  const f = counted(toObjective(objective));
  const box = createBox(start, options);
  const { perturbed, halve, iterations, smoothing, stepSize } = settle(options, f);
  const { halvings, onProgress } = options;
  const random = createRandom(options.seed);
  const estimate = perturbed
    ? perturbedEstimator(f, box, random)
    : smoothedEstimator(f, box, random, options.samples);
  const sizeBySmoothing = createSizer(box.scale);
  const point = Float64Array.from(start);
  const [best, trial, step] = [point.slice(), point.slice(), point.slice()];
  let value = checkNumber("The objective at the start", f.value(point));
  let least = value;
  f.accept?.(point);

  /** Moves along `step` as far as is allowed, and returns how far that was. */
  function advance(): number {
    if (!step.every(Number.isFinite)) return 0;
    let length = halve ? halveInto(box, point, step) : 1;
    for (let tries = halvings ?? 0; tries >= 0; tries--, length /= 2) {
      let moved = 0;
      for (let j = 0; j < point.length; j++) {
        trial[j] = clip(box, j, point[j] + length * step[j]);
        moved = Math.max(moved, Math.abs(trial[j] - point[j]) / (box.scale[j] || 1));
      }
      if (moved === 0) return 0;
      const next = f.value(trial);
      if (!Number.isFinite(next) || (halvings !== undefined && next > value)) continue;
      point.set(trial);
      value = next;
      f.accept?.(point);
      return moved;
    }
    return 0;
  }

  let iteration = 0;
  let stopped = false;
  for (let moved = 1; iteration < iterations && !stopped;) {
    const fraction = iteration++ / Math.max(1, iterations - 1);
    const beta = smoothing(fraction, value);
    estimate(point, beta, step, moved > 0);
    f.precondition?.(point, step);
    if (stepSize) {
      const mu = stepSize(fraction, value);
      for (let j = 0; j < step.length; j++) step[j] = box.scale[j] && -mu * step[j];
    } else sizeBySmoothing(step, beta);
    moved = advance();
    if (value <= least) {
      least = value;
      best.set(point);
    }
    stopped = onProgress?.({ iteration, point, value, smoothing: beta, moved }) === true;
  }
  return { point: Array.from(best), value: least, iterations: iteration, evaluations: f.calls(), stopped };
}

interface Settings {
  perturbed: boolean;
  halve: boolean;
  iterations: number;
  smoothing: Schedule;
  stepSize?: Schedule;
}

function settle(options: MinimizeOptions, f: Objective): Settings {
  const { estimator = "smoothed", boundary = "clip", iterations = 1000, halvings = 0, smoothing } = options;
  const perturbed = checkChoice("estimator", estimator, ["smoothed", "perturbed"]) === "perturbed";
  const stepSize = options.stepSize ?? (f.precondition ? 1 : undefined);
  checkNumber("halvings", halvings, { integer: true, min: 0 });
  if (stepSize === undefined ? perturbed || smoothing === 0 : perturbed && smoothing === undefined) {
    throw new DeadtimeError(
      "invalid-option",
      "With no smoothed gradient, the size of a step depends on the objective's units.",
      "Give both smoothing and stepSize; an objective with precondition needs only smoothing.",
    );
  }
  return {
    perturbed,
    halve: checkChoice("boundary", boundary, ["clip", "halve"]) === "halve",
    iterations: checkNumber("iterations", iterations, { integer: true, min: 0 }),
    smoothing: toSchedule("smoothing", smoothing ?? geometricSchedule(0.3, 1e-4)),
    stepSize: stepSize === undefined ? undefined : toSchedule("stepSize", stepSize),
  };
}

/** Turns a slope into a step of about `STRIDE` times the smoothing, by dividing by the slope's running size. */
function createSizer(scale: Float64Array): (slope: Float64Array, beta: number) => void {
  let typical = 0;
  return (slope, beta) => {
    let size = 0;
    for (let j = 0; j < slope.length; j++) size += Math.abs((slope[j] *= scale[j])) / slope.length;
    if (Number.isFinite(size)) typical = MEMORY * (typical || size) + (1 - MEMORY) * size;
    for (let j = 0; j < slope.length; j++) slope[j] = (-STRIDE * beta * scale[j] * slope[j]) / (typical || 1);
  };
}

function counted(f: Objective): Objective & { calls(): number } {
  let calls = 0;
  return {
    value: (point) => (calls++, f.value(point)),
    gradient: f.gradient && ((point, result) => (calls++, f.gradient?.(point, result))),
    precondition: f.precondition?.bind(f),
    accept: f.accept?.bind(f),
    calls: () => calls,
  };
}
