import type { Model } from "../kernel/model.js";
import { actuatorsOf } from "../kernel/position.js";
import { parameterPrice } from "../record/dataset.js";
import { accountOf, byRank, type Entry, firstOfEach, type Selection } from "../select/select.js";
import { shapeLabel } from "../terms/dynamics.js";

/** The best candidate of each other shape that was tried beside a model's own terms and weighting, best first. */
export function runnersUp({ entries }: Selection, chosen: Model): Entry[] {
  const shapesOf = ({ channels }: Model): string => channels.map(({ shape }) => shapeLabel(shape)).join();
  const others = entries.filter(
    ({ minima: [fit], score }) => accountOf(fit) === accountOf(chosen) && shapesOf(fit) !== shapesOf(chosen) && Number.isFinite(score.total),
  );
  return firstOfEach(others.sort(byRank), ({ minima: [fit] }) => shapesOf(fit));
}

/** Another kind of actuator that comes within the price of a parameter of the chosen one. */
export function twinActuators(
  { context, ranked }: Selection,
  chosen: Model,
): { input: number; label: string }[] {
  return ranked
    .filter(({ score }) => score.total - ranked[0].score.total < parameterPrice(context.dataset))
    .flatMap(({ input, candidate: { fit } }) => {
      const kinds = actuatorsOf(chosen, input).map(({ kind }) => kind);
      const other = actuatorsOf(fit, input).find(({ kind }) => !kinds.includes(kind));
      // Stiction with no jump is backlash, and no rival to it.
      const same = other?.kind === "stiction" && kinds.includes("backlash");
      return kinds.length > 0 && other && !same && fit.terms.length <= chosen.terms.length
        ? { input, label: other.label }
        : [];
    })
    .slice(0, 1);
}
