/**
 * A coarse, quiet sensor hides the start of each response under its first step, and repeats one error for as long
 * as it rests. Least squares then takes a second lag for delay, or follows the errors with a term. So the chosen
 * model is compared with its neighbours once more, by the likelihood of the rounded readings.
 */
import { actingInputs, type Model, parameterCount } from "../kernel/model.js";
import { Candidate } from "../search/candidate.js";
import { descend, withChannel } from "../search/descend.js";
import { seedsFrom } from "../search/relatives.js";
import { fitRounded, isWithinRounding } from "../search/rounded.js";
import { withoutEach } from "../terms/dropping.js";
import { scannedShapes, shapeLabel } from "../terms/dynamics.js";
import { type Context, ofInput } from "../terms/kind.js";
import { limitOf, marginOf } from "./criterion.js";
import type { Selection } from "./select.js";

const MAX_ROUNDS = 4;

/** The model without each of its terms, and with a lag more or a lag or zero fewer. */
function neighbours(context: Context, model: Model): { label: string; model: Model }[] {
  const free = context.limits && !model.terms.some(({ sharesPoles }) => sharesPoles);
  const shapes = (free ? actingInputs(model) : []).flatMap((input) => {
    const channel = model.channels[input];
    return scannedShapes(context, input)
      .filter(
        (shape) => shape.zeros === 0 && Math.abs(parameterCount(shape) - parameterCount(channel.shape)) === 1,
      )
      .flatMap((shape) => seedsFrom(channel, shape, 1).slice(0, 1))
      .map((seed) => ({
        label: shapeLabel(seed.shape) + ofInput(context.dataset, input),
        model: withChannel(model, input, seed),
      }));
  });
  return [...shapes, ...withoutEach(model)];
}

export function reviseUnderRounding(selection: Selection): void {
  const { context } = selection;
  const { dataset } = context;
  for (let round = 0; round < MAX_ROUNDS && isWithinRounding(dataset, selection.current); round++) {
    const { fit } = selection.current;
    const own = fitRounded(context, fit)?.deviance ?? Infinity;
    const [best] = neighbours(context, fit)
      .flatMap(({ label, model }) => {
        const rival = fitRounded(context, model);
        if (!rival) return [];
        const limit = limitOf(dataset, { ...fit, wander: undefined }, rival.candidate.fit);
        return [{ label, fit: rival.candidate.fit, statistic: own - rival.deviance, limit }];
      })
      .sort((a, b) => marginOf(b) - marginOf(a));
    if (!best || marginOf(best) <= 0) return;
    const candidate = new Candidate(descend(context, dataset.base, best.fit));
    selection.impose(candidate, best.label, "the best by the likelihood of the sensor's steps", best);
  }
}
