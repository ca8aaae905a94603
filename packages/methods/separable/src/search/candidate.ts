import { createCriterion, type Criterion } from "../kernel/criterion.js";
import { durationOf } from "../kernel/frame.js";
import { isStablePlant, respond, stabilize, type Plant } from "../kernel/plant.js";
import type { Design } from "../kernel/regressors.js";
import type { Recording } from "../record.js";
import type { Settings } from "../settings.js";
import { descend, type Descent } from "./descend.js";
import { polish, type Fit } from "./polish.js";
import { planSearch } from "./scout.js";

/** One design, searched and fitted. */
export interface Candidate {
  criterion: Criterion;
  descent: Descent;
  fit: Fit;
}

/** Records are not coarsened below about this many rows. */
const FEWEST_ROWS = 2048;

/** Searches the delays of one design, and polishes the result unless the paper's form was asked for. */
export function fitCandidate(recording: Recording, design: Design, settings: Settings): Candidate {
  const { alpha, upper, start } = planSearch(recording, design, settings);
  const frame = recording.pyramid.view(periodFor(recording, alpha / 4), Math.max(...upper));
  const criterion = createCriterion(frame, design, alpha, recording.lower, upper);
  const descent = descend(
    criterion,
    start.map((delay, j) => Math.min(delay, upper[j])),
    settings,
  );
  const { plant, converged } = descent;
  if (!settings.paper) return { criterion, descent, fit: polishFrom(recording, criterion, plant, settings) };
  const response = respond(frame, design, stabilize(plant, durationOf(frame)));
  const fit = { frame, design, alpha, plant, response, path: [], converged, stable: isStablePlant(plant) };
  return { criterion, descent, fit };
}

/** Polishes a plant that the criterion gave, on a finer view. */
export function polishFrom(
  recording: Recording,
  criterion: Criterion,
  plant: Plant,
  settings: Settings,
): Fit {
  const { alpha } = criterion;
  const frame = recording.pyramid.view(periodFor(recording, alpha / 16), Math.max(...criterion.upper));
  const design = skipUnknownPast(recording, criterion.design, plant.delays, settings);
  const upper = recording.upper.map((limit) => Math.min(limit, durationOf(frame)));
  return polish({ frame, design, alpha, plant }, { lower: recording.lower, upper }, settings);
}

/** Polishes on the whole record, at a period far below the fastest pole, unless that has been done. */
export function finish(recording: Recording, fit: Fit, settings: Settings): Fit {
  const fastest = Math.min(1 / Math.abs(fit.plant.denominator[1]), fit.alpha);
  const frame = recording.pyramid.whole(periodFor(recording, Math.max(fastest / 32, fit.alpha / 256)));
  if (settings.paper || frame === fit.frame) return fit;
  const last = polish({ ...fit, frame }, recording, settings);
  const path = last.path.map((move) => ({ ...move, iteration: move.iteration + fit.path.length }));
  return { ...last, path: [...fit.path, ...path] };
}

function periodFor({ pyramid }: Recording, wanted: number): number {
  return Math.min(wanted, durationOf(pyramid.base) / FEWEST_ROWS);
}

/**
 * With a free start the input before the record is unknown, and so is the output for one delay.
 * Those rows are skipped, unless they are the baseline of a test with few moves.
 */
function skipUnknownPast(recording: Recording, design: Design, delays: number[], settings: Settings): Design {
  if (!design.free || settings.skip !== undefined) return design;
  const { base } = recording.pyramid;
  const skip = Math.min(1.05 * Math.max(...delays) + 2 * base.period, durationOf(base) / 3);
  return recording.rich || Math.min(...recording.firstMoves) > 2 * skip ? { ...design, skip } : design;
}
