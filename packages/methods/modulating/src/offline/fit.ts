import { checkChoice, DeadtimeError, type ExperimentLike } from "@deadtime/core";

import { noiseLevel } from "@deadtime/signals";
import { toModel } from "../equation.js";
import { type Candidate, choose, findUnstable, isUnstable, judge, redundancy } from "./choose.js";
import { assemble, type Finding, reportWindows } from "./findings.js";
import type { WindowFit } from "./iterate.js";
import { readShapes, type Shape } from "./options.js";
import { readRecords, type Recording, RESOLUTION } from "./record.js";
import { refine, unitCovariance } from "./refine.js";
import { respond, type Response, stateOf } from "./response.js";
import { finishWindows, restartAcrossDelays } from "./restarts.js";
import { isOneTone } from "./tone.js";
import type { ModulatingEstimate, ModulatingFit, ModulatingOptions } from "./types.js";
import { noEstimate } from "./windows.js";

/** A model is loose when its gain or its total lag has a standard error above this share. */
const LOOSE = 0.25;
/** A fit is poor when it leaves this share of the output's variance, beyond the noise. */
const POOR = 0.05;

/**
 * Estimates $x^{(n)} = \sum_{i<n} a_i x^{(i)} + b\,u(t - h)$ from any input, by the modulating
 * functions of Ollivier, Moutaouakil and Sadik (2007). The iteration on the delay is restarted
 * across its range and for several window lengths; the best results are refined by least squares
 * on the simulated output, which also gives the initial state and standard errors. Without `model`
 * or `poles`, the data chooses among one to three poles, with or without an integrator.
 *
 * Warnings: `not-converged`, `unstable`, `low-excitation`, `poor-fit`, `rival-delay`, `on-bound`.
 *
 * @throws `not-applicable` for several inputs or a model with zeros; `low-excitation` when nothing can be solved.
 * @example
 * ```ts
 * import { simulate } from "@deadtime/lti";
 * import { fitModulating } from "@deadtime/method-modulating";
 *
 * const time = Array.from({ length: 1000 }, (_, k) => k / 10);
 * const input = time.map((t) => Math.cos(1.2 * t + Math.sin(t / 3)));
 * const output = simulate({ numerator: [2], denominator: [1, 1.2, 0.35], delay: 6.5 }, time, input);
 * console.log(fitModulating({ time, input, output }, { maxDelay: 10 }).model.parameters);
 * ```
 */
export function fitModulating(data: ExperimentLike, options: ModulatingOptions = {}): ModulatingEstimate {
  let shapes = readShapes(options);
  if (checkChoice("form", options.form ?? "A", ["A", "B"]) === "B") {
    shapes = shapes.filter(({ order }) => (options.kernelPower ?? order) <= 2);
    if (shapes.length === 0) {
      throw new DeadtimeError(
        "invalid-option",
        "Form B has at most two poles and a kernel of power 2.",
        "Use form A.",
      );
    }
  }
  return assemble(readRecords(data, options).map((record) => fitRecord(record, shapes, options)));
}

function fitRecord(record: Recording, shapes: Shape[], options: ModulatingOptions): Finding<ModulatingFit> {
  const { fits, candidates } = survey(record, shapes, options);
  const choice = candidates.length > 0 ? choose(record, candidates) : undefined;
  const missed = choice ? unexplained(record, choice.best) : Infinity;
  const unstable = missed > POOR / 10 ? findUnstable(record, fits) : undefined;
  if (unstable) return unsimulated(record, finishWindows(record, unstable, options));
  if (!choice) {
    if (fits.length === 0) throw noEstimate(record, options);
    return unsimulated(
      record,
      fits.reduce((p, q) => (q.misfit < p.misfit ? q : p)),
    );
  }

  const { best, rivals } = choice;
  const refining = options.refine !== false;
  const origin = finishWindows(record, best.origin, options);
  const unrefined = toModel(origin.a, origin.b, origin.delays[0]);
  const refined = refining ? refine(record, record, best, true) : undefined;
  const response = refining
    ? refined
    : respond(record, { ...best, a: origin.a, b: origin.b, delay: unrefined.delay });
  if (!response) return unsimulated(record, origin);

  const { a, b, delay, start } = response;
  const model = toModel(a, b, delay);
  const converged = (refined ?? origin).converged;
  const unit = unitCovariance(record, response);
  const spare = response.count - response.columns.length - a.length - 1;
  const variance = ((response.meanSquare * response.count) / spare) * redundancy(response);
  const values = stateOf(record, response);
  values[0] += record.centre;
  const notes = [];
  if (shapes.length > 1)
    notes.push(`The data chose order ${a.length}${response.integrating ? ", with an integrator" : ""}.`);
  if (start !== "rest")
    notes.push("The plant was not taken to be at rest, so its initial state was estimated.");
  return {
    record,
    model,
    structure:
      options.model === "tf" || (options.poles && (options.model ?? "auto") === "auto") ? "tf" : undefined,
    covariance: refining ? unit?.map((row) => row.map((value) => value * variance)) : undefined,
    fit: {
      ...reportWindows(origin, [...a, b], converged),
      unrefined,
      start: start === "rest" ? "rest" : "free",
      initialState: { time: record.time[response.first], values },
    },
    doubts: {
      converged,
      unstable: isUnstable(a),
      loose: !unit || (start !== "rest" && isOneTone(record)) || isLoose(record, response, unit, variance),
      poor: missed > POOR,
      rivals: rivals.map((rival) => [rival]),
    },
    notes,
  };
}

