/** An output that answers in the input's own row, because each row logs the input that led up to it. */
import { dot } from "@deadtime/linalg";
import { actingInputs, type Fit, type Term } from "../kernel/model.js";
import { isComputedFrom } from "../record/control-law.js";
import { movesOf } from "../record/dataset.js";
import { differences } from "../record/series.js";
import { usedSignal } from "../record/track.js";
import type { Candidate } from "../search/candidate.js";
import { descend } from "../search/descend.js";
import { THRESHOLDS } from "../thresholds.js";
import { rescan } from "./dynamics.js";
import { type Kind, termsOf, withTerm } from "./kind.js";

const SAME_ROW: Term = {
  kind: "same-row",
  label: "a response in the input's own row",
  parameters: [],
  advance: 1,
  count: () => 1,
};

/** Whether the residual follows the input's change in the same row, in the direction of the response. */
function followsAtOnce({ fit, errors }: Candidate, input: number): boolean {
  const u = usedSignal(fit.level, input);
  const changes = differences(u);
  const sum = -dot(changes, errors) * Math.sign(fit.channels[input].b[0]);
  return (
    sum > 0 && sum * sum * u.length > THRESHOLDS.parameterPrice * dot(changes, changes) * dot(errors, errors)
  );
}

export const sameRow: Kind = {
  // A controller answers in the same row too. Its inverse would fit the changes from row to row, but not the record.
  propose(context, current) {
    const { fit } = current;
    const { base } = context.dataset;
    if (context.loops || context.dataset.setpoints || current.exact || termsOf(fit, SAME_ROW.kind).length > 0)
      return [];
    // A controller also moves its output in the row of the measurement, and that is no response.
    const input = actingInputs(fit).find(
      (j) => followsAtOnce(current, j) && !isComputedFrom(usedSignal(base, j), usedSignal(base)),
    );
    if (input === undefined) return [];
    // Many loggers work this way, and many moves show it beyond doubt.
    const model = withTerm(fit, {
      ...SAME_ROW,
      expected: movesOf(context.dataset, input) > THRESHOLDS.fewMoves,
    });
    const minima = (): Fit[] =>
      context.limits
        ? rescan(context, model, input, model, {})
        : [descend(context, context.levels[0], model)];
    return [{ label: SAME_ROW.label, input, minima }];
  },
  describe: ({ dataset, fit }, output) =>
    termsOf(fit, SAME_ROW.kind).map(() => {
      output.inputAdvance = dataset.timeScale;
      return `"${output.name}" answers in the input's own row, so each row's input was taken to act from the row before. The delay counts from there.`;
    }),
  restore: (_, { inputAdvance }) => (inputAdvance ? [SAME_ROW] : []),
};
