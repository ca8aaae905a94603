import { DeadtimeError, type PreparedExperiment } from "@deadtime/core";
import { chooseStart, firstBaseline } from "./choose/start.js";
import { type Choice, chooseStructure, type Named } from "./choose/structure.js";
import { chooseWeighting, type Outcome } from "./choose/weighting.js";
import { createDataset, type Dataset, fitOf, horizonOf } from "./data/dataset.js";
import { type Mask, rescreenOutput, sameMask, screenOutput } from "./data/faults.js";
import { mendInputs } from "./data/input-faults.js";
import { createPyramid } from "./data/pyramid.js";
import { type Dynamics, parameterCount } from "./kernel/model.js";
import { residualsOf } from "./kernel/render.js";
import { type Bounds, limitsOf } from "./limits.js";
import { textureOf } from "./noise/texture.js";
import type { Settings } from "./options.js";

/** One output's problem, checked. */
export interface Task {
  records: PreparedExperiment[];
  output: number;
  settings: Settings;
  bounds: Bounds;
  named: Named;
  /** Channels to start from, in the given dataset's units. */
  seeds(dataset: Dataset): Dynamics[][];
  screen: boolean;
}

/** Below this fit the blocks may have hidden a quick response under a slow disturbance. */
const DOUBTFUL_FIT = 45;

/** White noise that stays within this many standard deviations has no spikes. */
const TAME = 5.2;
const MAX_SCREENINGS = 3;

/** The rows after an input's first move that the least model needs. */
const MIN_HORIZON = 4;

/** Estimates one output: screens it, then decides the structure, the start and the weighting in turn. */
export function estimate(given: Task): { outcome: Outcome; masks: Mask[]; mended: number } {
  const { output, named, screen } = given;
  let masks = given.records.map((record) =>
    screen ? screenOutput(record.outputs[output].values) : undefined,
  );
  const mends = given.records.map((record, i) =>
    screen ? mendInputs(record, masks[i]) : { record, mended: 0 },
  );
  const task = { ...given, records: mends.map(({ record }) => record) };
  let found = search(task, masks);
  // Large spikes spoil the fit that should reveal the smaller ones, so this may take a few rounds.
  for (let round = 0; screen && round < MAX_SCREENINGS; round++) {
    const {
      search: { dataset },
      fit,
    } = found.chosen;
    const { white, peak } = textureOf(fit);
    if (white && peak < TAME && (round > 0 || masks.every((mask) => !mask))) break;
    const residuals = residualsOf(fit);
    const revised = dataset.base.map((track, i) => rescreenOutput(track.output, residuals[i], masks[i]));
    if (revised.every((mask, i) => sameMask(mask, masks[i])) || (round > 0 && peak < TAME)) break;
    found = search(task, (masks = revised));
  }
  return {
    outcome: chooseWeighting(found.chosen, found.first, named),
    masks,
    mended: mends.reduce((sum, { mended }) => sum + mended, 0),
  };
}

/** The plain fit before and after its start is decided. */
interface Found {
  first: Choice;
  chosen: Choice;
}

function search(task: Task, masks: Mask[]): Found {
  const { records, output, settings, bounds, named } = task;
  const dataset = createDataset(records, output, masks, settings);
  checkEnough(task, dataset);
  const limits = limitsOf(dataset, bounds, named);
  const baseline = firstBaseline(settings.rule);
  const attempt = (maxWidth?: number): Found => {
    const pyramid = createPyramid(dataset, maxWidth);
    const first = chooseStructure({ ...pyramid, dataset, limits, baseline }, named, task.seeds(dataset));
    return { first, chosen: chooseStart(first, named, settings.rule) };
  };
  const found = attempt();
  const { cost } = found.chosen.fit;
  if (!Number.isFinite(cost)) {
    throw new DeadtimeError(
      "no-convergence",
      `No stable model of this structure could be fitted to "${records[0].outputs[output].name}".`,
      "Choose fewer poles, or loosen --fix and --bound.",
    );
  }
  const { width } = found.chosen.search;
  const moves = Math.max(...dataset.activity.flat().map((activity) => activity.moves));
  const blurred = width > 1 && 4 * moves * width > dataset.duration;
  if (!blurred || fitOf(dataset, cost) > DOUBTFUL_FIT) return found;
  const finer = attempt(dataset.duration / moves / 4);
  return finer.chosen.fit.cost < cost ? finer : found;
}

function checkEnough({ records, named }: Task, dataset: Dataset): void {
  const { inputs } = records[0];
  const needed = inputs.reduce(
    (sum, _, j) => sum + (named ? parameterCount(named[j]) : 3),
    2 * records.length + 1,
  );
  if (dataset.samples < needed) {
    throw new DeadtimeError(
      "too-few-rows",
      `The record has ${dataset.samples} usable rows, and this model needs ${needed}.`,
      "Record for longer, or choose a simpler model or fewer inputs.",
    );
  }
  inputs.forEach(({ name }, j) => {
    if (horizonOf(dataset, j) >= MIN_HORIZON) return;
    throw new DeadtimeError(
      "too-few-rows",
      `The input "${name}" first moves within the last ${MIN_HORIZON} rows, so no response was recorded.`,
      "Record on after the move, or widen --to. If it was also changed at the first row, give its earlier level with --initial-input.",
    );
  });
}
