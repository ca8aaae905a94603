/** A straight line under the whole record. */
import { formatNumber } from "@deadtime/lti";
import type { Term } from "../kernel/model.js";
import { coefficientOf } from "../kernel/render.js";
import type { Dataset } from "../record/dataset.js";
import { descend } from "../search/descend.js";
import { type Kind, termsOf, withTerm } from "./kind.js";

const DRIFT = "drift";

/** It counts double, since a line takes a little of any slow misfit. */
function driftTerm({ base, duration }: Dataset): Term {
  return {
    kind: DRIFT,
    label: "a steady drift",
    disturbance: true,
    parameters: [],
    count: () => 2 * base.length,
    regressors: () => [{ type: "column", at: (time) => time / duration }],
  };
}

export const drift: Kind = {
  propose(context, { fit, complete }) {
    if (!context.freedom.drift || termsOf(fit, DRIFT).length > 0) return [];
    const term = driftTerm(context.dataset);
    return [
      {
        label: term.label,
        minima: () => [descend(context, context.levels[0], withTerm(fit, term), complete ? 3 : undefined)],
      },
    ];
  },
  describe: ({ dataset, fit }, output) =>
    termsOf(fit, DRIFT).map((term) => {
      output.drift =
        (dataset.outputScale * coefficientOf(fit, fit.terms.indexOf(term))) /
        (dataset.duration * dataset.timeScale);
      return `"${output.name}" drifts by ${formatNumber(output.drift, 2)} per second; the fit includes that, and the model does not.`;
    }),
  restore: (dataset, output) => (output.drift === undefined ? [] : [driftTerm(dataset)]),
};
