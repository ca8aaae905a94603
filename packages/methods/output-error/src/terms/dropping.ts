import type { Term } from "../kernel/model.js";
import { descend } from "../search/descend.js";
import { type Kind, withoutTerms } from "./kind.js";

export function isDroppable({ required, settled }: Term): boolean {
  return !required && !settled;
}

/** Dropping each term that the user did not ask for. */
export const dropping: Kind = {
  propose: (context, { fit }) =>
    fit.terms.filter(isDroppable).map((term) => ({
      label: `without ${term.label}`,
      // Under feedback an actuator may be standing in for the wander.
      direct: context.closedLoop && term.actuator !== undefined,
      minima: () => [
        descend(
          context,
          context.levels[0],
          withoutTerms(fit, (each) => each === term),
        ),
      ],
    })),
};
