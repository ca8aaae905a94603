import type { Fit } from "../kernel/model.js";
import { usedResidual } from "../kernel/render.js";
import { fitNoise, type FittedNoise } from "../noise/arma.js";
import { descend, evaluate, type Search } from "../search/descend.js";
import { type Choice, chooseStructure, modelsOf, type Named } from "./structure.js";

/** A prediction-error estimate: one whose errors were whitened by its own noise model. */
export interface Whitened extends Choice {
  noise: FittedNoise;
  /** Its channels with the baseline that suits the free run best. */
  freeRun: Fit;
}

const MAX_ROUNDS = 8;

/** Fits the noise and the plant in turn, keeping the structure. */
export function whitenLocally(choice: Choice, first: FittedNoise): Whitened {
  const { levels, dataset } = choice.search;
  let noise = first;
  let { fit } = choice;
  for (let round = 1; ; round++) {
    const models = levels.map((level, i) =>
      level === dataset.base ? noise : (choice.search.noise?.[i] ?? noise),
    );
    const search: Search = { ...choice.search, noise: models };
    fit = descend(search, dataset.base, fit.channels);
    const next = fitNoise(usedResidual(fit));
    if (round === MAX_ROUNDS || next.criterion > noise.criterion - 0.5) {
      const freeRun = evaluate({ ...search, noise: undefined }, dataset.base, fit.channels);
      return { ladders: choice.ladders, search, fit, noise, freeRun };
    }
    noise = next;
  }
}

/** Searches the delays and structures afresh under the noise that {@link whitenLocally} found. */
export function whitenGlobally(plain: Choice, local: Whitened, named: Named): Whitened {
  const { levels, dataset } = plain.search;
  const noise = levels.map((level) =>
    level === dataset.base ? local.noise : fitNoise(usedResidual(local.fit, level)),
  );
  const choice = chooseStructure({ ...plain.search, noise }, named, [local.fit.channels, ...modelsOf(plain)]);
  return whitenLocally(choice, fitNoise(usedResidual(choice.fit)));
}
