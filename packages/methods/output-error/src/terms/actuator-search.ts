/** An actuator's few parameters are scanned on a grid, and then descend with the rest of the model. */
import type { Fit, Model, Slot } from "../kernel/model.js";
import { byCost, descend, gainsOn } from "../search/descend.js";
import { scanned, type Variant } from "./actuator-variant.js";
import type { Context } from "./kind.js";

/** An actuator that leaves this share of the squared errors, or less, is worth a finer grid. */
const PROMISING = 0.85;

/** The best few of some sets of parameters, beside the rest of a model as it stands. */
function bestOf(
  context: Context,
  modelOf: (slots: Slot[]) => Model,
  grid: Slot[][],
  count: number,
): Slot[][] {
  return grid
    .map((slots) => ({ slots, cost: descend(context, context.levels[0], modelOf(slots), 0).cost }))
    .sort((a, b) => a.cost - b.cost)
    .slice(0, count)
    .map(({ slots }) => slots);
}

/** Five by five values of the first two parameters, `spacing` of their secant steps apart. */
function around([first, second, ...rest]: Slot[], spacing: number): Slot[][] {
  const near = (slot: Slot): Slot[] =>
    [-2, -1, 0, 1, 2].map((i) =>
      scanned(slot.value + i * spacing * (slot.secant ?? 0), slot.range, slot.secant),
    );
  return near(first).flatMap((a) => near(second).map((b) => [a, b, ...rest]));
}

/** The best fit of one variant. `present` is the model without it, on the first level. */
export function bestFit(
  context: Context,
  present: Fit,
  { grid, rough, near }: Variant,
  modelOf: (slots: Slot[]) => Model,
): Fit {
  const [level] = context.levels;
  let starts = bestOf(context, modelOf, grid, rough ? 8 : grid.length > 3 ? 2 : 1);
  for (const spacing of rough ? [1, 0.35, 0.12] : [])
    starts = bestOf(
      context,
      modelOf,
      starts.flatMap((slots) => around(slots, spacing)),
      spacing < 0.2 ? 2 : 5,
    );
  const [best] = starts.map((slots) => descend(context, level, modelOf(slots), 8)).sort(byCost);
  if (!near || !context.closedLoop || !gainsOn(present, best) || best.cost > PROMISING * present.cost)
    return best;
  // In a loop a valve slips many times, and only parameters very near its own follow every slip.
  const { channels, terms } = best;
  const values = terms[terms.length - 1].parameters.map(({ value }) => value);
  const finer = bestFit(context, best, near(values), (slots) => ({ ...modelOf(slots), channels }));
  return finer.cost < best.cost ? finer : best;
}
