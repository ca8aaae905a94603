import { integrate } from "@deadtime/signals";
import { instrumentalVariables, regress } from "@deadtime/solvers";
import { clamp, progress, refuse, timeToReach, type Bounds, type Lag, type Transient } from "./response.js";

/** The regression starts between these shares of the final level, whatever the noise band. */
const START: Bounds = [0.1, 0.3];

/**
 * Bi et al. (1999): for $t \ge L$, $\int y = K t - K L - T y$, from where the response leaves twice
 * the noise band. The instruments are $t$, 1 and $1/t$.
 */
export function bi(transient: Transient, delays: Bounds, instrumented: boolean): Lag {
  const { time, values, final, noise } = transient;
  const band = 2 * Math.abs(noise / final);
  const start = timeToReach(time, progress(transient, final), clamp(2 * band, START));
  const first = time.findIndex((stamp) => stamp > start);
  if (first < 0 || time.length - first < 4) refuse("Too few rows lie outside the noise band.");
  const t = time.subarray(first);
  const y = values.subarray(first);
  const area = integrate(time, values).subarray(first);
  const solve = (columns: Float64Array[]): Float64Array =>
    (instrumented
      ? instrumentalVariables([y, ...columns], [t.map((x) => 1 / x), ...columns], area)
      : regress([y, ...columns], area)
    ).coefficients;

  const [lag, K, intercept] = solve([t, t.map(() => 1)]);
  const L = clamp(-intercept / K, delays);
  if (L === -intercept / K || Number.isNaN(L)) return { K, T: -lag, L };
  const bounded = solve([t.map((x) => x - L)]);
  return { K: bounded[1], T: -bounded[0], L };
}
