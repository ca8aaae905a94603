/** The tail of a move from before the record: a channel's free motion from an unknown state. */
import { actingInputs, type Term } from "../kernel/model.js";
import { type Dataset, startsFlat } from "../record/dataset.js";
import { descend, gainsOn } from "../search/descend.js";
import { rescan } from "./dynamics.js";
import { type Kind, ofInput, termsOf, withoutTerms, withTerm } from "./kind.js";

const KIND = "initial-state";

export function initialStateTerm(dataset: Dataset, input: number): Term {
  return {
    kind: KIND,
    label: `a moving start${ofInput(dataset, input)}`,
    input,
    start: true,
    disturbance: true,
    parameters: [],
    count: (channels) => 1 + channels[input].shape.poles * dataset.base.length,
    regressors: () => [{ type: "free-motion", input }],
  };
}

export const initialState: Kind = {
  plain: true,
  propose(context, { fit, complete }) {
    if (context.freedom.start !== "auto" || startsFlat(context.dataset)) return [];
    return actingInputs(fit)
      .filter((input) => termsOf(fit, KIND).every((term) => term.input !== input))
      .map((input) => {
        const term = initialStateTerm(context.dataset, input);
        const model = withTerm(
          withoutTerms(fit, (other) => other.input === input && other.start === true),
          term,
        );
        const local = complete || !context.limits || fit.terms.length > 0;
        return {
          label: term.label,
          input,
          minima: () => {
            const [level] = context.levels;
            const near = descend(context, level, model, 3);
            // A start that gains nothing beside the present fit cannot have misled it.
            return local || !gainsOn(descend(context, level, fit, 3), near)
              ? [near]
              : rescan(context, model, input, fit, { freeStart: true });
          },
        };
      });
  },
  describe({ dataset, fit }, { name, disturbance }) {
    const terms = termsOf(fit, KIND);
    if (disturbance && terms.length > 0)
      disturbance.tails = terms.map(({ input = 0 }) => dataset.inputNames[input]);
    return terms.some(({ required }) => !required)
      ? [`"${name}" was not at rest when the record began, so its start was estimated too.`]
      : [];
  },
  restore: (dataset, { channels, disturbance }) =>
    channels.flatMap(({ input }, j) =>
      disturbance?.tails?.includes(input) ? [initialStateTerm(dataset, j)] : [],
    ),
};
