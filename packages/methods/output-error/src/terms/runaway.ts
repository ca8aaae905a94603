/**
 * Plants that run away without control: one unstable pole with up to two stable ones, and the double
 * integrator. A loop can hold such a plant only if its delay is short beside its growth, so a small grid
 * of both takes the place of the scan. They are fitted to the rows themselves, where a loop's action shows.
 */
import { multiplyPolynomials } from "@deadtime/linalg";
import { type Dynamics, type Fit, hasRunaway, type Model, runsAway, sameShape, type Shape, shapeOf, startsFree, timeScaleOf, unstableShape } from "../kernel/model.js";
import { observerOf } from "../kernel/predictor.js";
import { type Dataset, isBusy } from "../record/dataset.js";
import { type Level, windowOf } from "../record/track.js";
import { byCost, descend, withChannel } from "../search/descend.js";
import { seedsFrom } from "../search/relatives.js";
import { isOpen, shapeLabel } from "./dynamics.js";
import { earlierInputTerm } from "./earlier-input.js";
import { type Context, type Kind, ofInput, type Proposal, withoutTerms, withOwnPoles, withTerm } from "./kind.js";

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
  const fresh = FIRST.includes(shape) ? grid(context, shape) : [];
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
  const from = (seed: Dynamics): Fit =>
    descend(context, base, withChannel(sameRunaway || nearly ? model : bare, input, seed));
  return [...related, ...starts.slice(0, 1).map(({ channels }) => channels[input])]
    .map(from)
    .sort(byCost)
    .slice(0, 1);
}

/** The shapes one stable pole, or one zero, away from one that runs away. */
function neighbours({ poles, zeros, integrators, unstable }: Shape): Shape[] {
  const like = (count: number, degree: number): Shape =>
    unstable ? unstableShape(count, degree) : shapeOf("tf", count, degree, integrators);
  return [...(poles < 3 ? [like(poles + 1, zeros)] : []), ...(poles > 1 ? [like(poles, 1 - zeros)] : [])];
}

export const runaway: Kind = {
  dependsOn: ({ channels }) => channels.map(({ shape }) => runsAway(shape) && shapeLabel(shape)).join(),
  propose(context, { fit }): Proposal[] {
    const { dataset, freedom, loops, sums } = context;
    return fit.channels.flatMap((channel, input) => {
      if (!isOpen(context, input)) return [];
      // A plant that sat still in open loop is stable, but it may sum its input twice.
      const first = loops?.[input].closed
        ? FIRST
        : sums || isNearlyDouble(dataset, channel)
          ? [DOUBLE_INTEGRATOR]
          : [];
      const shapes = [...first, ...(runsAway(channel.shape) ? neighbours(channel.shape) : [])].filter(
        (shape, i, all) => all.findIndex((other) => sameShape(other, shape)) === i,
      );
      // A double integrator sums the least error in its input's level at rest, so that is fitted along with it.
      const free =
        freedom.start === "auto" && !freedom.levelKnown && !startsFree(fit) && isBusy(dataset, input);
      const model = withOwnPoles(fit);
      return shapes.map((shape) => ({
        label: shapeLabel(shape) + ofInput(dataset, input),
        input,
        minima: () =>
          minima(
            context,
            free && shape.integrators > 1
              ? withTerm(model, { ...earlierInputTerm(dataset, input, 0, false), count: () => 0 })
              : model,
            input,
            shape,
          ),
      }));
    });
  },
  describe: ({ fit }, { name }) =>
    hasRunaway(fit)
      ? [
          `"${name}" runs away without control. Its fit and plots are those of a stable predictor, which sees the earlier measurements.`,
        ]
      : [],
};
