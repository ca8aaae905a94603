import { minimize, proportionalSchedule, type MinimizeOptions, type Objective } from "@deadtime/sas";
import type { Criterion } from "../kernel/criterion.js";
import { isStablePlant, respond, toPlant, toTheta, type Plant } from "../kernel/plant.js";
import { meanProducts } from "../kernel/products.js";
import { newtonSolver, project, solveCoefficients, type Projection } from "../kernel/projection.js";
import { delayColumns, outputColumns } from "../kernel/regressors.js";
import type { Settings } from "../settings.js";
import type { SearchPoint } from "../types.js";

/** A point of the path, before its cost is known. */
export type Move = Omit<SearchPoint, "cost">;

/** Where a search of the delays ended. */
export interface Descent {
  plant: Plant;
  path: Move[];
  evaluations: number;
  /** Whether a further Newton step would be small. */
  converged: boolean;
}

/** An objective over the delays that also knows the plant and the derivatives where it stands. */
interface DelayObjective extends Objective {
  plant(delays: number[]): Plant;
  project(delays: ArrayLike<number>): Projection;
}

const HALVINGS = 10;
const LOCAL_ITERATIONS = 20;

/** A local search ends when its steps are below this fraction of a period. */
const TOLERANCE = 1e-4;

/**
 * Iterates $\Delta = -H^{-1}(g - \beta\eta)$, halving each step until it is inside the box and downhill.
 * The unit-free form is always least squares, with $\beta\eta_j = \beta_0 V \eta_j / \bar\tau_j$, and ends
 * with $\beta = 0$. The paper's has $\beta = \beta_0 V$, or $\beta_0 W$ with instruments.
 */
export function descend(criterion: Criterion, start: number[], settings: Settings): Descent {
  const { lower, upper, frame } = criterion;
  const { global, paper, instrumental, iterations, seed } = settings;
  const objective = paper && instrumental ? instrumented(criterion, start) : leastSquares(criterion);
  const path: Move[] = [{ stage: "start", iteration: 0, delays: start }];
  let evaluations = 0;
  let delays = start;
  function run(stage: "global" | "local", options: MinimizeOptions): void {
    const result = minimize(objective, delays, {
      lower,
      upper,
      seed,
      estimator: "perturbed",
      halvings: HALVINGS,
      ...options,
      onProgress: ({ iteration, point, moved }) => {
        if (moved > 0) path.push({ stage, iteration, delays: Array.from(point) });
        return stage === "local" && moved < TOLERANCE;
      },
    });
    evaluations += result.evaluations;
    delays = result.point;
  }
  if (global) {
    const smoothing = proportionalSchedule(settings.smoothing);
    run("global", {
      smoothing,
      iterations,
      boundary: "halve",
      scale: paper ? lower.map(() => 1) : undefined,
    });
  }
  if (!global || !paper) {
    const scale = lower.map(() => frame.period);
    const boundary = paper ? "halve" : "clip";
    run("local", { smoothing: 0, iterations: global ? LOCAL_ITERATIONS : iterations, boundary, scale });
  }
  const converged = newtonStep(objective.project(delays), delays, criterion).every(
    (step) => Math.abs(step) < Math.max(frame.period, criterion.alpha / 8),
  );
  return { plant: objective.plant(delays), path, evaluations, converged };
}

/** $-H^{-1} g$, holding the delays that it would push through a wall. */
export function newtonStep(
  { gradient, curvature }: Projection,
  delays: number[],
  { lower, upper }: { lower: number[]; upper: number[] },
): Float64Array {
  const held = lower.map((least, j) => least === upper[j]);
  for (;;) {
    const step = newtonSolver(curvature, held)(gradient).map((value) => -value);
    const blocked = step.findIndex(
      (move, j) => (move < 0 && delays[j] <= lower[j]) || (move > 0 && delays[j] >= upper[j]),
    );
    if (blocked < 0) return step;
    held[blocked] = true;
  }
}

/** The gradient and the Newton map of a projection, which is computed once at each point. */
function derivatives(
  { lower, upper }: Criterion,
  at: DelayObjective["project"],
): Pick<DelayObjective, "gradient" | "precondition" | "project"> {
  const held = lower.map((least, j) => least === upper[j]);
  let solve = (vector: Float64Array): Float64Array => vector;
  return {
    project: at,
    gradient(delays, result): void {
      const { gradient, curvature } = at(delays);
      result.set(gradient);
      solve = newtonSolver(curvature, held);
    },
    precondition: (_, vector) => vector.set(solve(vector)),
  };
}

function leastSquares(criterion: Criterion): DelayObjective {
  return {
    ...derivatives(criterion, criterion.project),
    value: criterion.value,
    plant: (delays) => toPlant(criterion.coefficients(delays), delays, criterion.design),
  };
}

/** The paper's bootstrap: steps are judged by the output error, and an accepted simulation is the next instrument. */
function instrumented(criterion: Criterion, start: number[]): DelayObjective {
  const { frame, design, regression } = criterion;
  const { columns, size, poles, first, period, filter } = regression;
  let plant = toPlant(criterion.coefficients(start), start, design);
  if (!isStablePlant(plant)) plant.denominator = filter.map((value) => value / filter[0]);
  let trial = { plant, response: respond(frame, design, plant) };
  let instruments: Float64Array[] = [];
  function accept(): void {
    plant = trial.plant;
    instruments = outputColumns(trial.response.simulated, filter, period).map(({ values }) => values);
  }
  function products(delays: ArrayLike<number>, count: number): Float64Array {
    const right = delayColumns(columns.slice(0, count), delays, period);
    return meanProducts([...instruments, ...right.slice(poles + 1)], right, first);
  }
  accept();
  return {
    ...derivatives(criterion, (delays) => project(products(delays, columns.length), regression, true)),
    value(delays): number {
      let next = toPlant(solveCoefficients(products(delays, size + 1), size + 1, size).theta, delays, design);
      if (!isStablePlant(next)) next = toPlant(toTheta(plant), delays, design);
      trial = { plant: next, response: respond(frame, design, next) };
      return trial.response.error;
    },
    accept,
    plant: () => plant,
  };
}
