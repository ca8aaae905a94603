import { levenbergMarquardt } from "@deadtime/solvers";
import type { Dataset } from "../data/dataset.js";
import type { Pyramid } from "../data/pyramid.js";
import { type Level, rowsOf, stepOf } from "../data/track.js";
import { frozenForm, type Limits, namedForm, projectedForm, type Rates } from "../kernel/forms.js";
import { Layout } from "../kernel/layout.js";
import type { Baseline, Dynamics, Fit, Form } from "../kernel/model.js";
import { Objective } from "../kernel/objective.js";
import type { NoiseModel } from "../noise/whitener.js";

/** Everything that a search holds constant. */
export interface Search extends Pyramid {
  dataset: Dataset;
  /** Per input. */
  limits: Limits[];
  baseline: Baseline;
  /** Per level, when the errors are to be whitened before they are squared. */
  noise?: NoiseModel[];
}

/** A descent ends when a step promises less than this many noise variances. */
const PRECISION = { coarse: 0.1, base: 0.02 };

/** Sums of squares are rounding below this share of the output's. */
const ROUNDING = 1e-14;

/** The slowest pole is this many times slower than the record is long. */
const SLOWEST = 1000;

/** The fastest pole has this many time constants per row: few on blocks, so that it can still move later. */
const FASTEST = { coarse: 4, base: 20 };

export function ratesOf({ dataset }: Search, level: Level): Rates {
  const step = stepOf(level);
  return [1 / (SLOWEST * dataset.duration), (level === dataset.base ? FASTEST.base : FASTEST.coarse) / step];
}

/** Levenberg–Marquardt on one level, from channels that need no numerators. */
export function descend(search: Search, level: Level, channels: Dynamics[], maxIterations: number = 40): Fit {
  const { limits } = search;
  const rates = ratesOf(search, level);
  const bounded = (j: number): boolean =>
    channels[j].shape.poles > 0 && Object.keys(limits[j].named).length > 0;
  const projected = channels.map((channel, j) => projectedForm(channel, limits[j].delay, rates));
  if (!channels.some((_, j) => bounded(j))) return minimise(search, level, projected, maxIterations);
  const known = channels.every(({ shape, b }, j) => !bounded(j) || b.length === shape.zeros + 1);
  const start = known ? channels : minimise(search, level, projected, 0).channels;
  const forms = projected.map((form, j) => (bounded(j) ? namedForm(start[j], limits[j], rates) : form));
  return minimise(search, level, forms, 2 * maxIterations);
}

/** The best baseline for channels that stay as they are. */
export function evaluate(search: Search, level: Level, channels: Dynamics[]): Fit {
  return minimise(search, level, channels.map(frozenForm), 0);
}

function minimise(search: Search, level: Level, forms: Form[], maxIterations: number): Fit {
  const { dataset, baseline } = search;
  const layout = new Layout(level, forms, baseline);
  const objective = new Objective(layout, search.noise?.[search.levels.indexOf(level)]);
  const joined = (key: "start" | "lower" | "upper" | "maxStep"): number[] =>
    forms.length === 1 ? forms[0][key] : forms.flatMap((form) => form[key]);
  const result = levenbergMarquardt(objective, joined("start"), {
    lower: joined("lower"),
    upper: joined("upper"),
    maxStep: joined("maxStep"),
    maxIterations,
    tolerance: (level === dataset.base ? PRECISION.base : PRECISION.coarse) / rowsOf(level),
    absoluteTolerance: (search.noise ? ROUNDING / dataset.samples : ROUNDING) * dataset.samples,
    initialDamping: 1e-5,
  });
  const { linear, normal } = objective.best;
  layout.decode(result.parameters);
  layout.adopt(linear);
  const { parameters: theta, cost, converged } = result;
  return { level, channels: layout.channels, baseline, forms, theta, linear, normal, cost, converged };
}

/** Takes a fit to the next level. */
export function refine(search: Search, fit: Fit, maxIterations?: number): Fit {
  const level = search.levels[search.levels.indexOf(fit.level) + 1];
  const finer = descend(search, level, fit.channels, maxIterations);
  finer.coarser = fit;
  return finer;
}

export function lastLevel({ levels }: Search): Level {
  return levels[levels.length - 1];
}

/** The fit that led to this one on an earlier level, or failing that a fresh one. */
export function onLevel(search: Search, fit: Fit, level: Level): Fit {
  let found: Fit | undefined = fit;
  while (found && found.level !== level) found = found.coarser;
  return found ?? descend(search, level, fit.channels);
}

export function replaced(channels: Dynamics[], input: number, channel: Dynamics): Dynamics[] {
  return channels.map((other, j) => (j === input ? channel : other));
}

export function byCost(a: Fit, b: Fit): number {
  return a.cost === b.cost ? 0 : a.cost < b.cost ? -1 : 1;
}
