import { DeadtimeError, type TransferFunction } from "@deadtime/core";
import { simulate, type ModelRequest } from "@deadtime/lti";
import { meanSquaredError } from "@deadtime/metrics";
import { dropMissing, mean, restLevel, type Series } from "@deadtime/signals";
import { DECAYING, envelopeOf, findEndings, LAST, wholeRecord, type Ending } from "./endings.js";
import { matchMoments, refuse, refuseInput, type Form } from "./forms.js";
import { impulseMoments } from "./moments.js";
import type { MomentsOptions } from "./types.js";

/** The rows that belong to one input's pulse, with time measured from its start. */
export interface Segment {
  time: Float64Array;
  /** The input, less its baseline. */
  input: Float64Array;
  /** The output, as recorded. */
  output: Float64Array;
  /** When the input is back for good. */
  width: number;
  inputMoments: number[];
}

/** What is known of the output before its segment is looked at. */
export interface Prior {
  label: string;
  /** The input's name, if what was read as a pulse from the first row may be a step. */
  step?: string;
  baseline: number;
  /** The number of rows that `baseline` is the mean of. */
  rows: number;
  noise: number;
  /** A response with a lower peak than this is none. */
  negligible: number;
}

/** The user's options, checked. */
export interface Settings extends MomentsOptions {
  request: ModelRequest;
  forms: Form[];
}

/** One channel's model and what it came from. */
export interface ResponseFit extends Ending {
  model: TransferFunction;
  baseline: number;
  /** The share of the peak that is left at the segment's end. */
  left: number;
  /** The free run's mean squared error over the segment, and the same over the squared peak. */
  error: number;
  relativeError: number;
}

/** Up to this share of the peak, what is left when the model has returned is wander and not response. */
const WANDER = 0.15;

/** A later candidate must remove this share of the error that noise does not explain. */
const IMPROVEMENT = 0.3;

/** The baselines to try: first, if the record ends level with its start, the mean of both stretches. */
function baselines({ time, values }: Series, { baseline, rows, noise }: Prior): number[] {
  const end = restLevel(time, values, { noise });
  // The earlier half of that stretch may hold the last of the response.
  const late = values.subarray((end.from + end.to) >> 1);
  const gap = mean(late) - baseline;
  const agree = Math.abs(gap) < 3 * noise * Math.sqrt(1 / rows + 1 / late.length);
  return agree && rows < Infinity
    ? [baseline + (gap * late.length) / (rows + late.length), baseline]
    : [baseline];
}

/**
 * Matches a model to one pulse response. Where there is a choice of baseline, ending or form, the
 * latest ending and the simplest form stand unless another's free run is clearly closer to the record.
 */
export function fitResponse(segment: Segment, prior: Prior, settings: Settings): ResponseFit {
  const { label, noise } = prior;
  const recorded = dropMissing(segment.time, segment.output);
  const rows = recorded.time.length;
  const pulseRows = recorded.time.findIndex((t) => t > segment.width);
  if (pulseRows < 0 || rows - pulseRows < 4) {
    refuse(`${label} ends with the pulse, before it can return.`);
  }
  const whole = settings.integration === "whole";
  const candidates: Omit<ResponseFit, "model" | "error" | "relativeError">[] = [];
  let peak = 0;
  let left = 0;
  for (const baseline of baselines(recorded, prior)) {
    const response = { time: recorded.time, values: recorded.values.map((value) => value - baseline) };
    const envelope = envelopeOf(response.values, noise, pulseRows);
    ({ peak, left } = envelope);
    if (peak <= prior.negligible || envelope.floor > 0.8) {
      const model = { numerator: [0], denominator: [1], delay: 0 };
      return {
        ...wholeRecord(response),
        model,
        baseline,
        left: 0,
        error: noise ** 2,
        relativeError: Infinity,
      };
    }
    if (left > DECAYING) continue;
    const endings = whole ? [wholeRecord(response)] : findEndings(response, envelope, segment.width);
    candidates.push(...endings.map((ending) => ({ ...ending, baseline, left })));
  }
  if (candidates.length === 0) {
    if (prior.step) refuseInput(`"${prior.step}" is a single step`, true);
    refuse(
      `${label} does not return: it ends at ${Math.round(100 * left)} % of its peak, so it has no moments.`,
      "Record for longer, or use --method pulse or output-error, which also fit integrators.",
    );
  }

  const beats = (rival: ResponseFit, holder?: ResponseFit): boolean =>
    !holder ||
    holder.error - rival.error >
      IMPROVEMENT * Math.max(0, holder.error - noise ** 2) + (10 * noise ** 2) / rows + (1e-4 * peak) ** 2;
  let best: ResponseFit | undefined;
  let failure: DeadtimeError | undefined;
  for (const form of settings.forms) {
    let bestOfForm: ResponseFit | undefined;
    for (const candidate of candidates) {
      const model = matchMoments(
        impulseMoments(candidate.moments, segment.inputMoments),
        form,
        settings.request,
      );
      if (model instanceof DeadtimeError) {
        if (candidate === candidates[0]) failure = model;
        continue;
      }
      const simulated = simulate(model, segment.time, segment.input, { hold: settings.hold });
      const error = meanSquaredError(
        segment.output,
        simulated.map((value) => value + candidate.baseline),
      );
      const expected = simulated
        .subarray(Math.floor(LAST * simulated.length))
        .some((value) => Math.abs(value) > 0.01 * peak);
      const unfinished = expected || candidate.left > WANDER ? candidate.left : 0;
      const fit = { ...candidate, left: unfinished, model, error, relativeError: error / peak ** 2 };
      if (beats(fit, bestOfForm)) bestOfForm = fit;
    }
    if (bestOfForm && beats(bestOfForm, best)) best = bestOfForm;
  }
  // An early ending can force a form on moments that do not have it, but then it does not fit.
  const forced =
    failure && settings.forms.length === 1 && (best?.error ?? 0) > 1.2 * noise ** 2 + (0.03 * peak) ** 2;
  if (best && !forced) return best;
  if (settings.forms.length > 1 || !failure)
    refuse(`${label} has moments that no stable model of up to two poles has.`);
  return refuse(failure.reason, `${failure.remedy} Or use --method output-error.`);
}
