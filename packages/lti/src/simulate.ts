import { checkChoice, checkNumber, DeadtimeError, type Hold, type TransferFunction } from "@deadtime/core";
import type { Drive } from "./drive.js";
import { checkModel, rationalize, staticGain } from "./model.js";
import { realize, type Realization } from "./realization.js";
import { simulateEven } from "./simulate-even.js";
import { simulateStateDelay, SUBSTEP } from "./simulate-state-delay.js";
import { simulateUneven } from "./simulate-uneven.js";

/** Options of {@link simulate}. */
export interface SimulateOptions {
  /** The input between samples. Default: `constant`. */
  hold?: Hold;
  /**
   * The input before the first stamp, at whose equilibrium the plant rests. An integrator takes it
   * as its balance level and starts from 0. Default: 0.
   */
  initialInput?: number;
  /**
   * $y, y', \dots$ at the first stamp of a free response that is added; those left out are 0.
   * With a state delay, that response is 0 before the first stamp.
   */
  initialState?: ArrayLike<number>;
}

/**
 * The output of a model at each stamp. It is exact for any proper transfer function and any delay,
 * on even, uneven or repeated stamps. A state delay is sub-stepped, to about six digits. An unstable
 * response that outgrows the range of a double is ±`Infinity` from there on.
 *
 * @throws `invalid-model`, `invalid-time`, `invalid-experiment` or `invalid-option`.
 * @example
 * ```ts
 * import { simulate } from "@deadtime/lti";
 *
 * const model = { numerator: [2], denominator: [5, 1], delay: 1.5 };
 * console.log(simulate(model, [0, 1, 2, 3, 4.2], [1, 1, 1, 0, 0]));
 * ```
 */
export function simulate(
  model: TransferFunction,
  time: ArrayLike<number>,
  input: ArrayLike<number>,
  options: SimulateOptions = {},
): Float64Array {
  const checked = checkModel(model);
  const linear = checkChoice("hold", options.hold ?? "constant", ["constant", "linear"]) === "linear";
  const level = checkNumber("initialInput", options.initialInput ?? 0);
  const state = Array.from(options.initialState ?? [], (value) => checkNumber("initialState", value));
  checkNumber("The length of initialState", state.length, { max: checked.denominator.length - 1 });
  const stamps = checkTime(time);
  const deviation = subtractLevel(input, level, stamps.length);
  if (stamps.length === 0) return deviation;

  const output = respond(checked, stamps, deviation, linear, []);
  if (state.some((value) => value !== 0)) {
    const free = respond(checked, stamps, deviation.fill(0), false, state);
    for (let k = 0; k < output.length; k++) output[k] += free[k];
  }
  const gain = level === 0 ? 0 : staticGain(checked);
  const rest = Number.isFinite(gain) ? gain * level : 0;
  for (let k = 0; k < output.length; k++) {
    if (!Number.isFinite(output[k])) return output.fill(output[k - 1] < 0 ? -Infinity : Infinity, k);
    output[k] += rest;
  }
  return output;
}

/** The forced response, or, given the derivatives in `state`, the free one. */
function respond(
  model: TransferFunction,
  time: Float64Array,
  input: Float64Array,
  linear: boolean,
  state: number[],
): Float64Array {
  const [first, last] = [time[0], time[time.length - 1]];
  const lag = model.stateDelay?.delay ?? 0;
  let system: Realization = realize(model, last - first);
  // A state delay far shorter than the dynamics would force tiny steps, and Padé is then exact.
  const looped = lag * system.rate > (state.length > 0 ? 0 : SUBSTEP);
  if (model.stateDelay && !looped) system = realize(rationalize(model, 2), last - first);
  const start = system.a.map((_, i) => (state[i] ?? 0) / system.rate ** i);
  if (state.length > 0) system = { ...system, c: start.map((_, i) => (i === 0 ? 1 : 0)), d: 0 };
  const rounding = 4 * Number.EPSILON * Math.max(Math.abs(first), Math.abs(last));
  const drive: Drive = { time, input, linear, delay: model.delay, start, rounding };
  if (looped) return simulateStateDelay(system, drive, lag);
  const period = (last - first) / (time.length - 1);
  let even = period > 4 * rounding;
  for (let k = 1; even && k < time.length; k++) even = Math.abs(time[k] - first - k * period) <= rounding;
  return even ? simulateEven(system, drive, period) : simulateUneven(system, drive);
}

/** The stamps as a `Float64Array`, not to be written to, once they are known to be finite and in order. */
export function checkTime(time: ArrayLike<number>): Float64Array {
  const stamps = time instanceof Float64Array ? time : Float64Array.from(time ?? [NaN]);
  for (let k = 0; k < stamps.length; k++) {
    if (Math.abs(stamps[k]) < 1e100 && (k === 0 || stamps[k] >= stamps[k - 1])) continue;
    throw new DeadtimeError(
      "invalid-time",
      `Time is ${stamps[k]} at row ${k + 1}${k > 0 ? `, after ${stamps[k - 1]}` : ""}.`,
      "Give finite stamps in rising order.",
    );
  }
  return stamps;
}

function subtractLevel(input: ArrayLike<number>, level: number, rows: number): Float64Array {
  const fail = (fault: string): never => {
    throw new DeadtimeError("invalid-experiment", `The input ${fault}.`, "Give one finite value per stamp.");
  };
  if (input?.length !== rows) fail(`has ${input?.length ?? 0} values for ${rows} time stamps`);
  const deviation = new Float64Array(rows);
  for (let k = 0; k < rows; k++) {
    if (!Number.isFinite(input[k])) fail(`is ${String(input[k])} at row ${k + 1}`);
    deviation[k] = input[k] - level;
  }
  return deviation;
}
