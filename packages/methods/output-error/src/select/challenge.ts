/** The criterion, with care that a rival does not win by its noise model, or by the lack of one. */
import { extraOrderOf, type Fit, hasRunaway, settlesWithin } from "../kernel/model.js";
import { actuatorsOf } from "../kernel/position.js";
import { fitWander } from "../noise/fit-wander.js";
import type { Wander } from "../noise/whitener.js";
import { horizonOf, isBusy, parameterPrice } from "../record/dataset.js";
import { Candidate } from "../search/candidate.js";
import { descend } from "../search/descend.js";
import type { Context } from "../terms/kind.js";
import { compare, type Comparison, marginOf } from "./criterion.js";

/** How a rival stands against the present model. One that has a term which the user asked for always wins. */
export function challenge(context: Context, current: Candidate, rival: Candidate): Comparison {
  const { dataset } = context;
  const comparison = compare(dataset, current, rival, context.closedLoop);
  const asked = ({ fit }: Candidate): number => fit.terms.filter(({ required }) => required).length;
  if (asked(rival) > asked(current)) return { statistic: Math.max(0, comparison.statistic), limit: -1 };
  if (marginOf(comparison) < 0) return comparison;
  const under = (wander: Wander | undefined, { fit }: Candidate): Candidate =>
    new Candidate(descend(context, dataset.base, { ...fit, wander }));

  // A model that runs away has a freer noise model, so it must also beat a stable one that is given the same.
  if (hasRunaway(rival.fit) && !hasRunaway(current.fit)) {
    const second = compare(dataset, under(rival.fit.wander, current), rival);
    // A slow plant's first answer to a step is a parabola too, so saving a parameter is enough only under a busy input.
    const busy = current.fit.channels.some((_, input) => isBusy(dataset, input));
    const limit = Math.max(second.limit, (busy ? -1 : 1) * parameterPrice(dataset));
    return { statistic: Math.min(comparison.statistic, second.statistic), limit };
  }

  // A plant that does not settle sums a wandering load once more, and an actuator, a zero or a further pole can follow the slopes that this makes.
  if (!rival.fit.wander || rival.fit.wander.twice || !elaboratesUnsettled(context, current.fit, rival.fit))
    return comparison;
  const { wander, deviance } = fitWander(dataset.base, current.residuals, undefined, true);
  if (deviance > current.deviance) return comparison;
  const second = compare(dataset, under(wander, current), under(wander, rival));
  return { ...comparison, statistic: Math.min(comparison.statistic, second.statistic) };
}

function elaboratesUnsettled({ dataset }: Context, current: Fit, rival: Fit): boolean {
  return rival.channels.some((channel, input) => {
    const extras = (fit: Fit): number =>
      actuatorsOf(fit, input).length + extraOrderOf(fit.channels[input].shape);
    const settles = [channel, current.channels[input]].every((each) =>
      settlesWithin(each, horizonOf(dataset, input)),
    );
    return !settles && extras(rival) > extras(current);
  });
}
