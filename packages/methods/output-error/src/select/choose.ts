/** The steps of one selection, in the order that `select.ts` explains. */
import { type Dynamics, NO_EFFECT, settlesWithin, shapeOf } from "../kernel/channel.js";
import { advanceOf, type Model } from "../kernel/model.js";
import { horizonOf, isBusy, movesOf } from "../record/dataset.js";
import { createPyramid } from "../record/pyramid.js";
import { stepOf } from "../record/track.js";
import { Candidate } from "../search/candidate.js";
import { descend } from "../search/descend.js";
import { loopOf } from "../search/feedback.js";
import { firstModel } from "../search/inputs.js";
import { dropping } from "../terms/dropping.js";
import { basicDynamics, otherOrders, proposeShapes, scannedShapes } from "../terms/dynamics.js";
import { KINDS } from "../terms/index.js";
import { initialStateTerm } from "../terms/initial-state.js";
import type { Context, Proposal } from "../terms/kind.js";
import { prompt } from "../terms/prompt.js";
import { resonance } from "../terms/resonance.js";
import { runawayOrders } from "../terms/runaway.js";
import { sameRow } from "../terms/same-row.js";
import { reweigh } from "../terms/wander.js";
import { THRESHOLDS } from "../thresholds.js";
import { allowanceOf } from "./score.js";
import { type Finished, Selection } from "./select.js";
import { simplestLike } from "./simplify.js";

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
  const selection = new Selection(context, firstProposal(context, model, seeds, related));
  const known = (input: number): Dynamics[] => [seeds ?? [], related].flatMap((each) => each[input] ?? []);
  const shapes = model.channels.map((_, input) => basicDynamics(input, known(input)));
  selection.run(shapes, []);
  return selection;
}

function firstProposal(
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

/** Opens a selection of basic shapes to every account, and runs it to its end. Returns the model to show. */
export function chooseAccount(selection: Selection): Candidate {
  const { dataset, freedom, limits = [] } = selection.context;
  const [simplest] = selection.entries as Finished[];
  const shapes = [
    ...selection.asked.keys(),
    ...limits.map((_, input) => otherOrders(input)),
    prompt,
    resonance,
    runawayOrders,
  ];
  const { best: unshifted } = selection;
  selection.run([], [sameRow]);
  const first = selection.best;
  selection.rescore(withTraits(selection.context, first, unshifted));
  // A response in the input's own row passes for feedback until it has been fitted well.
  if (advanceOf(first.fit) > 0 && selection.context.closedLoop) {
    selection.run(shapes, []);
    const { best } = selection;
    if (best.percent > THRESHOLDS.excitedFit) selection.rescore(withTraits(selection.context, first, best));
  }
  const { context } = selection;

  selection.run(shapes, [...KINDS.filter(({ plain }) => plain || !freedom.wander), dropping]);
  const { ranked, uneventful = ranked[0] } = selection;
  // A controller's output follows the loads, so under feedback an actuator can pass for them and leave white noise.
  if (freedom.wander && (context.closedLoop || !selection.best.white || uneventful !== ranked[0])) {
    const moves = Math.max(1, ...dataset.inputNames.map((_, input) => movesOf(dataset, input)));
    const width = dataset.duration / stepOf(dataset.base) / Math.min(MOST_BLOCKS, moves * BLOCKS_PER_MOVE);
    const finer = width < context.width && createPyramid(dataset, width);
    selection.weigh({ ...context, ...finer, weighing: true }, [
      ...new Set([ranked[0], uneventful, simplest]),
    ]);
  }
  selection.run(shapes, [...KINDS, dropping]);
  const shown = simplestLike(selection);
  const { roughness = 1, ...precise } = selection.context;
  selection.context = precise;
  const settled = roughness > 1 && !shown.exact ? descend(precise, dataset.base, shown.fit) : undefined;
  const polished = settled ? new Candidate(settled, shown.noise) : shown;
  return polished.noise ? reweigh(precise, polished, true) : polished;
}

/** The context with what is decided once for the whole record: its loops from the best fit so far, and the rest from the first. */
function withTraits(context: Context, first: Candidate, best: Candidate): Context {
  const { dataset } = context;
  const loops = dataset.inputNames.map((_, input) => loopOf(dataset, best, input));
  const closedLoop = loops.some(({ closed, input }) => closed && isBusy(dataset, input));
  const weighted = reweigh({ ...context, closedLoop, allowance: undefined }, first);
  const sums = weighted.fit.channels.some(
    (channel, input) =>
      isBusy(dataset, input) &&
      (weighted.percent < THRESHOLDS.poorFit || !settlesWithin(channel, horizonOf(dataset, input))),
  );
  const allowance = allowanceOf(context, first, weighted);
  return { ...context, loops, closedLoop, sums, allowance, roughness: 1 + allowance.most };
}
