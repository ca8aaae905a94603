import { checkChoice, checkNumber, DeadtimeError, type Hold } from "@deadtime/core";
import { binomial } from "@deadtime/linalg";
import type { PulseOptions, PulseShape } from "@deadtime/signals";

/** The four models need no moment beyond the third. */
const ORDERS = [0, 1, 2, 3];

/** The area and the variance of each outline of height 1 on [0, 1]. All are symmetric about 1/2. */
const OUTLINES: Record<PulseShape, [area: number, variance: number]> = {
  rectangle: [1, 1 / 12],
  "half-sine": [2 / Math.PI, 1 / 4 - 2 / Math.PI ** 2],
  triangle: [1 / 2, 1 / 24],
  "displaced-cosine": [1 / 2, 1 / 12 - 1 / (2 * Math.PI ** 2)],
};

/** The moments of the same signal, `delay` later. */
export function delayMoments(moments: number[], delay: number): number[] {
  return moments.map((_, k) =>
    moments.slice(0, k + 1).reduce((sum, m, i) => sum + binomial(k, i) * m * delay ** (k - i), 0),
  );
}

/**
 * The exact moments $m_0 \dots m_3$ of a pulse above its baseline. `start` defaults to 0.
 *
 * @example
 * ```ts
 * import { pulseMoments } from "@deadtime/method-moments";
 *
 * console.log(pulseMoments({ width: 2, amplitude: 3 })); // 6, 6, 8, 12
 * ```
 */
export function pulseMoments(pulse: PulseOptions): number[] {
  const width = checkNumber("width", pulse?.width, { above: 0 });
  const shape = checkChoice("shape", pulse.shape ?? "rectangle", Object.keys(OUTLINES) as PulseShape[]);
  const [area, variance] = OUTLINES[shape];
  const m0 = checkNumber("amplitude", pulse.amplitude ?? 1) * width * area;
  return delayMoments(
    [m0, 0, m0 * variance * width ** 2, 0],
    checkNumber("start", pulse.start ?? 0) + width / 2,
  );
}

/**
 * The moments $m_k = \int t^k f\,dt$, $k = 0 \dots 3$, of a recorded signal: exact for the given `hold`,
 * and without one by the trapezoid rule on $t^k f$, which is the more accurate for a smooth response.
 *
 * @example
 * ```ts
 * import { signalMoments } from "@deadtime/method-moments";
 *
 * console.log(signalMoments([0, 1, 2, 3], [3, 3, 0, 0], { hold: "constant" })); // 6, 6, 8, 12
 * ```
 */
export function signalMoments(
  time: ArrayLike<number>,
  values: ArrayLike<number>,
  options: {
    /** The signal between samples. */
    hold?: Hold;
  } = {},
): number[] {
  checkNumber("The number of values", values.length, { min: time.length, max: time.length });
  const hold = options.hold && checkChoice("hold", options.hold, ["constant", "linear"]);
  const m = new Float64Array(4);
  const add = (t: number, mass: number): void => {
    for (let k = 0; k < 4; k++, mass *= t) m[k] += mass;
  };
  // Gauss's three points are exact for a cubic times a straight line.
  const side = Math.sqrt(0.15);
  for (let k = 1; k < time.length; k++) {
    const h = time[k] - time[k - 1];
    const rise = hold === "constant" ? 0 : values[k] - values[k - 1];
    const t = time[k - 1] + h / 2;
    const f = values[k - 1] + rise / 2;
    const reach = hold ? side : 0.5;
    const weight = hold ? (5 * h) / 18 : h / 2;
    add(t - reach * h, weight * (f - reach * rise));
    add(t + reach * h, weight * (f + reach * rise));
    if (hold) add(t, ((8 * h) / 18) * f);
  }
  return Array.from(m, (value, k) => checkNumber(`Moment ${k}`, value));
}

/**
 * The moments of the impulse response $g$, from those of an output and its input:
 * $m_k[g] = \left(m_k[y] - \sum_{i=1}^k \binom{k}{i} m_{k-i}[g]\,m_i[u]\right) / m_0[u]$.
 *
 * @throws `not-applicable` when the input has no area.
 * @example
 * ```ts
 * import { impulseMoments, pulseMoments } from "@deadtime/method-moments";
 *
 * console.log(impulseMoments([5, 37.5, 311.667], pulseMoments({ width: 5 }))); // 1, 5, 29
 * ```
 */
export function impulseMoments(output: number[], input: number[]): number[] {
  checkNumber("The number of input moments", input.length, { min: output.length });
  if (input[0] === 0) {
    throw new DeadtimeError(
      "not-applicable",
      "The input has no area.",
      "Use --method pulse or output-error.",
    );
  }
  const g: number[] = [];
  output.forEach((moment, k) => {
    for (let i = 1; i <= k; i++) moment -= binomial(k, i) * g[k - i] * input[i];
    g.push(moment / input[0]);
  });
  return g;
}

/** The moments of the signal whose Laplace transform is $(p_1 s + p_0)/(a s^2 + b s + 1)$. */
export function rationalMoments([p1, p0]: number[], [a, b]: number[]): number[] {
  const m: number[] = [];
  for (const k of ORDERS) {
    m.push(([p0, -p1][k] ?? 0) + k * b * (m[k - 1] ?? 0) - k * (k - 1) * a * (m[k - 2] ?? 0));
  }
  return m;
}
