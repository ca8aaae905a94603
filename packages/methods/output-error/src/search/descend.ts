import { levenbergMarquardt } from "@deadtime/solvers";
import type { Dynamics } from "../kernel/channel.js";
import {
  frozenForm,
  type Limits,
  namedForm,
  projectedForm,
  type Rates,
  sharedForm,
} from "../kernel/forms.js";
import { Layout } from "../kernel/layout.js";
import { type Fit, type Form, hasRunaway, type Model, poleSource, type Range } from "../kernel/model.js";
import { Objective } from "../kernel/objective.js";
import { observerOf } from "../kernel/predictor.js";
import { type Dataset, horizonOf } from "../record/dataset.js";
import type { Pyramid } from "../record/pyramid.js";
import { type Level, rowsOf, stepOf } from "../record/track.js";
import { THRESHOLDS } from "../thresholds.js";

/** Everything that a search holds constant. */
export interface Search extends Pyramid {
  dataset: Dataset;
  /** Per input; undefined when the channels are given, and only the terms beside them are estimated. */
  limits: Limits[] | undefined;
  /** How many times sooner a descent on the rows may end, while misfit makes small gains meaningless. */
  roughness?: number;
}

/** A descent ends when a step promises less than this many noise variances. */
const PRECISION = { coarse: 0.5, base: 0.02 };

const FEW_STEPS = 5;

/** Sums of squares are rounding below this share of the output's. */
const ROUNDING = 1e-14;

/** The slowest pole is this many times slower than the record is long. */
const SLOWEST = 1000;

/** The fastest pole has this many time constants per row: few on blocks, so that it can still move later. */
const FASTEST = { coarse: 4, base: 20 };

function ratesOf({ dataset }: Search, level: Level): Rates {
  const step = stepOf(level);
  return [1 / (SLOWEST * dataset.duration), (level === dataset.base ? FASTEST.base : FASTEST.coarse) / step];
}

/** A slow pole that is unstable, or beside a zero, can follow any trend at any gain, so it must be quick enough to show in the record. */
function tailRates({ dataset }: Search, input: number, [, fast]: Rates): Rates {
  return [Math.min(fast, 1 / (THRESHOLDS.slowestTail * horizonOf(dataset, input))), fast];
}

/** Whether a channel's fastest lag has shrunk to its limit, so that it has one pole more than it uses. */
export function hasVanishedLag(search: Search, { level, channels }: Fit, input: number): boolean {
  const { shape, a } = channels[input];
  return shape.poles > 1 && a[shape.poles - 1] > 0.999 * ratesOf(search, level)[1];
}

/** The delays that a channel may have. */
export function delayRange({ limits }: Search, input: number): Range {
  return limits?.[input].delay ?? [0, Infinity];
}

/** Levenberg–Marquardt on one level, from channels that need no numerators. */
export function descend(search: Search, level: Level, model: Model, maxIterations: number = 40): Fit {
  const { limits } = search;
  const { channels } = model;
  const run = (forms: Form[], iterations: number): Fit => minimise(search, level, model, forms, iterations);
  if (!limits) return run(channels.map(frozenForm), maxIterations);
  const rates = ratesOf(search, level);
  const bounded = (j: number): boolean =>
    channels[j].shape.poles > 0 && Object.keys(limits[j].named).length > 0;
  const projected = channels.map((channel, j) =>
    (poleSource(model, j) === j ? projectedForm : sharedForm)(
      channel,
      delayRange(search, j),
      channel.shape.zeros > 0 || channel.shape.unstable ? tailRates(search, j, rates) : rates,
    ),
  );
  if (!channels.some((_, j) => bounded(j))) return run(projected, maxIterations);
  const known = channels.every(({ shape, b }, j) => !bounded(j) || b.length === shape.zeros + 1);
  const start = known ? channels : run(projected, 0).channels;
  const named = (j: number): Form =>
    namedForm(start[j], { ...limits[j], delay: delayRange(search, j) }, rates);
  return run(
    projected.map((form, j) => (bounded(j) ? named(j) : form)),
    2 * maxIterations,
  );
}

/** The model as it stands, with only its offsets and its terms' linear coefficients fitted, by plain least squares.
 * A model that runs away is held to the record by its stable predictor. */
export function freeRunOf(search: Search, { channels, terms }: Model): Fit {
  return minimise(
    search,
    search.dataset.base,
    { channels, terms, wander: observerOf(channels) },
    channels.map(frozenForm),
    0,
  );
}

/** Minimises a model's squared errors over the numbers of the given forms and of its terms. With no iterations the fit has no `normal`. */
export function minimise(
  { dataset, roughness = 1 }: Search,
  level: Level,
  model: Model,
  forms: Form[],
  maxIterations: number,
): Fit {
  // A plant that runs away has long, flat valleys, in which each step gains little.
  const onRows = Math.min(PRECISION.coarse, PRECISION.base * (hasRunaway(model) ? 1 : roughness));
  const { wander } = model;
  const layout = new Layout(level, forms, model, maxIterations > 0);
  const objective = new Objective(layout);
  const { slots, termStarts } = layout;
  const start = new Float64Array(slots.map(({ value }) => value));
  const result =
    maxIterations === 0
      ? { parameters: start, cost: objective.costAt(start), converged: false }
      : levenbergMarquardt(objective, start, {
          lower: slots.map(({ range }) => range[0]),
          upper: slots.map(({ range }) => range[1]),
          maxStep: slots.map(({ maxStep }) => maxStep),
          maxIterations,
          tolerance: (level === dataset.base ? onRows : PRECISION.coarse) / rowsOf(level),
          absoluteTolerance: wander ? ROUNDING : ROUNDING * dataset.samples,
          initialDamping: 1e-5,
        });
  const { parameters: theta, cost, converged } = result;
  const { linear, normal } = objective.best;
  layout.decode(theta);
  layout.adopt(linear);
  const terms = model.terms.map((term, t) => ({
    ...term,
    parameters: term.parameters.map((slot, i) => ({ ...slot, value: theta[termStarts[t] + i] })),
  }));
  return { level, channels: layout.channels, terms, wander, forms, theta, linear, normal, cost, converged };
}

/** A few steps from a start that is near a minimum already. They tell whether the rest are worth taking. */
export function approach(search: Search, level: Level, model: Model): Fit {
  return descend(search, level, model, FEW_STEPS);
}

/** The rest of the descent, after {@link approach}. */
export function settle(search: Search, fit: Fit): Fit {
  return fit.converged ? fit : descend(search, fit.level, fit);
}

export function withChannel({ channels, terms, wander }: Model, input: number, channel: Dynamics): Model {
  return { channels: channels.map((other, j) => (j === input ? channel : other)), terms, wander };
}

/** The same search with other limits for one input. */
export function limited(search: Search, input: number, change: Partial<Limits>): Search {
  return {
    ...search,
    limits: search.limits?.map((each, j) => (j === input ? { ...each, ...change } : each)),
  };
}

export function byCost(a: Fit, b: Fit): number {
  return a.cost === b.cost ? 0 : a.cost < b.cost ? -1 : 1;
}

/** Whether a fit gains the price of a parameter on another of the same level, by the plain likelihood ratio. */
export function gainsOn(present: Fit, fit: Fit): boolean {
  return rowsOf(fit.level) * Math.log(present.cost / fit.cost) > THRESHOLDS.parameterPrice;
}
