import { checkNumber, DeadtimeError, type ExperimentLike } from "@deadtime/core";
import { dot, fromColumns } from "@deadtime/linalg";
import { isStable } from "@deadtime/lti";
import { noiseLevel } from "@deadtime/signals";
import { covarianceFromJacobian } from "@deadtime/solvers";

import { assemble, type Finding, reportWindows } from "./findings.js";
import { FINE, iterateDelays, type WindowFit } from "./iterate.js";
import { readShapes } from "./options.js";
import { readRecords, type Recording } from "./record.js";
import { refineStateDelay, toStateDelayModel } from "./state-delay-refine.js";
import { type Ranked, sameDelays, searchStateDelay } from "./state-delay-search.js";
import { isOneTone } from "./tone.js";
import type { StateDelayEstimate, StateDelayOptions, WindowReport } from "./types.js";
import { createWindows, finerLayout, independentWindows, noEstimate } from "./windows.js";

/** In units of χ²: how much better a later form must fit to replace an earlier one, and how close a rival is. */
const CLEARLY_BETTER = 50;
const RIVAL = 10;

/**
 * Estimates $x^{(n)}(t) + a\,x(t - h_1) = b\,u(t - h_2)$, a plant with a delay in its state as well
 * as its input, such as one with a recycle. The iteration on both delays is restarted across their
 * range and for several window lengths. The paper's form, of order 2, is tried first; order 1, and
 * terms without a delay, replace it only where they fit clearly better.
 *
 * $a$ is the channel's `stateCoefficient`. Warnings are those of {@link fitModulating}.
 *
 * @throws `not-applicable` for several inputs or a named structure; `low-excitation` when nothing can be solved.
 * @example
 * ```ts
 * import { fitStateDelay } from "@deadtime/method-modulating";
 *
 * const x = (t) => 3 * Math.sin(t / 2) + 2 * Math.cos(t / 3);
 * const bend = (t) => -0.75 * Math.sin(t / 2) - (2 / 9) * Math.cos(t / 3);
 * const time = Array.from({ length: 6500 }, (_, k) => k / 100);
 * const input = time.map((t) => (bend(t + 4) + 2.7 * x(t + 2)) / 1.5);
 * const { model } = fitStateDelay({ time, input, output: time.map(x) }, { maxDelay: 6, hold: "linear" });
 * console.log(model.delay, model.stateDelay.delay); // 4 and 2
 * ```
 */
export function fitStateDelay(data: ExperimentLike, options: StateDelayOptions = {}): StateDelayEstimate {
  const shapes = readShapes(options);
  const { model = "auto", initialDelay, initialStateDelay, undelayedTerms } = options;
  if (model !== "auto" && model !== "tf") {
    throw new DeadtimeError(
      "not-applicable",
      `A ${model} model has no state delay.`,
      "Give the order with --poles instead, or use --method modulating without --state-delay.",
    );
  }
  if (options.maxDelay !== undefined)
    checkNumber("With a state delay, maxDelay", options.maxDelay, { above: 0 });
  if ((initialDelay ?? initialStateDelay) !== undefined) {
    checkNumber("initialDelay", initialDelay as number);
    checkNumber("initialStateDelay", initialStateDelay as number);
  }
  const orders = options.poles === undefined ? [2, 1] : [shapes[0].order];
  const forms = (undelayedTerms === undefined ? [false, true] : [undelayedTerms]).flatMap((undelayed) =>
    (undelayed ? orders.toReversed() : orders).map((order) => ({ order, undelayed })),
  );
  return assemble(
    readRecords(data, options).map((record) => {
      const results = forms
        .map(({ order, undelayed }) => searchStateDelay(record, order, undelayed, options))
        .filter((ranked) => ranked.length > 0);
      if (results.length === 0) throw noEstimate(record, options);
      const atRest = options.start === "rest" || (options.start !== "free" && !record.mayBeFree);
      const refining = options.refine !== false && atRest && !record.busy;
      const ranked = results.reduce((p, q) => (excess(p[0], q[0]) > CLEARLY_BETTER ? q : p));
      const plausible = results.filter(([other]) => excess(other, ranked[0]) <= CLEARLY_BETTER);
      const refined = (refining ? plausible : []).flatMap((form) => {
        const polished = refineStateDelay(record, form[0].fit);
        return polished ? [{ ...polished, ranked: form }] : [];
      });

      // Simulation cannot overrule a form that it could not try.
      if (!refined.some((other) => other.ranked === ranked)) return conclude(record, ranked, options);
      const best = refined.reduce((p, q) => (q.score < p.score ? q : p));
      return conclude(record, best.ranked, options, best.fit);
    }),
  );
}

/** How much worse one solution fits than another, as χ². Many equations do not make a small ratio matter. */
function excess(worse: Ranked, better: Ranked): number {
  return Math.min(better.equations, 200) * (worse.noise / better.noise - 1);
}

function conclude(
  record: Recording,
  ranked: Ranked[],
  options: StateDelayOptions,
  refined?: WindowFit,
): Finding<WindowReport> {
  const close = ranked.filter((other) => excess(other, ranked[0]) <= RIVAL);
  const differ = (p: WindowFit, q: WindowFit): boolean =>
    !sameDelays(p, q, 0.2 * Math.max(...p.delays) + 4 * record.period);
  // Of solutions that the data cannot tell apart, that with the shortest delays is the likeliest.
  const total = ({ delays }: WindowFit): number => delays[0] + delays[1];
  const rough = close
    .map(({ fit }) => fit)
    .reduce((p, q) => (q.converged && differ(p, q) && total(q) < total(p) ? q : p));
  const { layout } = rough.windows;
  const windows = createWindows(record, finerLayout(record, layout), options);
  const { initialDelay, initialStateDelay = 0 } = options;
  const start = initialDelay === undefined ? rough.delays : [initialDelay, initialStateDelay];
  const finer = iterateDelays(record, windows, rough.equation, start, FINE);
  const stayed = finer && sameDelays(finer, rough, layout.length / 4);
  const fit = refined ?? (stayed ? finer : { ...rough, converged: false });

  const distinct = [refined ? ranked[0].fit : fit];
  for (const other of close)
    if (distinct.every((known) => differ(known, other.fit))) distinct.push(other.fit);
  const model = toStateDelayModel(fit);
  const noise = noiseLevel(record.output) ** 2;
  return {
    record,
    model,
    structure: "state-delay",
    fit: reportWindows(fit, [...fit.a, fit.b], fit.converged),
    doubts: {
      converged: fit.converged,
      unstable: !isStable(model),
      loose: isOneTone(record) || isLoose(fit),
      poor: ranked[0].noise > 5 * noise + (0.1 * record.spread) ** 2,
      rivals: distinct.slice(1).map(({ delays }) => delays),
    },
    notes: [],
  };
}

/** Whether $b$ or the delayed state's coefficient is uncertain by a quarter, counting overlapping windows as one. */
function isLoose({ windows, columns, misfit, b, k }: WindowFit): boolean {
  const target = windows.outputs[windows.layout.order];
  const independent = independentWindows(windows);
  const variance =
    (Math.max(misfit, 1e-4) ** 2 * dot(target, target)) / Math.max(1, independent - columns.length);
  const { data } = covarianceFromJacobian(fromColumns(columns), variance);
  return data[0] > (b / 4) ** 2 || data[columns.length + 1] > (k / 4) ** 2;
}
