/**
 * A slow random disturbance. It adds no column: it changes how the errors are weighed, from the whole record
 * alike towards the time just after each move, where the delay and the lags show. A model's own slow misfit
 * is weighed down in the same way, which keeps it right near the phase crossover.
 */
import { dot } from "@deadtime/linalg";
import { hasRunaway } from "../kernel/model.js";
import { burg } from "../noise/arma.js";
import { followsNoise } from "../noise/feedback.js";
import { devianceOf, fitWander, WANDER_PRECISION } from "../noise/fit-wander.js";
import { innovationsOf, type Wander } from "../noise/whitener.js";
import { isWhite } from "../noise/whiteness.js";
import { type Dataset, isBusy, parameterPrice } from "../record/dataset.js";
import { usedRows, usedSignal } from "../record/track.js";
import { Candidate } from "../search/candidate.js";
import { descend } from "../search/descend.js";
import { THRESHOLDS } from "../thresholds.js";
import type { Context } from "./kind.js";

const MAX_ROUNDS = 5;

/** A wander has two parameters. */
export function wanderPrice(dataset: Dataset): number {
  return 2 * parameterPrice(dataset);
}

/** Whether an input follows a model's errors, so that the wander must leave them white. */
export function isClosedLoop(dataset: Dataset, { errors }: Candidate): boolean {
  return dataset.inputNames.some(
    (_, input) => isBusy(dataset, input) && followsNoise(usedSignal(dataset.base, input), errors, 0),
  );
}

/** Fits the wander, or none if it does not pay, and the model in turn, until they agree. */
export function reweigh(context: Context, start: Candidate): Candidate {
  const { base } = context.dataset;
  const price = wanderPrice(context.dataset);
  const enough = Math.max(1, 10 * WANDER_PRECISION * start.errors.length);
  let current = start;
  for (let round = 0; round < MAX_ROUNDS && current.deviance < Infinity; round++) {
    const { fit, residuals } = current;
    const plain = usedRows(base, residuals);
    const needless =
      dot(plain, plain) <= THRESHOLDS.varianceFloor * plain.length ||
      (fit.wander ? isWhite(plain) : current.white);
    const best = needless ? undefined : likeliestWander(context, current);
    const pays = best && devianceOf(innovationsOf(base, residuals, undefined)) - best.deviance > price;
    if (pays ? fit.wander && current.deviance - best.deviance < enough : !fit.wander) break;
    current = new Candidate(descend(context, base, { ...fit, wander: pays ? best.wander : undefined }));
  }
  return current;
}

function likeliestWander(
  { dataset: { base }, closedLoop }: Context,
  { fit, residuals }: Candidate,
): { wander: Wander; deviance: number } {
  const orders = closedLoop || hasRunaway(fit) ? [false, true] : [false];
  const [best] = orders
    .map((twice) => fitWander(base, residuals, twice === !!fit.wander?.twice ? fit.wander : undefined, twice))
    .sort((a, b) => a.deviance - b.deviance);
  if (!closedLoop) return best;
  const wander = { ...best.wander, lags: burg(innovationsOf(base, residuals, best.wander).values).phi };
  return { wander, deviance: devianceOf(innovationsOf(base, residuals, wander)) };
}
