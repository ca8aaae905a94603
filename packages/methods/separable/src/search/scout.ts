import { createCriterion, type Criterion } from "../kernel/criterion.js";
import { durationOf, VIEW_ROWS, type Frame } from "../kernel/frame.js";
import { respond, stabilize, toPlant, type Plant } from "../kernel/plant.js";
import type { Design } from "../kernel/regressors.js";
import type { Recording } from "../record.js";
import type { Settings } from "../settings.js";
import { PROFILE_POINTS, scanDelay } from "./profile.js";

/** What a search needs to begin. */
export interface Plan {
  alpha: number;
  upper: number[];
  start: number[];
}

/** The ratio of one filter time constant that is tried to the last. */
const LADDER = 3;

/**
 * Takes the filter, the delay bounds and the start from the data, unless they were given. For each
 * $\alpha$ of a ladder the delays are scanned in turn, and the model with the least output error wins.
 */
export function planSearch(recording: Recording, design: Design, settings: Settings): Plan {
  const { alpha, initialDelays, maxDelay } = settings;
  if (alpha !== undefined && initialDelays && maxDelay !== undefined) {
    return { alpha, upper: recording.upper, start: initialDelays };
  }
  const { base } = recording.pyramid;
  const ladder = [alpha ?? 2 * base.period];
  while (alpha === undefined && LADDER * ladder[0] < durationOf(base) / 3) ladder.unshift(LADDER * ladder[0]);
  const rungs = ladder.map((rung) => tryFilter(recording, design, rung, alpha !== undefined));
  const { criterion, delays } = rungs.reduce((best, rung) => (rung.error < best.error ? rung : best));
  const start = initialDelays ?? delays;
  const upper = recording.upper.map((limit, j) => {
    if (maxDelay !== undefined) return limit;
    const furthest = Math.max(start[j], delays[j], ...scanDelay(criterion, delays, j).others);
    return Math.min(limit, 2 * furthest + 8 * criterion.alpha);
  });
  return { alpha: criterion.alpha, upper, start };
}

/** The frames on which models from different resolutions are compared: the finest view, and the whole record. */
export function references({ pyramid, lower }: Recording): Frame[] {
  const { base } = pyramid;
  if (base.output.length <= VIEW_ROWS) return [base];
  return [
    ...new Set([pyramid.view(base.period, lower[0]), pyramid.whole((2 * durationOf(base)) / VIEW_ROWS)]),
  ];
}

/** A plant's output error, averaged over the references. */
export function referenceError(recording: Recording, design: Design, plant: Plant): number {
  const stable = stabilize(plant, durationOf(recording.pyramid.base));
  const frames = references(recording);
  return frames.reduce((sum, frame) => sum + respond(frame, design, stable).error, 0) / frames.length;
}

function tryFilter(
  recording: Recording,
  design: Design,
  alpha: number,
  alone: boolean,
): { criterion: Criterion; delays: number[]; error: number } {
  const { pyramid, lower } = recording;
  const period = Math.min(alpha / 2, durationOf(pyramid.base) / 64);
  // Longer delays are left to the coarser rungs, where there are any.
  const reach = Math.min(
    Math.max(...recording.upper),
    alone ? Infinity : lower[0] + PROFILE_POINTS * pyramid.whole(period).period,
  );
  const upper = recording.upper.map((limit) => Math.min(limit, reach));
  const criterion = createCriterion(pyramid.view(period, reach), design, alpha, lower, upper);
  const delays = lower.slice();
  // The scan ends once each delay is the best for the others as they stand.
  for (let turn = 0, settled = 0; settled < delays.length && turn < 3 * delays.length; turn++) {
    const j = turn % delays.length;
    const { best } = scanDelay(criterion, delays, j);
    settled = best === delays[j] ? settled + 1 : 1;
    delays[j] = best;
  }
  // Under coloured noise the deepest dip of the equation error need not have the least output error.
  const dips = delays.flatMap((_, j) =>
    scanDelay(criterion, delays, j).others.map((other) => delays.with(j, other)),
  );
  return [delays, ...dips]
    .map((point) => {
      const plant = toPlant(criterion.coefficients(point), point, design);
      return { criterion, delays: point, error: referenceError(recording, design, plant) };
    })
    .reduce((best, dip) => (dip.error < best.error ? dip : best));
}
