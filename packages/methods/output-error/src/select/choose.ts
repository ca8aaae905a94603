import { advanceOf, type Dynamics, type Model, NO_EFFECT, shapeOf } from "../kernel/model.js";
import { movesOf } from "../record/dataset.js";
import { createPyramid } from "../record/pyramid.js";
import { stepOf } from "../record/track.js";
import { descend } from "../search/descend.js";
import { firstModel } from "../search/inputs.js";
import { dropping } from "../terms/dropping.js";
import { basicDynamics, proposeShapes, scannedShapes } from "../terms/dynamics.js";
import { KINDS } from "../terms/index.js";
import { initialStateTerm } from "../terms/initial-state.js";
import type { Context, Kind, Proposal, Stage } from "../terms/kind.js";
import { isClosedLoop } from "../terms/wander.js";
import { Selection } from "./select.js";

const MAX_SWEEPS = 3;

/** Under a wander the response shows in its first moments, so the scan needs this many blocks per move. */
const BLOCKS_PER_MOVE = 8;
const MOST_BLOCKS = 1024;

/** A model with no channels yet, and the terms that the user asked for. */
export function emptyModel({ dataset, freedom }: Context): Model {
  const inputs = dataset.inputNames.map((_, input) => input);
  const terms =
    freedom.start === "free"
      ? inputs.map((input) => ({ ...initialStateTerm(dataset, input), required: true }))
      : [];
  return { channels: inputs.map(() => NO_EFFECT), terms };
}

/**
 * Chooses each channel among the basic shapes, beside the terms and the wander of `model`, which stay. It starts from
 * `seeds`, which have the right shapes, and also tries the `related` channels, which need not.
 */
export function chooseShapes(
  context: Context,
  model: Model,
  seeds: Dynamics[] | undefined,
  related: Dynamics[] = [],
): Selection {
  const selection = new Selection(context, simplest(context, model, seeds, related));
  const kinds = model.channels.map((_, input) =>
    basicDynamics(
      input,
      [seeds?.[input], related[input]].filter((each) => each !== undefined),
      true,
    ),
  );
  for (let sweep = 0, changed = true; changed && sweep < (kinds.length > 1 ? MAX_SWEEPS : 1); sweep++)
    changed = kinds.map((kind) => selection.improve([[kind]], false)).includes(true);
  return selection;
}

function simplest(
  context: Context,
  model: Model,
  seeds: Dynamics[] | undefined,
  related: Dynamics[],
): Proposal {
  if (model.channels.length === 1)
    return proposeShapes(context, model, 0, [...(seeds ?? []), ...related], scannedShapes(context, 0))[0];
  const shapes = model.channels.map((_, input) => scannedShapes(context, input)[0]);
  const scannable = shapes.map((shape) =>
    shape.poles <= 2 ? shape : shapeOf("tf", 2, Math.min(1, shape.zeros), shape.integrators),
  );
  const unbounded = { ...context, limits: context.limits?.map((each) => ({ ...each, named: {} })) };
  const first = (): Model => {
    let fit = seeds ? { ...model, channels: seeds } : firstModel(unbounded, model, scannable);
    shapes.forEach((shape, input) => {
      if (!seeds && shape !== scannable[input])
        [fit] = proposeShapes(context, fit, input, [], [shape])[0].minima();
    });
    return fit;
  };
  return { label: "the simplest model", minima: () => [descend(context, context.levels[0], first())] };
}

/** Opens a selection to every kind of term, and runs it to its end. */
export function chooseTerms(selection: Selection): void {
  const { dataset, freedom } = selection.context;
  const inputs = dataset.inputNames.map((_, input) => input);
  const checkLoop = (): void => {
    const { context, current } = selection;
    // A response in the input's own row passes for feedback until it has been fitted.
    const seen = context.closedLoop && advanceOf(current.fit) === 0;
    selection.context = {
      ...context,
      closedLoop: seen || (!current.white && isClosedLoop(dataset, current)),
    };
  };
  checkLoop();
  if (selection.improve([kindsAt("plain")], false)) checkLoop();
  const { context } = selection;
  // A controller's output follows the loads, so under feedback an actuator can pass for them and leave white noise.
  if (freedom.wander && (context.closedLoop || !selection.current.white)) {
    const moves = Math.max(1, ...inputs.map((input) => movesOf(dataset, input)));
    const width = dataset.duration / stepOf(dataset.base) / Math.min(MOST_BLOCKS, moves * BLOCKS_PER_MOVE);
    selection.allowWander({
      ...context,
      ...(width < context.width && createPyramid(dataset, width)),
    });
    // The plain fit may have been far off, and every term is tested on the present model's residual.
    if (selection.current.fit.wander && context.limits)
      selection.improve([inputs.map((input) => basicDynamics(input, [], false))], false);
  }
  finishTerms(selection);
}

/** The main rounds, in which every term may come or go. */
export function finishTerms(selection: Selection): void {
  selection.improve([[...kindsAt("main"), dropping], kindsAt("late")], true);
}

function kindsAt(stage: Stage): Kind[] {
  return KINDS.filter(({ stages = ["main"] }) => stages.includes(stage));
}
