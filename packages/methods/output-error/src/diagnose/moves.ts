/**
 * Each clear move on its own, as an engineer reads a record by eye: a window around the move, with its own
 * offset, gain, lag and delay. What the whole model puts down to anything else is taken off the window first.
 */
import { standardDeviation } from "@deadtime/signals";
import { gainForm, stretchedForm } from "../kernel/forms.js";
import {
  actingInputs,
  type Dynamics,
  type Fit,
  type Model,
  type Range,
  runsAway,
  type Term,
  timeScaleOf,
} from "../kernel/model.js";
import { positionOf } from "../kernel/position.js";
import { coefficientOf, contributionsOf } from "../kernel/render.js";
import { innovationsOf, type Wander } from "../noise/whitener.js";
import { isWhite } from "../noise/whiteness.js";
import { type Dataset, isBusy, parameterPrice } from "../record/dataset.js";
import { blockTrack } from "../record/blocks.js";
import { plusMultiple, rescaled } from "../record/series.js";
import { durationOf, stampOf, type Track } from "../record/track.js";
import { Candidate } from "../search/candidate.js";
import { byCost, minimise, type Search } from "../search/descend.js";
import { isWithinRounding } from "../search/rounded.js";
import { compare, marginOf } from "../select/criterion.js";
import { DRIFT } from "../terms/drift.js";
import { initialStateTerm } from "../terms/initial-state.js";
import { termsOf } from "../terms/kind.js";
import { LOAD_STEP, loadTerm } from "../terms/load-step.js";
import { THRESHOLDS } from "../thresholds.js";
import { covarianceOfValues } from "./covariance.js";
import { ROWS, type Window, windowAround } from "./move-window.js";

export interface Estimated {
  value: number;
  stdError: number;
}

/** One move, in the dataset's units. */
export interface MoveEstimate {
  record: number;
  input: number;
  time: number;
  from: number;
  to: number;
  /** How far the actuator went, over how far it was told to. The gain is per unit of the former. */
  travel: number;
  gain: Estimated;
  /** The sum of the lags. */
  lag: Estimated;
  delay: Estimated;
  /** Whether its own parameters beat the whole model's in its window, by the criterion. */
  departs(): boolean;
  /** The model's load steps that this move's own gain, lag and delay explain as well. */
  absorbed: Term[];
}

/** Of more moves than this in one record, only an evenly spread selection is fitted. */
const MOST_MOVES = 200;

/** How much slower or quicker than the model a move may be. */
const STRETCH: Range = [0.05, 20];

/** Whether an input moves only once in all the records. */
export function isLone({ base, activity }: Dataset, input: number): boolean {
  return base.length === 1 && activity[0][input].moves.length === 1;
}

export function fitMoves(search: Search, chosen: Candidate): MoveEstimate[] {
  const { base, activity } = search.dataset;
  return base.flatMap((track, record) =>
    actingInputs(chosen.fit).flatMap((input) => {
      const channel = chosen.fit.channels[input];
      if (runsAway(channel.shape)) return [];
      const position = positionOf(chosen.fit, track, input);
      const { moves } = activity[record][input];
      // An odd stride takes rises and falls in turn.
      const stride = Math.ceil(moves.length / MOST_MOVES) | 1;
      return moves.flatMap(({ row, from, to }, index) => {
        if (index % stride > 0) return [];
        const window = windowAround(search, track, position, input, index, channel);
        const own =
          window &&
          (isLone(search.dataset, input)
            ? { ...parametersOf(chosen, input), departs: () => false, absorbed: [] }
            : fitWindow(search, chosen, input, window));
        const clear = own && isClear(own, channel);
        return clear
          ? [{ record, input, time: stampOf(track, row), from, to, travel: window.travel, ...own }]
          : [];
      });
    }),
  );
}

