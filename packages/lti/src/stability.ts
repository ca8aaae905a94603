import { checkNumber, type TransferFunction } from "@deadtime/core";
import { checkModel, rationalize, staticGain } from "./model.js";
import { denominatorTurn, dominance } from "./phase.js";
import { originRoots, withoutOrigin } from "./polynomial.js";
import { stepResponse } from "./responses.js";
import { modulus, poles, rootsOf, side } from "./roots.js";

/** Whether every pole but those at the origin is left of the imaginary axis. */
export function isStableBesidesIntegrators(model: TransferFunction): boolean {
  const checked = checkModel(model);
  if (!checked.stateDelay) return rootsOf(withoutOrigin(checked.denominator)).every((root) => side(root) < 0);
  // By the argument principle, each pole on the right takes π from a turn of π/2 per order.
  const order = checked.denominator.length - 1 - originRoots(rationalize(checked).denominator);
  return Math.abs(denominatorTurn(checked)(dominance(checked)) - (order * Math.PI) / 2) < Math.PI / 2;
}

/** Whether every pole is left of the imaginary axis, a state delay's included. An integrator is not stable. */
export function isStable(model: TransferFunction): boolean {
  return originRoots(rationalize(model).denominator) === 0 && isStableBesidesIntegrators(model);
}

const POINTS = 2000;

/** When the step response enters a band about its final value for good; `Infinity` unless it is stable. */
export function settlingTime(
  model: TransferFunction,
  options: {
    /** The band's half width, as a fraction of the final value, or of the peak if that is 0. Default: 0.02. */
    tolerance?: number;
  } = {},
): number {
  const tolerance = checkNumber("tolerance", options.tolerance ?? 0.02, { min: 1e-9, max: 1 });
  if (!isStable(model)) return Infinity;
  const prompt = { ...rationalize(model), delay: 0 };
  const final = staticGain(prompt);
  const lags = poles(prompt).reduce((sum, pole) => sum + 1 / Math.abs(pole.real), 0);
  let horizon = lags * (3 - Math.log(tolerance));
  for (let pass = 0; pass < 12 && horizon > 0; pass++) {
    const period = horizon / POINTS;
    const time = Float64Array.from({ length: POINTS + 1 }, (_, k) => k * period);
    const errors = stepResponse(prompt, time).map((value) => Math.abs(value - final));
    const band = tolerance * (Math.abs(final) || Math.max(...errors));
    const last = errors.findLastIndex((error) => error > band);
    if (last < 0) return model.delay;
    if (last > 0.9 * POINTS) horizon *= 2;
    else if (last < POINTS / 50) horizon = 4 * (last + 1) * period;
    else return model.delay + period * (last + (errors[last] - band) / (errors[last] - errors[last + 1]));
  }
  return model.delay + horizon;
}

/**
 * A finite time that shows the whole step response: a little past settling, well into an
 * integrator's ramp, or the first growth of an unstable model. It is 1 s for a model with no time scale.
 */
export function responseDuration(model: TransferFunction): number {
  const rational = rationalize(model);
  const lags = { ...rational, denominator: withoutOrigin(rational.denominator) };
  const ramps = lags.denominator.length < rational.denominator.length;
  if (ramps) lags.numerator = [1];
  const settled = settlingTime(lags, { tolerance: 0.01 });
  if (settled < Infinity) return Math.max(1.25 * settled, (ramps ? 4 : 1.5) * model.delay) || 1;
  const growing = poles(lags).filter((pole) => side(pole) >= 0);
  return model.delay + Math.min(...growing.map((pole) => 3 / Math.max(pole.real, modulus(pole) / 20)));
}
