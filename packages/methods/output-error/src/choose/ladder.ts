import { fitOf } from "../data/dataset.js";
import { namesFor } from "../kernel/forms.js";
import {
  type Dynamics,
  type Fit,
  isFree,
  NO_EFFECT,
  parameterCount,
  sameShape,
  type Shape,
  shapeOf,
  SHAPES,
  sizeOf,
  timeScaleOf,
} from "../kernel/model.js";
import { textureOf } from "../noise/texture.js";
import { descend, lastLevel, onLevel, refine, replaced } from "../search/descend.js";
import { type ChannelSearch, coarseMinima, finalMinima } from "../search/minima.js";
import { doubtsOf, isWeak } from "./doubts.js";
import { race } from "./race.js";
import { type Judge, judgeOf, LEAST_PENALTY } from "./criterion.js";

/** One shape's minima on the last level, best first. */
export type Rung = Fit[];

/** The shapes that one channel was tried with, the chosen one first. */
export interface Ladder {
  rungs: Rung[];
  judge: Judge;
}

export interface LadderOptions {
  /** Channels from earlier fits, to start from. */
  known: Dynamics[];
  /** Whether more than two poles may be tried. */
  higher: boolean;
  /** Whether correlated residuals make the choice more cautious. */
  cautious: boolean;
}

const BASIC: Shape[] = [SHAPES.fopdt, SHAPES.ipdt, SHAPES.sopdt, SHAPES.foipdt, SHAPES["sopdt-zero"]];
const MAX_POLES = 5;

/**
 * More poles always mop up some of a real plant's misfit. Unless they leave white noise, they must cut the
 * squared error by this factor, and are not taken at all past this fit.
 */
const DECISIVE = 3;
const GOOD_FIT = 98.5;

/** The basic shapes that have every parameter the user bounded. A bound on the gain means a static gain. */
export function basicShapes(names: string[]): Shape[] {
  return BASIC.filter((shape) => namesFor(shape, names) && !(shape.integrator && names.includes("gain")));
}

/** The minima of a named shape. Past two poles it is reached a pole at a time. */
export function climbTo(task: ChannelSearch, shape: Shape, known: Dynamics[]): Rung {
  const own = known.filter((channel) => sameShape(channel.shape, shape));
  if (shape.poles <= 2 && shape.zeros <= 1) return finalMinima(task, coarseMinima(task, shape, own));
  const limits = task.search.limits.map((each, j) => (j === task.input ? { ...each, named: {} } : each));
  const unbounded = { ...task, search: { ...task.search, limits } };
  let parents: Dynamics[] = [];
  for (let poles = 2; poles <= Math.max(2, shape.poles - 1); poles++) {
    const before = parents;
    parents = [...new Set([0, Math.min(shape.zeros, poles - 1)])].flatMap((zeros) =>
      coarseMinima(unbounded, shapeOf("tf", poles, zeros, shape.integrator), before)
        .slice(0, 2)
        .map((fit) => fit.channels[task.input]),
    );
  }
  return finalMinima(task, coarseMinima(task, shape, [...own, ...parents]));
}

/** Tries the shapes from the simplest up, and ranks them. */
export function climb(task: ChannelSearch, { known, higher, cautious }: LadderOptions): Ladder {
  const { search, input, channels } = task;
  const names = Object.keys(search.limits[input].named);
  const others = channels.reduce((sum, { shape }, j) => sum + (j === input ? 0 : parameterCount(shape)), 0);
  const affordable = (shape: Shape): boolean =>
    3 * (others + parameterCount(shape)) <= search.dataset.samples;
  const shapes = basicShapes(names).filter((shape, i) => i === 0 || affordable(shape));

  const coarse: Fit[][] = [];
  for (const shape of shapes) {
    const simpler = coarse
      .map(([fit]) => fit.channels[input])
      .filter((old) => parameterCount(old.shape) + 1 === parameterCount(shape));
    coarse.push(
      coarseMinima(task, shape, [...known.filter((old) => sameShape(old.shape, shape)), ...simpler]),
    );
  }
  const rungs = race(task, coarse);
  if (names.length === 0)
    rungs.push([descend(search, lastLevel(search), replaced(channels, input, NO_EFFECT))]);

  // Whitened errors magnify a real plant's fine detail, so they only keep a high order that plain ones found.
  const high = search.noise && known.slice(0, 2).find(({ shape }) => shape.structure === "tf");
  if (high) rungs.push(finalMinima(task, coarseMinima(task, high.shape, [high])));

  let ladder = rank(task, rungs, cautious);
  for (let tried = 0; higher && !search.noise && names.length === 0;) {
    const { shape } = ladder.rungs[0][0].channels[input];
    if (shape.poles <= tried || shape.poles >= MAX_POLES || (shape.poles < 2 && !shape.integrator)) break;
    tried = shape.poles;
    const richer = richerRungs(task, ladder, richerShapes(shape).filter(affordable), known);
    if (richer.length > 0) ladder = rank(task, [...ladder.rungs, ...richer], cautious);
  }
  return ladder;
}

