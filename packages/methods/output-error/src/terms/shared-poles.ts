/** One denominator for all the inputs, as when a heater and the outdoor temperature warm the same mass. */
import { actingInputs, type Dynamics, type Fit, lagsOf, runsAway, type Shape, SHAPES, startsFree, type Term } from "../kernel/model.js";
import { stepOf } from "../record/track.js";
import { byCost, descend } from "../search/descend.js";
import { seedsFrom } from "../search/relatives.js";
import { shapeLabel } from "./dynamics.js";
import { initialStateTerm } from "./initial-state.js";
import { type Context, type Kind, type Proposal, termsOf, withoutTerms, withTerm } from "./kind.js";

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

/** One input's denominator is tried for all, as it is and with a lag more, and with a zero for it or for all. */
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
  const model = [SHARED, ...start].reduce(
    withTerm,
    withoutTerms(fit, ({ kind }) => kind === SHARED.kind),
  );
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
    const { limits, freedom } = context;
    if (
      !limits ||
      limits.length < 2 ||
      freedom.named ||
      limits.some(({ named }) => Object.keys(named).length > 0)
    )
      return [];
    // A plant that the weather drives is never at rest, and one input's own poles may have been following that.
    const starts =
      complete || freedom.start !== "auto" || startsFree(fit)
        ? [[]]
        : [[], [initialStateTerm(context.dataset, 0)]];
    const groups = new Map<string, (() => Fit[])[]>();
    for (const lead of actingInputs(fit)) {
      for (const shapes of shapeSets(fit, lead)) {
        for (const start of starts) {
          const label = [
            `shared poles (${shapes.map(shapeLabel).join(", ")})`,
            ...start.map(() => "a moving start"),
          ].join(" and ");
          groups.set(label, [...(groups.get(label) ?? []), () => minima(context, fit, lead, shapes, start)]);
        }
      }
    }
    return [...groups].map(([label, searches]) => ({
      label,
      minima: () =>
        searches
          .flatMap((search) => search())
          .sort(byCost)
          .slice(0, 1),
    }));
  },
  describe: ({ fit }, { name }) =>
    termsOf(fit, SHARED.kind).map(
      () => `The inputs reach "${name}" through the same lags, which were fitted once.`,
    ),
};
