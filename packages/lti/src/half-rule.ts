import { checkNumber, DeadtimeError, type TransferFunction } from "@deadtime/core";
import type { Complex } from "@deadtime/linalg";
import { asymptote, checkRational, product } from "./model.js";
import { trim, withoutOrigin } from "./polynomial.js";
import { modulus, rootsOf, side } from "./roots.js";

/** Below this damping, a dominant pair of poles is nothing like two lags. */
const LEAST_DAMPING = 0.5;

/** A root's share of its polynomial's coefficient of $s$: the time constant, for a real one. */
function timeConstant(root: Complex): number {
  return -root.real / modulus(root) ** 2;
}

function refuse(fault: string): never {
  throw new DeadtimeError(
    "not-applicable",
    `The half rule cannot reduce a model ${fault}.`,
    "Work with the full model instead.",
  );
}

/**
 * Reduces a model by Skogestad's (2003) half rule: the largest neglected lag is shared evenly between
 * the delay and the smallest lag kept, and smaller lags and right-half-plane zeros join the delay. Each
 * left-half-plane zero first cancels a neighbouring lag by his rules T1 to T3.
 *
 * An integrator is kept and counts towards the order. Beyond the paper, a complex pair counts as two
 * equal lags of the same sum, unless it is dominant and the order has room to keep it whole.
 *
 * @throws `not-applicable` if the model is unstable, has a state delay, a zero at the origin or more
 * integrators than `order`, or has a dominant resonance that cannot be kept.
 * @example
 * ```ts
 * import { reduceByHalfRule } from "@deadtime/lti";
 *
 * console.log(reduceByHalfRule({ numerator: [1], denominator: [0.2, 1.2, 1], delay: 0 })); // T 1.1, L 0.1
 * ```
 */
export function reduceByHalfRule(
  model: TransferFunction,
  options: {
    /** The number of poles to keep. Default: 1. */
    order?: 1 | 2;
  } = {},
): TransferFunction {
  const order = checkNumber("order", options.order ?? 1, { min: 1, max: 2, integer: true });
  const checked = checkRational(model, "lags for the half rule to share");
  const { gain, integrators } = asymptote(checked);
  const roots = rootsOf(withoutOrigin(checked.denominator));
  if (roots.some((root) => side(root) >= 0)) refuse("that is unstable");
  if (integrators < 0) refuse("with a zero at the origin");
  if (integrators > order) refuse(`with ${integrators} integrators to order ${order}`);
  const room = order - integrators;
  const resonant = roots.length > 1 && roots[0].imaginary !== 0;
  const pair = resonant && room === 2 ? roots.splice(0, 2)[0] : undefined;
  if (resonant && !pair && room > 0 && -roots[0].real < LEAST_DAMPING * modulus(roots[0])) {
    refuse(`that oscillates to order ${order}`);
  }
  const lags = roots.map(timeConstant).sort((a, b) => b - a);
  const leads = rootsOf(withoutOrigin(checked.numerator)).map(timeConstant);
  const base = leads.reduce((sum, lead) => sum + Math.max(0, -lead), checked.delay);
  const { pairs, alone, surplus } = pairUp(
    leads.filter((lead) => lead > 0),
    lags,
  );

  // The rules for zeros depend on the final delay, so it is iterated to a fixed point.
  let [delay, factor, kept] = [base, 1, lags];
  for (let pass = 0; pass < 200; pass++) {
    const cancelled = pairs.map(([lead, lag]) => cancel(lead, lag, delay));
    factor = cancelled.reduce((all, each) => all * each.factor, 1);
    const rest = [...alone, ...cancelled.map((each) => each.lag)].sort((a, b) => b - a);
    kept = rest.splice(0, pair ? 0 : room);
    const half = pair ? 0 : (rest[0] ?? 0) / 2;
    if (kept.length > 0) kept[kept.length - 1] += half;
    const next = Math.max(0, rest.reduce((sum, lag) => sum + lag, base) - half - surplus);
    if (Math.abs(next - delay) <= 1e-14 * next) break;
    delay = next;
  }
  const factors = pair ? [[modulus(pair) ** -2, 2 * timeConstant(pair), 1]] : kept.map((lag) => [lag, 1]);
  const denominator = [...trim(product(...factors)), ...new Array<number>(integrators).fill(0)];
  return { numerator: [gain * factor], denominator, delay };
}

/**
 * Gives each lead, largest first, the next larger lag, or the next smaller if that is nearer and within a
 * factor of 1.6 or there is no larger. Leads left without a lag add up to `surplus`. `lags` must be falling.
 */
function pairUp(leads: number[], lags: number[]): { pairs: number[][]; alone: number[]; surplus: number } {
  const alone = [...lags];
  const pairs: number[][] = [];
  let surplus = 0;
  for (const lead of [...leads].sort((a, b) => b - a)) {
    const larger = alone.findLastIndex((lag) => lag >= lead);
    const useSmaller = larger < 0 || lead / alone[larger + 1] < Math.min(1.6, alone[larger] / lead);
    if (alone.length === 0) surplus += lead;
    else pairs.push([lead, ...alone.splice(useSmaller ? larger + 1 : larger, 1)]);
  }
  return { pairs, alone, surplus };
}

/** $(T_0 s + 1)/(\tau_0 s + 1)$ as a factor on the gain and the lag that remains, for a delay $\theta$. */
function cancel(lead: number, lag: number, delay: number): { factor: number; lag: number } {
  if (lead >= lag) return { factor: lead / Math.min(lead, Math.max(lag, delay)), lag: 0 };
  const horizon = Math.max(lead, Math.min(lag, 5 * delay));
  return { factor: horizon / lag, lag: horizon - lead };
}
