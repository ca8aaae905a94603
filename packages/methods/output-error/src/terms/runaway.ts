/**
 * Plants that run away without control: one unstable pole with up to two stable ones, and the double
 * integrator. A loop can hold such a plant only if its delay is short beside its growth, so a small grid
 * of both takes the place of the scan. They are fitted to the rows themselves, where a loop's action shows.
 */
import { multiplyPolynomials } from "@deadtime/linalg";
import {
  type Dynamics,
  runsAway,
  sameShape,
  type Shape,
  shapeOf,
  timeScaleOf,
  unstableShape,
} from "../kernel/channel.js";
import { type Fit, hasRunaway, type Model, startsFree } from "../kernel/model.js";
import { observerOf } from "../kernel/predictor.js";
import { type Dataset, isBusy } from "../record/dataset.js";
import { type Level, windowOf } from "../record/track.js";
import { byCost, descend, withChannel } from "../search/descend.js";
import { seedsFrom } from "../search/relatives.js";
import { isOpen, shapeLabel } from "./dynamics.js";
import { earlierInputTerm } from "./earlier-input.js";
import {
  type Context,
  type Kind,
  ofInput,
  type Proposal,
  withoutTerms,
  withOwnPoles,
  withTerm,
} from "./kind.js";

const DOUBLE_INTEGRATOR = shapeOf("tf", 2, 0, 2);
const FIRST: Shape[] = [unstableShape(1, 0), unstableShape(2, 0), DOUBLE_INTEGRATOR];

/** The grid is tried on this many rows at most. */
const GRID_ROWS = 1024;

function grid({ dataset }: Context, shape: Shape): Dynamics[] {
  const seeds: Dynamics[] = [];
  for (let time = 2; time < dataset.duration / 4; time *= 2.5) {
    const p = 1 / time;
    if (!shape.unstable) seeds.push({ shape, a: [0, 0], b: [], delay: time / 4 });
    // The stable pole mirrors the unstable one in a pendulum or a magnet.
    const a = multiplyPolynomials([-p, 1], shape.poles === 2 ? [p, 1] : [1]).slice(0, -1);
    for (const share of shape.unstable ? [0.05, 0.3] : [])
      seeds.push({ shape, a, b: [], delay: share * time });
  }
  return seeds;
}

/** The rows up to some way after an input's first move. */
function openingOf({ base, activity }: Dataset, input: number, rows: number): Level {
  return base.map((track) => {
    const end = (activity[track.record][input].moves[0]?.row ?? 0) + rows;
    return end < track.rows ? windowOf(track, 0, end) : track;
  });
}

function isNearlyDouble({ duration }: Dataset, channel: Dynamics): boolean {
  return channel.shape.integrators === 1 && timeScaleOf(channel) > duration;
}

function minima(context: Context, model: Model, input: number, shape: Shape): Fit[] {
  const { base } = context.dataset;
  const head = openingOf(context.dataset, input, GRID_ROWS);
  const present = model.channels[input];
  const sameRunaway = runsAway(present.shape) && present.shape.unstable === shape.unstable;
  // An integrator with a lag longer than the record is nearly a double integrator already.
  const nearly = shape === DOUBLE_INTEGRATOR && isNearlyDouble(context.dataset, present);
  const related = nearly
    ? [{ ...present, shape, a: [0, 0], b: [] }]
    : sameRunaway
      ? seedsFrom(present, shape, 1).slice(0, 1)
      : [];
  const fresh = FIRST.some((each) => sameShape(each, shape)) ? grid(context, shape) : [];
  const start = withoutTerms(
    model,
    (term) => !term.start && !(term.actuator && (term.required || sameRunaway)),
  );
  const bare =
    shape.integrators > 1 && model.wander
      ? { ...start, wander: observerOf([{ ...present, shape, delay: 0 }]) }
      : start;
  const starts = fresh
    .map((seed) => descend(context, head, withChannel(bare, input, seed), 0))
    .sort(byCost)
    .slice(0, 2)
    .map((fit) => descend(context, head, fit, 15))
    .sort(byCost);
  // The present disturbances and actuator were fitted to another kind of model's misfit, so a new kind starts without them.
  const beside = sameRunaway || nearly ? model : bare;
  // The plant and its noise can settle on each other's errors, so the present shape starts again with no wander.
  const wander = sameShape(shape, present.shape) ? undefined : beside.wander;
  const from = (seed: Dynamics): Fit =>
    descend(context, base, withChannel({ ...beside, wander }, input, seed));
  return [...related, ...starts.slice(0, 1).map(({ channels }) => channels[input])]
    .map(from)
    .sort(byCost)
    .slice(0, 1);
}

function proposals(
  context: Context,
  fit: Model,
  shapesFor: (channel: Dynamics, input: number) => Shape[],
): Proposal[] {
  const { dataset, freedom } = context;
  return fit.channels.flatMap((channel, input) => {
    // A double integrator sums the least error in its input's level at rest, so that is fitted along with it.
    const free =
      freedom.start === "auto" && !freedom.levelKnown && !startsFree(fit) && isBusy(dataset, input);
    const model = withOwnPoles(fit);
    const level = { ...earlierInputTerm(dataset, input, 0, false), count: () => 0 };
    return (isOpen(context, input) ? shapesFor(channel, input) : []).map((shape) => ({
      label: shapeLabel(shape) + ofInput(dataset, input),
      input,
      minima: () =>
        minima(context, free && shape.integrators > 1 ? withTerm(model, level) : model, input, shape),
    }));
  });
}

/** A shape that runs away once more, and those one stable pole, or one zero, away from it. */
export const runawayOrders: Kind = {
  dependsOn: ({ channels }) => channels.map(({ shape }) => shapeLabel(shape)).join(),
  propose: (context, { fit }) =>
    proposals(context, fit, ({ shape }) => {
      const { poles, zeros } = shape;
      const others = [
        ...(poles < 3 ? [{ ...shape, poles: poles + 1 }] : []),
        ...(poles > 1 ? [{ ...shape, zeros: 1 - zeros }] : []),
      ];
      return runsAway(shape) ? [shape, ...others] : [];
    }),
};

export const runaway: Kind = {
  // A plant that sat still in open loop is stable, but it may sum its input twice.
  propose: (context, { fit }) =>
    proposals(context, fit, (channel, input) => {
      if (runsAway(channel.shape)) return [];
      if (context.loops?.[input].closed) return FIRST;
      return context.sums || isNearlyDouble(context.dataset, channel) ? [DOUBLE_INTEGRATOR] : [];
    }),
  describe: ({ fit }, { name }) =>
    hasRunaway(fit)
      ? [
          `"${name}" runs away without control. Its fit and plots are those of a stable predictor, which sees the earlier measurements.`,
        ]
      : [],
};
