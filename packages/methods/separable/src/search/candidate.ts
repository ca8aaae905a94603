import { multiplyPolynomials } from "@deadtime/linalg";
import { clipDelays, createCriterion, type Criterion } from "../kernel/criterion.js";
import { filterPolynomial } from "../kernel/filter.js";
import { durationOf } from "../kernel/frame.js";
import { isStablePlant, respond, stabilize, toPlant, type Plant } from "../kernel/plant.js";
import type { Design } from "../kernel/regressors.js";
import type { Recording } from "../record.js";
import type { Settings } from "../settings.js";
import { descend, type Descent } from "./descend.js";
import { polish, type Fit } from "./polish.js";
import { planSearch, referenceError } from "./scout.js";

/** One design, searched and fitted. */
export interface Candidate {
  criterion: Criterion;
  descent: Descent;
  fit: Fit;
}

/** Records are not coarsened below about this many rows: for the unit-free search, and for all else. */
const [SEARCH_ROWS, FEWEST_ROWS] = [512, 2048];

/**
 * Returns a function that fits a design. Least squares is a poor start for a high order when some
 * poles are fast, so unless the start was given, the first-order model with lags added is tried too.
 */
export function createFitter(recording: Recording, settings: Settings): (design: Design) => Candidate {
  const firstOrder = new Map<boolean, Candidate>();
  function simplest(design: Design): Candidate {
    const simple = { ...design, poles: 1, zeros: design.zeros.map(() => 0) };
    const candidate = firstOrder.get(design.free) ?? fitCandidate(recording, simple, settings);
    firstOrder.set(design.free, candidate);
    return candidate;
  }
  return (design) => {
    if (design.poles === 1) return simplest(design);
    const candidate = fitCandidate(recording, design, settings);
    if (settings.paper || settings.initialDelays) return candidate;
    const simple = simplest(design).fit;
    const fit = polishFrom(
      recording,
      { ...candidate.criterion, alpha: simple.alpha },
      addLags(simple, design, recording),
      settings,
    );
    return { ...candidate, fit: better(recording, candidate.fit, fit) };
  };
}

/** The second fit if its output error is clearly less, on the rows that either fitted; else the first. */
function better(recording: Recording, first: Fit, second: Fit): Fit {
  const design = { ...first.design, skip: Math.min(first.design.skip, second.design.skip) };
  const misfit = ({ plant, converged, stable }: Fit): number =>
    referenceError(recording, design, plant) * (converged && stable ? 1 : 1.05);
  return misfit(second) < 0.99 * misfit(first) ? second : first;
}

/** A first-order fit in a higher design, with equal lags that take over part of its delay. */
function addLags({ plant, frame, alpha }: Fit, { poles, zeros }: Design, recording: Recording): Plant {
  const extra = Math.max(frame.period, alpha / 20, Math.min(alpha, ...plant.delays) / 3);
  const lags = filterPolynomial(extra / (poles - 1), poles - 1);
  const delays = plant.delays.map((delay) => delay - extra);
  return {
    denominator: multiplyPolynomials(plant.denominator, lags).map((value) => value / lags[0]),
    numerators: plant.numerators.map(([b], j) => [...new Array<number>(zeros[j]).fill(0), b / lags[0]]),
    delays: clipDelays(delays, recording),
  };
}

/** Searches the delays of one design, and polishes the result unless the paper's form was asked for. */
function fitCandidate(recording: Recording, design: Design, settings: Settings): Candidate {
  const { alpha, upper, start } = planSearch(recording, design, settings);
  const period = settings.paper
    ? periodFor(recording, alpha / 16)
    : periodFor(recording, alpha / 2, SEARCH_ROWS);
  const frame = recording.pyramid.view(period, Math.max(...upper));
  const criterion = createCriterion(frame, design, alpha, recording.lower, upper);
  const descent = descend(
    criterion,
    start.map((delay, j) => Math.min(delay, upper[j])),
    settings,
  );
  const { plant, converged } = descent;
  if (!settings.paper) {
    const fit = polishFrom(recording, criterion, plant, settings);
    const stayed = start.every((delay, j) => Math.abs(delay - plant.delays[j]) <= frame.period);
    if (stayed || settings.initialDelays) return { criterion, descent, fit };
    // Coloured noise can put the least equation error far from the delays that the scan chose by output error.
    const scanned = toPlant(criterion.coefficients(start), start, design);
    return {
      criterion,
      descent,
      fit: better(recording, fit, polishFrom(recording, criterion, scanned, settings)),
    };
  }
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
  const frame = recording.pyramid.view(
    periodFor(recording, alpha / 16),
    Math.max(...criterion.upper, ...plant.delays),
  );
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

function periodFor({ pyramid }: Recording, wanted: number, rows: number = FEWEST_ROWS): number {
  return Math.min(wanted, durationOf(pyramid.base) / rows);
}

/**
 * With a free start the input before the record is unknown, and so is the output for one delay.
 * Those rows are skipped, unless they are the baseline of a test with few moves.
 */
function skipUnknownPast(recording: Recording, design: Design, delays: number[], settings: Settings): Design {
  if (!design.free || settings.skip !== undefined) return design;
  const { base } = recording.pyramid;
  const skip = Math.min(1.05 * Math.max(...delays) + 2 * base.period, durationOf(base) / 3);
  return recording.isRich() || Math.min(...recording.firstMoves) > 2 * skip ? { ...design, skip } : design;
}
