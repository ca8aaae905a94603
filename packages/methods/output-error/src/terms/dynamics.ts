/** Each channel's shape: the basic ones by a scan of every delay, and higher orders a pole at a time. */
import {
  type Dynamics,
  NO_EFFECT,
  parameterCount,
  runsAway,
  sameShape,
  type Shape,
  shapeOf,
  SHAPES,
} from "../kernel/channel.js";
import { namesFor } from "../kernel/forms.js";
import { type Fit, hasRunaway, type Model, sizeOf } from "../kernel/model.js";
import { rowsOf } from "../record/track.js";
import { byCost, descend, withChannel } from "../search/descend.js";
import { type ChannelSearch, coarseMinima, minimaOfAnyOrder } from "../search/minima.js";
import { Seeder, type SeedOptions } from "../search/seeds.js";
import { THRESHOLDS } from "../thresholds.js";
import {
  type Context,
  type Kind,
  ofInput,
  type Proposal,
  sharesPoles,
  withoutTerms,
  withOwnPoles,
} from "./kind.js";

const BASIC: Shape[] = [SHAPES.fopdt, SHAPES.ipdt, SHAPES.sopdt, SHAPES.foipdt, SHAPES["sopdt-zero"]];

/** The basic shapes that have every parameter the user bounded. A bound on the gain means a static gain. */
export function basicShapes(names: string[]): Shape[] {
  return BASIC.filter((shape) => namesFor(shape, names) && !(shape.integrators && names.includes("gain")));
}

export function shapeLabel(shape: Shape): string {
  return shape.structure === "tf" ? ordersOf(shape) : shape.poles === 0 ? "no effect" : shape.structure;
}

export function ordersOf({ poles, zeros, integrators, unstable }: Shape): string {
  const kind = unstable ? " (one unstable)" : ["", " (one integrating)", " (two integrating)"][integrators];
  return `${poles} pole${poles === 1 ? "" : "s"}${kind} and ${zeros} zero${zeros === 1 ? "" : "s"}`;
}

function boundedNames({ limits }: Context, input: number): string[] {
  return Object.keys(limits?.[input].named ?? {});
}

/** The shapes that a channel is scanned with, the simplest first. */
export function scannedShapes(context: Context, input: number): Shape[] {
  const { named, withoutZeros } = context.freedom;
  if (named) return [named[input]];
  return basicShapes(boundedNames(context, input)).filter(
    ({ zeros }, i) => i === 0 || !(withoutZeros && zeros),
  );
}

/** One channel with each of some shapes, beside the rest of the model. `known` channels add starts. */
export function proposeShapes(
  context: Context,
  current: Model,
  input: number,
  known: Dynamics[],
  shapes: Shape[],
): Proposal[] {
  const { dataset, freedom, levels } = context;
  const model = withOwnPoles(current);
  const present = model.channels[input];
  const seeder = new Seeder(context, input, model, { withZeros: shapes.some(({ zeros }) => zeros > 0) });
  const task: ChannelSearch = { search: context, input, model, seeder };
  const found = [present, ...known];
  const minimaOf = (shape: Shape): Fit[] => {
    if (freedom.named) return minimaOfAnyOrder(task, shape, found);
    if (shape.poles === 0)
      return [
        descend(
          context,
          levels[0],
          withoutTerms(
            withChannel(model, input, NO_EFFECT),
            (term) => term.input === input && !term.required,
          ),
        ),
      ];
    const starts = found.filter(
      (old) => sameShape(old.shape, shape) || parameterCount(old.shape) + 1 === parameterCount(shape),
    );
    const minima = coarseMinima(task, shape, starts);
    if (!sameShape(shape, present.shape)) found.push(minima[0].channels[input]);
    return minima;
  };
  // Three rows to a parameter, but the simplest shape is always tried.
  const room = Math.max(
    dataset.samples / 3 - sizeOf(model) + parameterCount(present.shape),
    parameterCount(scannedShapes(context, input)[0]),
  );
  return shapes
    .filter((shape) => parameterCount(shape) <= room)
    .map((shape) => ({
      label: shapeLabel(shape) + ofInput(dataset, input),
      input,
      minima: () => minimaOf(shape),
    }));
}

/**
 * The minima of a model that has gained a term which the present fit may have been misled without: from that
 * fit, and from a fresh scan of one channel with the two commonest shapes. `beside` is the model to scan beside.
 */