/** The shapes one pole up. The first holds most of the others, and is the test of whether to go on. */
function richerShapes({ poles, zeros, integrator }: Shape): Shape[] {
  const degrees = [...new Set([Math.max(1, zeros), 0, 1, Math.min(poles, zeros + 1)])];
  const shapes = degrees.map((count) => shapeOf("tf", poles + 1, count, integrator));
  if (!integrator) return shapes;
  return poles === 1 ? shapes.slice(0, 1) : zeros === 0 ? [...shapes, shapeOf("tf", poles, 1, true)] : shapes;
}

function richerRungs(
  task: ChannelSearch,
  { rungs, judge }: Ladder,
  shapes: Shape[],
  known: Dynamics[],
): Rung[] {
  const { search, input } = task;
  const { dataset } = search;
  const [[chosen]] = rungs;
  const { poles } = chosen.channels[input].shape;
  const parents = rungs.map(([fit]) => fit.channels[input]).filter(({ shape }) => shape.poles === poles);
  const white = textureOf(chosen).white;
  if (
    !white &&
    isWeak(
      search,
      rungs.map(([fit]) => fit),
      input,
    )
  )
    return [];
  const worthwhile = (0.7 * LEAST_PENALTY * judge.inflation * chosen.cost) / dataset.samples;
  const found: Rung[] = [];
  for (const shape of shapes) {
    const own = known.filter((old) => sameShape(old.shape, shape));
    const starts = found.length === 0 && white ? [chosen.channels[input]] : parents;
    let [fit] = coarseMinima(task, shape, [...own, ...starts]);
    const gains = (): boolean =>
      onLevel(search, chosen, fit.level).cost - fit.cost > worthwhile * (sizeOf(fit) - sizeOf(chosen));
    while (fit && fit.level !== lastLevel(search) && (gains() || (!white && fit.level === search.levels[0])))
      fit = refine(search, fit);
    const arrived = fit?.level === lastLevel(search);
    if (
      white &&
      shape === shapes[0] &&
      !(arrived && judge.misfit(chosen) - judge.misfit(fit) > 0.7 * LEAST_PENALTY)
    )
      break;
    if (!arrived) continue;
    const decisive = fitOf(dataset, chosen.cost) < GOOD_FIT && fit.cost < chosen.cost / DECISIVE;
    const reach = 2 * timeScaleOf(chosen.channels[input]) + chosen.channels[input].delay;
    const quick = timeScaleOf(fit.channels[input]) < reach;
    const explains = textureOf(fit).white;
    if (quick ? white || decisive || explains : explains && !isFree(fit.baseline) && (white || decisive))
      found.push([fit]);
  }
  return found;
}

function rank({ search, input }: ChannelSearch, rungs: Rung[], cautious: boolean): Ladder {
  const fits = rungs.map(([fit]) => fit);
  const judge = judgeOf(search, fits, cautious);
  const doubts = doubtsOf(search, fits, input, judge);
  return {
    rungs: [...rungs].sort(([a], [b]) => doubts(a) - doubts(b) || judge.score(a) - judge.score(b)),
    judge,
  };
}