/** Every shape's estimates. The orders below one that was asked for are fitted too, as its seeds. */
function survey(
  record: Recording,
  shapes: Shape[],
  options: ModulatingOptions,
): { fits: WindowFit[]; candidates: Candidate[] } {
  const climbing = options.refine !== false && options.initialDelay === undefined;
  const [fits, candidates]: [WindowFit[], Candidate[]] = [[], []];
  for (const integrating of [false, true]) {
    const orders = shapes.filter((shape) => shape.integrating === integrating).map(({ order }) => order);
    let shorter: Candidate | undefined;
    for (let order = 1; order <= Math.max(...orders); order++) {
      const wanted = orders.includes(order);
      if (!wanted && !climbing) continue;
      const found = restartAcrossDelays(record, { order, integrating }, options);
      const judged = judge(record, { order, integrating }, found, climbing ? shorter : undefined, options);
      const previous = shorter;
      shorter = judged.length > 0 ? choose(record, judged).best : undefined;
      if (!wanted) continue;
      fits.push(...found);
      candidates.push(...judged);
      // When one more pole has not helped, two more will not.
      if (
        orders.length > 1 &&
        climbing &&
        previous &&
        choose(record, [previous, ...judged]).best === previous
      )
        break;
    }
  }
  return { fits, candidates };
}

/** The share of the output's variance that is neither explained nor white noise. */
function unexplained(record: Recording, { meanSquare, residuals, first }: Response): number {
  const noise = noiseLevel(residuals.filter((_, k) => !Number.isNaN(record.sketch.output[first + k]))) ** 2;
  return (meanSquare - noise) / Math.max(record.spread ** 2 - noise, (RESOLUTION * record.spread) ** 2);
}

/** Exact data hides a lack of excitation, so it is judged with a little noise at least. */
function isLoose(record: Recording, response: Response, unit: number[][], variance: number): boolean {
  const { a, b, delay, integrating } = response;
  const noise = Math.max(variance, (RESOLUTION * record.spread) ** 2);
  const lags = a.slice(Number(integrating));
  const gain = lags.length > 0 ? b / lags[0] : b;
  const lag = lags.length > 0 ? Math.abs((lags[1] ?? -1) / lags[0]) : 0;
  const swing = lags.length > 1 ? Math.abs(lags[0]) ** (-1 / lags.length) : 0;
  const scale = Math.max(lag, swing) + delay + 4 * record.period;
  const error = (i: number): number => Math.sqrt(noise * Math.abs(unit[i][i]));
  const delayError = record.maxDelay > record.minDelay ? error(unit.length - 1) : 0;
  const lagError = lags.length > 0 ? error(1) : 0;
  return (
    error(0) > LOOSE * Math.abs(gain) || Math.max(lagError, lags.length > 1 ? 0 : delayError) > LOOSE * scale
  );
}

/** The windows' estimate alone, for a model that cannot be simulated over the record. */
function unsimulated(record: Recording, fit: WindowFit): Finding<ModulatingFit> {
  const model = toModel(fit.a, fit.b, fit.delays[0]);
  const unstable = isUnstable(fit.a);
  return {
    record,
    model,
    fit: { ...reportWindows(fit, [...fit.a, fit.b], fit.converged), unrefined: model, start: "free" },
    doubts: { converged: fit.converged, unstable, loose: !unstable, poor: false, rivals: [] },
    notes: ["The model cannot be simulated over the record, so it was not refined."],
  };
}
