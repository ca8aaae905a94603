/** An actuator's few parameters are scanned on a grid, and then descend with the rest of the model. */
import type { Fit, Model, Slot } from "../kernel/model.js";
import { actuatorsOf } from "../kernel/position.js";
import { byCost, descend, gainsOn } from "../search/descend.js";
import { scanned, type Variant } from "./actuator-variant.js";
import { rescan } from "./dynamics.js";
import type { Context } from "./kind.js";

/** An actuator that leaves this share of the squared errors, or less, may have misled the fit without it. */
const MISLEADING = 0.85;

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

/** Scans a channel behind its actuator, which is held meanwhile, since its derivatives are most of a descent's work. */
function withFreshDynamics(context: Context, fit: Fit, input: number): Fit {
  const held = (slot: Slot): Slot => ({ ...slot, range: [slot.value, slot.value] });
  const terms = fit.terms.map((term) =>
    term.actuator ? { ...term, parameters: term.parameters.map(held) } : term,
  );
  const [{ channels }] = rescan(context, { ...fit, terms }, input, fit, {});
  return descend(context, fit.level, { ...fit, channels });
}

/** The best fit of one variant. `present` is the model without it, on the first level. */
export function bestFit(
  context: Context,
  present: Fit,
  input: number,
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
  const [local] = starts.map((slots) => descend(context, level, modelOf(slots), 8)).sort(byCost);
  // The linear fit may have spent its delay and lags on an actuator that explains this much, so it is scanned afresh.
  if (rough || !gainsOn(present, local) || local.cost > MISLEADING * present.cost) return local;
  const best = actuatorsOf(present, input).length > 0 ? local : withFreshDynamics(context, local, input);
  if (!near || !context.closedLoop) return best;
  // In a loop a valve slips many times, and only parameters very near its own follow every slip.
  const { channels, terms } = best;
  const values = terms[terms.length - 1].parameters.map(({ value }) => value);
  const finer = bestFit(context, best, input, near(values), (slots) => ({ ...modelOf(slots), channels }));
  return finer.cost < best.cost ? finer : best;
}
