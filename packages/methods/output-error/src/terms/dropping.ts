import type { Model, Term } from "../kernel/model.js";
import { descend } from "../search/descend.js";
import { type Kind, withoutTerms } from "./kind.js";

/** A model without each term in turn that the user did not ask for. */
export function withoutEach(model: Model): { term: Term; label: string; model: Model }[] {
  return model.terms
    .filter(({ required }) => !required)
    .map((term) => ({
      term,
      label: `without ${term.label}`,
      model: withoutTerms(model, (each) => each === term),
    }));
}

/** Dropping a term. */
export const dropping: Kind = {
  propose: (context, { fit }) =>
    withoutEach(fit).map(({ label, model }) => ({
      label,
      minima: () => [descend(context, context.levels[0], model)],
    })),
};