function fitWindow(
  search: Search,
  chosen: Candidate,
  input: number,
  window: Window,
): Pick<MoveEstimate, "gain" | "lag" | "delay" | "departs" | "absorbed"> | undefined {
  const { dataset } = search;
  const { track, first, start, move } = window;
  const whole = chosen.fit;
  const channel = whole.channels[input];
  const [delay, lag] = [channel.delay, timeScaleOf(channel)];
  const span = durationOf(track);
  const near = termsOf(whole, LOAD_STEP).filter(({ record, input: through, parameters: [, { value }] }) => {
    const after = value - start - move;
    return (
      record === track.record &&
      through === input &&
      after > 0 &&
      after < Math.min(3 * (delay + lag), span - move - lag / 2)
    );
  });
  const loads = near.map(({ parameters: [size, onset] }) =>
    loadTerm(dataset, track.record, 0, size.value, onset.value - start),
  );
  const others = whole.terms.filter(({ advance }) => advance);
  if (window.unsettled) others.push({ ...initialStateTerm(dataset, 0), count: () => 0 });
  const fitted = (
    level: Track,
    terms: Term[],
    from: number,
    iterations: number,
    wander: Wander | undefined,
  ): Fit => {
    const model: Model = { channels: [channel], terms, wander };
    const form = stretchedForm(
      { ...channel, delay: from },
      [0, Math.max(delay, 0.7 * (span - move))],
      STRETCH,
    );
    return minimise(search, [level], model, [form], iterations);
  };

  const [parts] = contributionsOf(fitted(track, [...loads, ...others], delay, 0, undefined));
  const residual = chosen.residuals[track.record].subarray(first, first + track.rows);
  const output = parts
    .slice(0, 1 + loads.length)
    .reduce((sum, part) => plusMultiple(sum, 1, part), rescaled(residual, 0, -1));
  const width = Math.floor(track.rows / ROWS.most);
  const levelOf = (y: Float64Array): Track =>
    width > 1 ? blockTrack({ ...track, output: y }, width) : { ...track, output: y };
  let level = levelOf(output);
  const drift = whole.terms.findIndex(({ kind }) => kind === DRIFT);
  if (drift >= 0 && whole.wander) {
    // Rises and falls that differ add up to a drift, so it comes off only the windows that show it.
    const slope = coefficientOf(whole, drift) / dataset.duration;
    const drifting = levelOf(output.map((value, k) => value + slope * stampOf(track, k)));
    const costOf = (each: Track): number => fitted(each, [...loads, ...others], delay, 25, undefined).cost;
    if (costOf(drifting) < costOf(level)) level = drifting;
  }
  const starts = chosen.complete && near.length === 0 ? [delay] : [delay, delay / 2, 2 * delay + 0.1 * lag];
  const best = (terms: Term[]): Candidate => {
    const weighted = new Candidate(
      starts.map((from) => fitted(level, terms, from, 25, whole.wander)).sort(byCost)[0],
    );
    if (!whole.wander) return weighted;
    // The whole model's wander may be nothing but the differences between the moves, and a sensor's steps.
    const left = innovationsOf([level], weighted.residuals, undefined).values;
    const quiet = THRESHOLDS.quietWindow * standardDeviation(left) < chosen.spread && isWhite(left);
    // A busy input may be a controller's, and then a fit is biased unless it is weighted, however small its errors.
    return quiet || (!isBusy(dataset, input) && isWithinRounding(dataset, weighted))
      ? new Candidate(fitted(level, terms, weighted.fit.channels[0].delay, 25, undefined))
      : weighted;
  };
  const departs = (own: Candidate, terms: Term[]): boolean =>
    compare(dataset, new Candidate(fitted(level, terms, delay, 0, own.fit.wander)), own).statistic >
    3 * parameterPrice(dataset);

  const alone = best(others);
  if (!Number.isFinite(alone.deviance)) return undefined;
  if (near.length > 0) {
    // The loads stand if the move needs them, and with them has the gain of the others.
    const loaded = best([...loads, ...others]);
    const parameters = marginOf(compare(dataset, alone, loaded)) > 0 && parametersOf(loaded, 0);
    const ratio = parameters ? parameters.gain.value / gainForm(channel).gain : 0;
    if (
      parameters &&
      isClear(parameters, channel) &&
      Math.max(ratio, 1 / ratio) < THRESHOLDS.moveRatio &&
      ratio > 0
    )
      return { ...parameters, departs: () => departs(loaded, [...loads, ...others]), absorbed: [] };
  }
  return { ...parametersOf(alone, 0), departs: () => departs(alone, others), absorbed: near };
}

function parametersOf(candidate: Candidate, input: number): Pick<MoveEstimate, "gain" | "lag" | "delay"> {
  const valuesOf = ({ [input]: channel }: Dynamics[]): number[] => [
    gainForm(channel).gain,
    gainForm(channel).lags[1] ?? 0,
    channel.delay,
  ];
  const matrix = covarianceOfValues(candidate, valuesOf);
  const [gain, lag, delay] = valuesOf(candidate.fit.channels).map((value, i) => ({
    value,
    stdError: Math.sqrt(Math.max(0, matrix[i][i])),
  }));
  return { gain, lag, delay };
}

/** Whether a move shows its own gain, or else that it has none beside the model's. */
function isClear({ gain }: Pick<MoveEstimate, "gain">, channel: Dynamics): boolean {
  return (
    gain.stdError < THRESHOLDS.clearGain * Math.max(Math.abs(gain.value), Math.abs(gainForm(channel).gain))
  );
}
