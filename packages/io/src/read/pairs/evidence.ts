// What the record shows of two signals together. Each measure is taken when it is first asked for.
import { profileOf } from "../cells/profile.js";
import type { Series } from "../series/series.js";
import type { Table } from "../table-types.js";
import type { TimeSource } from "../time/time-source.js";
import { follows, kicks } from "./behaviour.js";
import type { Candidate } from "./candidates.js";
import { dot, explained, residualOf, responsesTo, standardize } from "./response.js";
import { createTracer, zoom } from "./traces.js";

/** Heuristic: signals are copies if they correlate this well, and their spreads agree to a twentieth. */
const [COPY, SAME_SCALE] = [0.995, 0.05];

/** Below this share of the variance, what a coarse model leaves unexplained is its own coarseness. */
const COARSENESS = 0.005;

/** Signals are compared at this many points. */
const POINTS = 256;

/** The measures. */
export interface Evidence {
  /** The share of an output's variance that an input explains. */
  fit(input: Candidate, output: Candidate): number;
  /** The same share, of what is left once any steady trend or settling is taken off. Those explain each other by chance. */
  fitBeyondTrend(input: Candidate, output: Candidate): number;
  /** The share that a second input explains of what the first leaves. */
  secondFit(first: Candidate, second: Candidate, output: Candidate): number;
  /** In decades, how much less is left unexplained this way round than the other. An output answers after its input. */
  order(input: Candidate, output: Candidate): number;
  /** How far a signal moves. */
  spread(signal: Candidate): number;
  /** Whether one signal follows another as a loop follows its set point. */
  follows(measured: Candidate, target: Candidate): boolean;
  /** Whether one signal could be the controller's output that moves another. */
  drives(drive: Candidate, measured: Candidate): boolean;
  /** Whether two signals are the same but for an offset, so that either gives the same model. */
  same(a: Candidate, b: Candidate): boolean;
}

function remembered<Result>(make: (series: Series) => Result): (candidate: Candidate) => Result {
  const known = new Map<Series, Result>();
  return ({ series }) => {
    if (!known.has(series)) known.set(series, make(series));
    return known.get(series) as Result;
  };
}

function decades(forward: number, backward: number): number {
  return Math.log10((1 + COARSENESS - backward) / (1 + COARSENESS - forward));
}

/** The measures on some signals, whose tables get their time from `times`. */
export function createEvidence(all: readonly Series[], times: Map<Table, TimeSource> | undefined): Evidence {
  const trace = createTracer(all, times, POINTS);
  const shape = remembered((series) => standardize(trace(series).slice()));
  const responses = remembered((series) => responsesTo(trace(series)));
  const spread = remembered((series) => Math.max(...trace(series)) - Math.min(...trace(series)));
  const fit = (input: Candidate, output: Candidate): number => explained(responses(input), shape(output));

  function order(input: Candidate, output: Candidate): number {
    const coarse = decades(fit(input, output), fit(output, input));
    if (Math.abs(coarse) >= 0.5 || fit(input, output) < 0.5) return coarse;
    // A plant that is quicker than the grid shows its lag only close up, at the largest move.
    const moves = trace(input.series).map((value, k, values) =>
      k > 0 ? Math.abs(value - values[k - 1]) : 0,
    );
    const [u, y] =
      zoom([input.series, output.series], moves.indexOf(Math.max(...moves)), POINTS, times) ?? [];
    const close = (from: Float64Array, to: Float64Array): number =>
      explained(responsesTo(from), standardize(to.slice()));
    return u ? coarse + decades(close(u, y), close(y, u)) : coarse;
  }

  return {
    fit,
    fitBeyondTrend(input, output) {
      const trend = explained(responsesTo(shape(output).map((_, k) => Math.min(k, 1))), shape(output));
      return 1 - (1 - fit(input, output)) / (1 + COARSENESS - trend);
    },
    secondFit: (first, second, output) =>
      explained(responses(second), standardize(residualOf(responses(first), shape(output)))),
    order,
    spread,
    follows: (measured, target) => follows(trace(measured.series), trace(target.series)),
    drives: (drive, measured) =>
      fit(drive, measured) >= 0.5
        ? order(drive, measured) > -0.1
        : kicks(drive.series, measured.series) && profileOf(drive.series).count > 20,
    same: (a, b) =>
      a === b || (dot(shape(a), shape(b)) >= COPY && Math.abs(spread(a) / spread(b) - 1) <= SAME_SCALE),
  };
}
