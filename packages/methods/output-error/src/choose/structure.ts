import {
  type Dynamics,
  type Fit,
  NO_EFFECT,
  sameShape,
  type Shape,
  shapeOf,
  SHAPES,
} from "../kernel/model.js";
import { descend, lastLevel, type Search } from "../search/descend.js";
import { firstModel } from "../search/inputs.js";
import type { ChannelSearch } from "../search/minima.js";
import { Seeder } from "../search/seeds.js";
import { judgeOf } from "./criterion.js";
import { basicShapes, climb, climbTo, type Ladder, type Rung } from "./ladder.js";

/** The outcome of a search: the chosen model, and what it was chosen from. */
export interface Choice {
  search: Search;
  fit: Fit;
  /** Per input. */
  ladders: Ladder[];
}

/** Per input, the shape that the user named; undefined to choose them all. */
export type Named = Shape[] | undefined;

const MAX_SWEEPS = 4;

/**
 * Searches each channel in turn, all delays and shapes, beside the others as they stand. The first sweep of
 * several inputs is generous, since the others' misfit would hide what one channel needs; the rest prune.
 */
export function chooseStructure(search: Search, named: Named, earlier: Dynamics[][] = []): Choice {
  const count = search.limits.length;
  const ladders: Ladder[] = [];
  let fit = count > 1 ? startOf(search, named, earlier) : undefined;
  for (let sweep = 0, settled = false; sweep < MAX_SWEEPS && !settled; sweep++) {
    settled = count === 1 || sweep > 0;
    for (let input = 0; input < count; input++) {
      const before: Fit | undefined = fit;
      const channels = before?.channels ?? [NO_EFFECT];
      const task: ChannelSearch = {
        search,
        input,
        channels,
        seeder: new Seeder(search, input, before, !named || named[input].zeros > 0),
      };
      const known = [channels, ...earlier].map((model) => model[input]);
      const last = count === 1 || sweep > 0;
      ladders[input] = named
        ? single(search, climbTo(task, named[input], known))
        : climb(task, { known, cautious: last, higher: last && lastLevel(search) === search.dataset.base });
      [[fit]] = ladders[input].rungs;
      const same = before && sameShape(before.channels[input].shape, fit.channels[input].shape);
      if (before && !(same && fit.cost > 0.99 * before.cost)) settled = false;
    }
  }
  const chosen = fit as Fit;
  if (chosen.converged) return { search, ladders, fit: chosen };
  const polished = descend(search, chosen.level, chosen.channels, 100);
  polished.coarser = chosen.coarser;
  return { search, ladders, fit: polished };
}

function single(search: Search, rung: Rung): Ladder {
  return { rungs: [rung], judge: judgeOf(search, rung) };
}

function startOf(search: Search, named: Named, earlier: Dynamics[][]): Fit {
  if (earlier.length > 0) return descend(search, search.levels[0], earlier[0]);
  const shapes = search.limits.map((limits, input) => {
    const shape = named?.[input] ?? basicShapes(Object.keys(limits.named))[0] ?? SHAPES.fopdt;
    return shape.poles <= 2 ? shape : shapeOf("tf", 2, Math.min(1, shape.zeros), shape.integrator);
  });
  const limits = search.limits.map((each) => ({ ...each, named: {} }));
  return firstModel({ ...search, limits }, shapes);
}

/** The chosen model's channels, then, for one input, those of each model that it was chosen from. */
export function modelsOf({ fit, ladders }: Choice): Dynamics[][] {
  const others = ladders.length === 1 ? ladders[0].rungs.slice(1) : [];
  return [fit.channels, ...others.map(([each]) => each.channels)];
}