export function rescan(
  context: Context,
  model: Model,
  input: number,
  beside: Model,
  options: Omit<SeedOptions, "withZeros">,
): Fit[] {
  const present = model.channels[input];
  const seeder = new Seeder(context, input, beside, { ...options, withZeros: false });
  const task: ChannelSearch = { search: context, input, model, seeder };
  const plain = scannedShapes(context, input).filter(
    ({ zeros, integrators }) => zeros === 0 && integrators === 0,
  );
  const shapes = [present.shape, ...plain.filter((shape) => !sameShape(shape, present.shape))].filter(
    ({ poles }) => poles > 0,
  );
  const sharing = sharesPoles(model);
  const minima = (sharing || runsAway(present.shape) ? [present.shape] : shapes).map((shape) =>
    coarseMinima(task, shape, [present]),
  );
  const score = ([fit]: Fit[]): number =>
    rowsOf(fit.level) * Math.log(fit.cost) + THRESHOLDS.parameterPrice * sizeOf(fit);
  return minima.reduce((a, b) => (score(b) < score(a) ? b : a));
}

/** The shapes of a model's channels, but for one. */
function shapesIn({ channels }: Model, except?: number): string {
  return channels.map(({ shape }, j) => j !== except && shapeLabel(shape)).join();
}

/** Every basic shape for one channel, and among several inputs no effect at all. */
export function basicDynamics(input: number, known: Dynamics[]): Kind {
  return {
    dependsOn: (model) => shapesIn(model, input),
    propose(context, { fit }) {
      return hasRunaway(fit) ? [] : proposeShapes(context, fit, input, known, scannedShapes(context, input));
    },
  };
}

/** Whether the user has left a channel's order open. */
export function isOpen(context: Context, input: number): boolean {
  return context.limits !== undefined && !context.freedom.named && boundedNames(context, input).length === 0;
}

function shapeWith({ integrators }: Shape, poles: number, zeros: number): Shape {
  const shape = shapeOf("tf", poles, zeros, integrators);
  return BASIC.find((basic) => sameShape(basic, shape)) ?? shape;
}

/**
 * A pole or a zero more or fewer. The model that leaves only noise may be two steps away, with nothing to gain
 * on the way, so the best of the larger ones grows once more.
 */
export function otherOrders(input: number): Kind {
  return {
    dependsOn: (model) => shapeLabel(model.channels[input].shape),
    propose(context, { fit, complete }) {
      const { dataset, freedom } = context;
      const present = fit.channels[input];
      const { poles } = present.shape;
      if (!isOpen(context, input) || poles === 0 || hasRunaway(fit)) return [];
      const none = fit.channels.length > 1 ? proposeShapes(context, fit, input, [], [SHAPES.none]) : [];
      if (complete && poles < 2) return none;
      const model = withOwnPoles(fit);
      const room = 3 * (sizeOf(model) + 4) < dataset.samples;
      // Each step adds a number of poles and a number of zeros.
      const stepped = (from: Dynamics, ...steps: number[][]): Fit[][] =>
        steps
          .map(([more, moreZeros]) =>
            shapeWith(from.shape, from.shape.poles + more, from.shape.zeros + moreZeros),
          )
          .filter(
            (shape) =>
              room && shape.zeros >= 0 && shape.zeros < shape.poles && shape.poles <= freedom.maxPoles,
          )
          .map((shape) => coarseMinima({ search: context, input, model }, shape, [from]))
          .filter((minima) => minima.length > 0);
      // Where only white noise is left, the pole with a zero stands for the others: it holds them.
      const larger = complete ? stepped(present, [1, 1]) : stepped(present, [1, 1], [1, 0]);
      if (!complete || poles > 2 || present.shape.integrators > 0) larger.push(...stepped(present, [0, 1]));
      const [best] = larger.map(([first]) => first).sort(byCost);
      const further = complete || !best ? [] : stepped(best.channels[input], [1, 1], [1, 0]);
      const smaller = poles > 2 ? stepped(present, [0, -1], [-1, 0]) : [];
      const proposals = [...larger, ...further, ...smaller].map((minima) => ({
        label: shapeLabel(minima[0].channels[input].shape) + ofInput(dataset, input),
        input,
        minima: () => minima,
      }));
      return [...proposals, ...none];
    },
  };
}
