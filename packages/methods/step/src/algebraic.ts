import { createRandom } from "@deadtime/core";
import {
  addPolynomials,
  differentiatePolynomial,
  dot,
  evaluatePolynomial,
  multiplyPolynomials,
  polynomialRoots,
} from "@deadtime/linalg";
import { stepResponse } from "@deadtime/lti";
import { blockMeans, definiteIntegral, integrate, noiseLevel, type Series } from "@deadtime/signals";
import { regress } from "@deadtime/solvers";
import { clamp, refuse, thin, toModel, type Bounds, type Lag, type Response } from "./response.js";
import type { FirstOrderTest } from "./types.js";

/** A lag of more than this many times the response's length is a ramp. */
const RAMP = 10;

/** The first-order test passes this error without noise, and sizes its allowance from this many draws. */
const TOLERANCE = 0.05;
const DRAWS = 24;

/** $F_1 \dots F_4$ of $F_1 T + F_2 L + F_3 LT = F_4$, with the response's length as the unit of time. */
function equation({ time, values }: Series): Float64Array[] {
  const t = time.map((stamp) => stamp / time[time.length - 1]);
  const size = values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0) || 1;
  const y = values.map((value) => value / size);
  const [I1, I2, I3] = [1, 2, 3].map((times) => integrate(t, y, { times }));
  return [t.map((x, k) => 3 * I2[k] - x * I1[k]), I2, I1, t.map((x, k) => x * I2[k] - 3 * I3[k])];
}

/**
 * Minimises $\lVert r - Lv \rVert^2$, where $r = F_4 - T F_1$ and $v = F_2 + T F_3$. With the quadratics
 * $A = r \cdot r$, $B = r \cdot v$ and $C = v \cdot v$, the best $L$ is $B/C$, and the stationary points
 * in $T$ are the roots of the quintic $A'C^2 - 2BB'C + B^2C'$. The one whose response is closest to the
 * record is kept. The gain comes from the `whole` record.
 */
export function algebraic(transient: Response, whole: Series, delays: Bounds): Lag {
  const unit = transient.time[transient.time.length - 1];
  const bounds: Bounds = [delays[0] / unit, delays[1] / unit];
  const F = equation(transient);
  const G = (i: number, j: number): number => dot(F[i - 1], F[j - 1]);
  const A = [G(1, 1), -2 * G(1, 4), G(4, 4)];
  const B = [-G(1, 3), G(3, 4) - G(1, 2), G(2, 4)];
  const C = [G(3, 3), 2 * G(2, 3), G(2, 2)];
  const [dA, dB, dC] = [A, B, C].map(differentiatePolynomial);
  const quintic = [
    [dA, C, C],
    [[-2], B, dB, C],
    [B, B, dC],
  ]
    .map((factors) => factors.reduce(multiplyPolynomials))
    .reduce(addPolynomials);
  const onBound = (L: number): number =>
    -(A[1] - 2 * L * B[1] + L * L * C[1]) / (2 * (A[0] - 2 * L * B[0] + L * L * C[0]));
  // A lag far under one sample stands for a pure delay, and a very long one for a ramp.
  const shortest = 0.05 / transient.time.length;
  const stationary = polynomialRoots(quintic).filter(({ imaginary }) => imaginary === 0);
  const lags = [...stationary.map(({ real }) => real), ...bounds.map(onBound), shortest, 2 * RAMP];

  const { time, values } = thin(transient, 1000);
  let best = { T: NaN, L: NaN, cost: Infinity };
  for (const T of lags.filter((lag) => lag >= shortest)) {
    const L = clamp(evaluatePolynomial(B, T) / evaluatePolynomial(C, T), bounds);
    if (!(L < 1)) continue;
    const { cost } = regress([time.map((t) => Math.expm1(-Math.max(0, t / unit - L) / T))], values);
    if (cost < best.cost) best = { T, L, cost };
  }
  if (!(best.T < RAMP * (1 - best.L))) {
    refuse(
      "The response does not bend towards a final level, so no first-order lag follows it.",
      "Record for longer, or use --method output-error, which also fits integrators.",
    );
  }
  const T = best.T * unit;
  const L = clamp(best.L * unit, delays);
  const active = whole.time[whole.time.length - 1] - L;
  return { K: definiteIntegral(whole.time, whole.values) / (active + T * Math.expm1(-active / T)), T, L };
}

function hypothesisError(response: Series): number {
  const F = equation(response);
  const [T, L, theta] = regress(F.slice(0, 3), F[3]).coefficients;
  return Math.abs(theta / (T * L) - 1);
}

/**
 * Solves the equation with $\theta = LT$ free. The default threshold allows for four times the
 * error that this record's noise and sampling give to a plant that is exactly `lag`.
 */
export function testFirstOrder(
  transient: Response,
  lag: Lag,
  options: { threshold?: number; seed?: number },
): FirstOrderTest | undefined {
  const error = hypothesisError(transient);
  if (!Number.isFinite(error) || lag.L < 0.01 * lag.T) return undefined;
  let { threshold } = options;
  if (threshold === undefined) {
    const { time, values, noise: white } = thin(transient, 500);
    const exact = stepResponse(toModel(lag), time);
    // The integrals feel slow noise, which shows only in the means of long blocks.
    const size = Math.ceil(time.length / 40);
    const slow = noiseLevel(
      blockMeans(
        values.map((value, k) => value - exact[k]),
        size,
      ),
    );
    const noise = Math.max(white, slow * Math.sqrt(size));
    const random = createRandom(options.seed);
    const errors = Float64Array.from({ length: DRAWS }, () =>
      hypothesisError({ time, values: exact.map((value) => value + noise * random.normal()) }),
    );
    threshold = TOLERANCE + 4 * Math.sqrt(dot(errors, errors) / DRAWS);
  }
  return Number.isFinite(threshold) ? { error, threshold, holds: error <= threshold } : undefined;
}
