import { DeadtimeError, type TransferFunction } from "@deadtime/core";
import { isStable, simulate } from "@deadtime/lti";
import { levenbergMarquardt, regress } from "@deadtime/solvers";
import { toModel } from "../equation.js";
import type { WindowFit } from "./iterate.js";
import { type Recording, RESOLUTION } from "./record.js";
import { fastestRate } from "./refine.js";

/** A refined estimate, and Schwarz's criterion for it. */
export interface Polished {
  fit: WindowFit;
  score: number;
}

/** The two-delay model of a solution. */
export function toStateDelayModel({ a, b, k, delays }: WindowFit): TransferFunction {
  return { ...toModel(a, b, delays[0]), stateDelay: { polynomial: [k], delay: delays[1] } };
}

/**
 * Least squares on the simulated output of a stable plant that starts at rest. After only a few
 * moves most windows hold nothing but noise, which biases their estimate.
 */
export function refineStateDelay(record: Recording, start: WindowFit): Polished | undefined {
  if (!isStable(toStateDelayModel(start))) return undefined;
  const { time, input, output, hold, level, offset } = record.sketch;
  const known = (_: number, k: number): boolean => !Number.isNaN(output[k]);
  const target = output.filter(known);
  const constant = offset ? [target.map(() => 1)] : [];
  const { terms } = start.equation;
  let b = start.b;
  const decode = ([delay, stateDelay, k, ...plain]: Float64Array): WindowFit => {
    const a = start.a.map((_, i) => (terms.includes(i) ? plain[i] : 0));
    return { ...start, a, b, k, delays: [delay, stateDelay] };
  };
  const residuals = (p: Float64Array, out: Float64Array): void => {
    const fit = { ...decode(p), b: 1 };
    out.fill(NaN);
    // A pole quicker than the rows can show would only make the simulation slow.
    const rate = fastestRate(fit.a.map((a, i) => Math.abs(a) + (i === 0 ? Math.abs(fit.k) : 0)));
    if (!(rate * (record.to - record.from) < time.length / 4)) return;
    try {
      const response = simulate(toStateDelayModel(fit), time, input, { hold, initialInput: level });
      if (!(Math.abs(response[time.length - 1]) < 1e100)) return;
      const line = regress([response.filter(known), ...constant], target);
      b = line.coefficients[0];
      out.set(line.residuals);
    } catch (error) {
      if (!(error instanceof DeadtimeError)) throw error;
    }
  };
  const size = target.length;
  const floor = size * (RESOLUTION * record.spread) ** 2;
  const first = [...start.delays, start.k, ...terms.map((i) => start.a[i])];
  const { parameters, cost, converged } = levenbergMarquardt({ size, residuals }, first, {
    lower: first.map((_, i) => [record.minDelay, 0][i] ?? -Infinity),
    upper: first.map((_, i) => (i < 2 ? record.maxDelay : Infinity)),
    maxIterations: 25,
    tolerance: 0.1 / size,
    absoluteTolerance: 1e-4 * floor,
  });
  if (cost === Infinity) return undefined;
  // The last point tried need not be the best, whose gain is wanted.
  residuals(parameters, new Float64Array(size));
  const score = size * Math.log(cost + floor) + (first.length + start.a.length / 2) * Math.log(size);
  return { fit: { ...decode(parameters), converged }, score };
}
