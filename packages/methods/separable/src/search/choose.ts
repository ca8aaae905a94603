import { DeadtimeError } from "@deadtime/core";
import { standardDeviation } from "@deadtime/signals";
import { durationOf } from "../kernel/frame.js";
import { respond, stabilize } from "../kernel/plant.js";
import type { Design } from "../kernel/regressors.js";
import type { Recording } from "../record.js";
import type { Settings } from "../settings.js";
import { channelCovariances, effectiveRows, vagueParameters } from "../uncertainty.js";
import { createFitter, type Candidate } from "./candidate.js";
import { negligible } from "./polish.js";
import { referenceError, references } from "./scout.js";

interface Scored {
  candidate: Candidate;
  error: number;
  /** Whether it converged, is stable, and is determined by the data. */
  sound: boolean;
}

/** More independent rows than this would let the bilinear map's own error choose the structure. */
const MOST_ROWS = 2000;

/** The least price of a parameter, in $\chi^2$, and that of an estimate that is not sound. */
const [PARAMETER_PRICE, FAULT_PRICE] = [7, 20];

/** An estimate that is not sound must also leave this many times less error. */
const FAULT_FACTOR = 2;

/** So must a free start that the first rows do not show, if the residual is worth fewer rows than `SLOW_ROWS`. */
const [FREE_FACTOR, SLOW_ROWS] = [3, 64];

/** Fits every shape and start that the settings leave open, and keeps the best by an information criterion. */
export function chooseCandidate(recording: Recording, settings: Settings): Candidate {
  const { start, offset, skip = 0 } = settings;
  const { base } = recording.pyramid;
  const rows = base.output.length - Math.max(base.gaps.length, skip / base.period);
  const designs = (start === "auto" ? [false, true] : [start === "free"])
    .flatMap((free) => settings.shapes.map((shape) => ({ ...shape, free, offset, skip })))
    .filter((design) => parameterCount(design) + 2 < rows);
  if (designs.length === 0) {
    throw new DeadtimeError(
      "too-few-rows",
      `${Math.round(rows)} rows are too few for this model.`,
      "Record more, or choose a simpler model.",
    );
  }
  const fitDesign = createFitter(recording, settings);
  const candidates = designs.map(fitDesign);
  if (candidates.length === 1) return candidates[0];
  // A long delay must not win by skipping the rows that are hard to fit.
  const fair =
    2 * Math.min(...candidates.filter(({ fit }) => fit.design.free).map(({ fit }) => fit.design.skip));
  const scored = candidates.map((candidate): Scored => {
    const { design, plant, converged, stable } = candidate.fit;
    const error = referenceError(recording, { ...design, skip: Math.min(design.skip, fair) }, plant);
    const vague = vagueParameters(candidate.fit, channelCovariances(candidate.fit, recording)).some(Boolean);
    return { candidate, error, sound: converged && stable && !vague };
  });
  const atRest = scored.filter(({ candidate }) => !candidate.fit.design.free);
  const rich = recording.isRich();
  if (atRest.length === 0 || (rich && !mayAbsorbMisfit(recording, scored)))
    return best(recording, scored).candidate;
  const rest = best(recording, atRest);
  const credible = (entry: Scored): boolean =>
    atRest.includes(entry) ||
    movesEarly(recording, rest.candidate, entry.error) ||
    (rich && FREE_FACTOR * entry.error < rest.error);
  return best(recording, scored.filter(credible)).candidate;
}

/** Whether a slow misfit, which any free start lessens, is left in a record that shows the plant before its inputs move. */
function mayAbsorbMisfit(recording: Recording, scored: Scored[]): boolean {
  const rows = recording.pyramid.base.output.length;
  return recording.hasLeadIn() && independentRows(recording, scored) < Math.min(SLOW_ROWS, rows / 2);
}

/** The number of independent rows that the closest candidate's residual is worth. */
function independentRows(recording: Recording, scored: Scored[]): number {
  const [frame] = references(recording);
  const { design, plant, alpha } = scored.reduce((a, b) => (b.error < a.error ? b : a)).candidate.fit;
  const response = respond(frame, design, stabilize(plant, durationOf(frame)));
  return effectiveRows(response, alpha / frame.period);
}

function parameterCount({ poles, zeros, free }: Design): number {
  return poles * (free ? 2 : 1) + zeros.reduce((sum, degree) => sum + degree + 2, 1);
}

function best(recording: Recording, scored: Scored[]): Scored {
  const [frame] = references(recording);
  const rows = Math.min(MOST_ROWS, independentRows(recording, scored));
  const floor = 100 * negligible(frame);
  const score = ({ candidate: { fit }, error, sound }: Scored): number =>
    rows * Math.log((sound ? 1 : FAULT_FACTOR) * error + floor) +
    Math.max(PARAMETER_PRICE, Math.log(rows)) * parameterCount(fit.design) +
    (sound ? 0 : FAULT_PRICE);
  return scored.reduce((a, b) => (score(b) < score(a) ? b : a));
}

/**
 * Whether the output moved, by more than a free model's misfit, before any input could act. Without
 * that evidence a free response and a long delay can pass for the response to a single step.
 */
function movesEarly({ pyramid: { base }, firstMoves }: Recording, atRest: Candidate, error: number): boolean {
  const quiet = Math.min(...firstMoves.map((move, j) => move + atRest.fit.plant.delays[j])) / base.period;
  return quiet > 4 && standardDeviation(base.output.subarray(0, Math.floor(quiet))) ** 2 > 2 * error;
}
