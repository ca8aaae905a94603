/**
 * A coarse, quiet sensor hides the start of each response under its first step, and repeats one error for as long
 * as it rests. Least squares then takes a second lag for delay, or follows the errors with a term. So the chosen
 * model is compared with its neighbours once more, by the likelihood of the rounded readings.
 */
import { parameterCount } from "../kernel/channel.js";
import { actingInputs, type Model } from "../kernel/model.js";
import type { Dataset } from "../record/dataset.js";
import { Candidate } from "../search/candidate.js";
import { descend, withChannel } from "../search/descend.js";
import { seedsFrom } from "../search/relatives.js";
import { fitRounded, isWithinRounding, onLevel, type Rounded } from "../search/rounded.js";
import { withoutEach } from "../terms/dropping.js";
import { scannedShapes, shapeLabel } from "../terms/dynamics.js";
import { type Context, ofInput, sharesPoles } from "../terms/kind.js";
import { reweigh } from "../terms/wander.js";
import { extend, type Fitted } from "./extend.js";
import { priceOf } from "./score.js";
import type { Selection } from "./select.js";

const MAX_ROUNDS = 4;

/** The model without each of its terms, and with a lag more or a lag or zero fewer. */
function neighbours(context: Context, model: Model): { label: string; model: Model }[] {
  const free = context.limits && !sharesPoles(model);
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

/** A selection's model on the whole record, with its fit to the sensor's steps if it leaves little else. */
export interface Concluded extends Fitted {
  rounded: Candidate | undefined;
}

/** Block means are no readings, so this is done on every row. */
export function conclude(whole: Dataset, selection: Selection, shown: Candidate): Concluded {
  const extended = extend(whole, { context: selection.context, current: shown });
  const { context, current } = extended;
  const own = context.freedom.wander && isWithinRounding(whole, current) && fitRounded(context, current.fit);
  if (!own) return { ...extended, rounded: undefined };
  const price = ({ fit }: Rounded): number => priceOf(context, fit, 1);
  const score = (each: Rounded): number => each.deviance + price(each);
  let best = own;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const rivals = neighbours(context, best.fit).flatMap(({ label, model }) => {
      const rival = fitRounded(context, descend(context, context.levels[0], model));
      return rival && score(rival) < score(best) ? { ...rival, label } : [];
    });
    const [better] = rivals.sort((a, b) => score(a) - score(b));
    if (!better) break;
    const reason = "the best by the likelihood of the sensor's steps";
    selection.tell(better.label, best.deviance - better.deviance, price(better) - price(best), reason);
    best = better;
  }
  const working = onLevel({ ...context, allowance: undefined }, best.fit.level);
  const rounded = reweigh(working, new Candidate(best.fit));
  const refitted = (): Candidate => reweigh(context, new Candidate(descend(context, whole.base, best.fit)));
  return { context, current: best === own ? current : refitted(), rounded };
}
