/** One denominator for all the inputs, as when a heater and the outdoor temperature warm the same mass. */
import { type Dynamics, lagsOf, parameterCount, runsAway, type Shape, SHAPES } from "../kernel/channel.js";
import { actingInputs, type Fit, startsFree, type Term } from "../kernel/model.js";
import { stepOf } from "../record/track.js";
import { byCost, descend } from "../search/descend.js";
import { seedsFrom } from "../search/relatives.js";
import { isOpen, shapeLabel } from "./dynamics.js";
import { initialStateTerm } from "./initial-state.js";
import { type Context, type Kind, type Proposal, termsOf, withOwnPoles, withTerm } from "./kind.js";

const SHARED: Term = {
  kind: "shared-poles",
  label: "shared poles",
  parameters: [],
  sharesPoles: true,
  count: (channels) =>
    -channels
      .filter(({ shape }) => shape.poles > 0)
      .slice(1)
      .reduce((sum, { shape }) => sum + lagsOf(shape), 0),
};

/** The richest input's denominator is tried for all, as it is and with a lag more, and with a zero for it or for all. */
function shapeSets(fit: Fit, lead: number): Shape[][] {
  const { shape } = fit.channels[lead];
  const all = (each: Shape): Shape[] => fit.channels.map(() => each);
  if (runsAway(shape)) return [];
  if (shape.integrators > 0 || shape.poles > 2) return [all(shape)];
  const withZero = SHAPES["sopdt-zero"];
  const sets = [all(SHAPES.sopdt), all(SHAPES.sopdt).with(lead, withZero), all(withZero)];
  return shape.poles === 1 ? [all(shape), ...sets] : sets;
}

function minima(context: Context, fit: Fit, lead: number, shapes: Shape[], start: Term[]): Fit[] {
  const [level] = context.levels;
  const model = [SHARED, ...start].reduce(withTerm, withOwnPoles(fit));
  const from = ({ a, delay }: Dynamics, keepDelays: boolean): Fit => {
    const channels = shapes.map((shape, j) => ({
      shape,
      a,
      b: [],
      delay: j === lead || !keepDelays ? delay : fit.channels[j].delay,
    }));
    return descend(context, level, { ...model, channels });
  };
  const seeds = seedsFrom(fit.channels[lead], shapes[lead], stepOf(level));
  return seeds
    .flatMap((seed) => [from(seed, true), from(seed, false)])
    .sort(byCost)
    .slice(0, 1);
}

export const sharedPoles: Kind = {
  // A slow input such as the weather shows in the record as a whole, and a wander would take it for its own.
  plain: true,
  propose(context, { fit, complete }): Proposal[] {
    const { freedom } = context;
    if (fit.channels.length < 2 || !fit.channels.every((_, input) => isOpen(context, input))) return [];
    // A plant that the weather drives is never at rest, and one input's own poles may have been following that.
    const starts =
      complete || freedom.start !== "auto" || startsFree(fit)
        ? [[]]
        : [[], [initialStateTerm(context.dataset, 0)]];
    const lead = actingInputs(fit).reduce(
      (a, b) => (parameterCount(fit.channels[b].shape) > parameterCount(fit.channels[a].shape) ? b : a),
      0,
    );
    return (fit.channels[lead].shape.poles > 0 ? shapeSets(fit, lead) : []).flatMap((shapes) =>
      starts.map((start) => ({
        label: `shared poles (${shapes.map(shapeLabel).join(", ")})${start.length > 0 ? " and a moving start" : ""}`,
        minima: () => minima(context, fit, lead, shapes, start),
      })),
    );
  },
  describe: ({ fit }, { name }) =>
    termsOf(fit, SHARED.kind).map(
      () => `The inputs reach "${name}" through the same lags, which were fitted once.`,
    ),
};
