/**
 * The plants that a record cannot rule out. One model's covariance does not show them all, since it takes that model's
 * form for granted. So they come from four places: the other candidates that come close, a richer model, the moves that
 * differ, and the ends of the covariance. Only those are kept that bound the rest where a loop would feel it.
 */
import { formatNumber, frequencyResponse } from "@deadtime/lti";
import { gainForm, stretched } from "../kernel/forms.js";
import { bandwidthOf, loopDistance } from "../kernel/loop-distance.js";
import { directionOf, type Dynamics, hasRunaway, sameShape, timeScaleOf, transferFunctionOf } from "../kernel/model.js";
import { clockTime, parameterPrice } from "../record/dataset.js";
import { Candidate } from "../search/candidate.js";
import { misfitOf, scoreOf } from "../select/score.js";
import { accountOf } from "../select/select.js";
import { ordersOf } from "../terms/dynamics.js";
import { THRESHOLDS } from "../thresholds.js";
import { disagreements } from "./consistency.js";
import { responseCovariance } from "./covariance.js";
import type { Outcome } from "./outcome.js";

export interface Plausible {
  channel: Dynamics;
  basis: string;
}

/** The candidates that fit about as well as the best, or better: another account, the plain fit, or a richer model. */
function closeCandidates({ selection, chosen }: Outcome, input: number): Plausible[] {
  const { context, ranked } = selection;
  const [best] = ranked;
  const reach = THRESHOLDS.close * parameterPrice(context.dataset) * misfitOf(context, best.candidate);
  const own = chosen.fit.channels[input];
  const plain =
    best.candidate.noise &&
    !hasRunaway(chosen.fit) &&
    ranked.find(({ candidate }) => !candidate.noise && accountOf(candidate.fit) === accountOf(chosen.fit));
  // The plain fit is judged under the noise of the best, and on the same terms.
  const allowed =
    plain &&
    scoreOf(context, new Candidate(plain.candidate.fit, best.candidate.noise, plain.candidate.residuals))
      .total -
      best.score.total <
      reach;
  const close = ranked.filter(({ score }) => score.total - best.score.total < reach);
  return [...close, ...(allowed ? [plain] : [])].map((entry) => {
    const { fit } = entry.candidate;
    const channel = fit.channels[input];
    const added = fit.terms.filter(({ kind }) => chosen.fit.terms.every((term) => term.kind !== kind));
    const lost = chosen.fit.terms.filter(({ kind }) => fit.terms.every((term) => term.kind !== kind));
    const basis =
      entry === plain
        ? "the fit by plain least squares"
        : added.length > 0
          ? `the fit with ${added[0].label}`
          : lost.length > 0
            ? `the fit without ${lost[0].label}`
            : sameShape(channel.shape, own.shape)
              ? "another fit of the same form"
              : `the fit with ${ordersOf(channel.shape)}`;
    return { channel, basis };
  });
}

/** The moves that differ from the others, each as the model with that move's own gain, lags and delay. */
function differingMoves({ context: { dataset }, moves, reference }: Outcome, input: number): Plausible[] {
  const model = reference.fit.channels[input];
  const { gain, lags } = gainForm(model);
  return [...new Set(disagreements(moves, input).flatMap(({ low, high }) => [low, high]))].map((move) => ({
    channel: stretched(
      model,
      move.gain.value / gain,
      lags[1] ? move.lag.value / lags[1] : 1,
      move.delay.value,
    ),
    basis: `the move at ${formatNumber(clockTime(dataset, move.record, move.time) - dataset.origins[move.record], 4)} s`,
  }));
}

/** The log gain and the phase lag at a frequency. The delay is left to the caller, so that the phase does not wrap. */
function responseAt(channel: Dynamics, frequency: number): [gain: number, lag: number] {
  const { magnitude, phase } = frequencyResponse({ ...transferFunctionOf(channel), delay: 0 }, [frequency]);
  return [Math.log(magnitude[0]), channel.delay * frequency - phase[0]];
}

/** The model with its gain and its delay two standard errors off, as the errors are at the crossover. */
function covarianceEnds(channel: Dynamics, covariance: number[][], crossover: number): Plausible[] {
  const { gain, lag, joint } = responseCovariance(channel, covariance, crossover);
  const ends = [
    ["highest gain", gain, joint, 2 / Math.sqrt(gain)],
    ["lowest gain", gain, joint, -2 / Math.sqrt(gain)],
    ["longest delay", joint, lag, 2 / Math.sqrt(lag)],
  ] as const;
  return ends
    .map(([name, gainPart, lagPart, scale]) => ({
      channel: stretched(
        channel,
        Math.exp(Math.min(1, Math.max(-1, scale * gainPart))),
        1,
        Math.max(0, channel.delay + (scale * lagPart) / crossover),
      ),
      basis: `the ${name} within the error bars`,
    }))
    .filter(({ channel: { delay } }) => Number.isFinite(delay));
}

/** A few plants that bound all that the record allows for one channel. `covariance` is that of its coefficients. */
export function plausiblePlants(outcome: Outcome, input: number, covariance: number[][]): Plausible[] {
  const { dataset } = outcome.context;
  const model = outcome.chosen.fit.channels[input];
  if (model.shape.poles === 0 || !outcome.responds) return [];
  const bandwidth = bandwidthOf(model);
  const all = [
    ...(outcome.winner === outcome.reference
      ? []
      : [{ channel: outcome.reference.fit.channels[input], basis: "the fit with no form or limit given" }]),
    ...closeCandidates(outcome, input),
    ...differingMoves(outcome, input),
    ...covarianceEnds(model, covariance, 2 * bandwidth),
  ]
    .filter(
      ({ channel }) =>
        channel.shape.poles > 0 &&
        channel.shape.unstable === model.shape.unstable &&
        directionOf(channel) === directionOf(model),
    )
    .map((each) => {
      const [[gain, lag], [lowGain]] = [
        bandwidth,
        1 / (model.delay + timeScaleOf(model) + 1 / bandwidth),
      ].map((w) => responseAt(each.channel, w));
      const distance = loopDistance(dataset, model, each.channel);
      return { ...each, distance, marks: [distance, gain + lag, gain, lag, lowGain, -gain] };
    })
    .filter(({ marks }) => marks.every(Number.isFinite));
  const bounding =
    all.length === 0
      ? []
      : all[0].marks.map((_, i) => all.reduce((a, b) => (b.marks[i] > a.marks[i] ? b : a)));
  // One that is next to a plant already kept adds nothing.
  return bounding.filter(({ channel }, i) =>
    bounding
      .slice(0, i)
      .every((other) => loopDistance(dataset, other.channel, channel) > THRESHOLDS.sameLoop / 6),
  );
}
