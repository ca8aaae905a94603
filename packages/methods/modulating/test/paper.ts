// The plants and inputs of Ollivier et al. (2007), integrated here by Runge–Kutta, apart from the package.
import { createObserver, createTracker, type OnlineEstimator, type TrackerOptions } from "../src/index.js";

export const u1 = (t: number): number =>
  60 * Math.cos(1.23 * t + 1.3 * Math.sin(t) - 0.7 * Math.cos(0.5 * t));
export const u2 = (t: number): number =>
  60 * Math.cos(1.23 * t + 0.33 * Math.sin(t) - 0.47 * Math.cos(0.5 * t));

export interface Run {
  time: Float64Array;
  input: Float64Array;
  output: Float64Array;
  slope: Float64Array;
}

/** x″ = −0.35x + a₁x′ + 2u(t − h) from x = 20, x′ = 0.3. Before time 0 there is only the input, for `lead` seconds. */
export function runPlant(
  u: (t: number) => number,
  delay: (t: number) => number,
  duration: number,
  rate: number,
  { a1 = (): number => -1.2, lead = 0 }: { a1?: (t: number) => number; lead?: number } = {},
): Run {
  const first = lead * rate;
  const time = Float64Array.from({ length: first + duration * rate + 1 }, (_, k) => (k - first) / rate);
  const [output, slope] = [time.map(() => NaN), time.map(() => NaN)];
  const f = (t: number, x: number, v: number): number => -0.35 * x + a1(t) * v + 2 * u(t - delay(t));
  const d = 1 / rate;
  for (let k = first, x = 20, v = 0.3; k < time.length; k++) {
    [output[k], slope[k]] = [x, v];
    const t = time[k];
    const f1 = f(t, x, v);
    const f2 = f(t + d / 2, x + (d / 2) * v, v + (d / 2) * f1);
    const f3 = f(t + d / 2, x + (d / 2) * (v + (d / 2) * f1), v + (d / 2) * f2);
    const f4 = f(t + d, x + d * (v + (d / 2) * f2), v + d * f3);
    x += d * v + ((d * d) / 6) * (f1 + f2 + f3);
    v += (d / 6) * (f1 + 2 * f2 + 2 * f3 + f4);
  }
  return { time, input: time.map(u), output, slope };
}

/** Example 3: x″(t) + 2.7 x(t − 2) = 1.5 u(t − 4), with the input worked out from the output. */
export function example3(rate: number): Omit<Run, "slope"> {
  const x = (t: number): number => 3 * Math.sin(t / 2) + 2 * Math.cos(t / 3);
  const bend = (t: number): number => -0.75 * Math.sin(t / 2) - (2 / 9) * Math.cos(t / 3);
  const time = Float64Array.from({ length: 63 * rate + 1 }, (_, k) => k / rate);
  return { time, input: time.map((t) => (bend(t + 4) + 2.7 * x(t + 2)) / 1.5), output: time.map(x) };
}

/** The drifting a₁ of example 1 and the drifting delay of example 5. */
export const driftingA1 = (t: number): number => -1.2 - 0.02 * Math.max(t - 30, 0);
export const driftingDelay = (t: number): number =>
  3.3 + 0.6 * Math.sin((2 * Math.PI * (t - 40)) / 130 + (5 * Math.PI) / 6);

/** The paper's options for example 2 and example 3, without refinement. */
export const EXAMPLE_2 = {
  poles: 2,
  window: 15,
  spacing: 10,
  windowStart: 10,
  initialDelay: 0,
  offset: false,
  hold: "linear",
  start: "free",
  refine: false,
} as const;
export const EXAMPLE_3 = {
  poles: 2,
  undelayedTerms: false,
  window: 10,
  spacing: 2,
  windowStart: 15,
  initialDelay: 0,
  initialStateDelay: 0,
  offset: false,
  hold: "linear",
} as const;

/** An online example: its record, its options under each rule, and where and how closely it must hold. */
export interface OnlineExample {
  name: string;
  run: () => Run;
  a1: (t: number) => number;
  delay: (t: number) => number;
  start: (rule: "gradient" | "scale-free") => OnlineEstimator;
  interval: [number, number];
  /** The RMS errors allowed in one run with σ = 5, of h, a₀, a₁, b, x and x′. */
  tolerances: number[];
}

const PAPER = { hold: "linear", offset: false } as const;
const steadyA1 = (): number => -1.2;
const example1 = {
  run: (): Run => runPlant(u1, () => 0, 60, 100, { a1: driftingA1 }),
  a1: driftingA1,
  delay: (): number => 0,
  start: (rule: "gradient" | "scale-free"): OnlineEstimator => createObserver({ ...PAPER, rule }),
};
const tracker =
  (gain: number, options: TrackerOptions): OnlineExample["start"] =>
  (rule) =>
    createTracker({
      ...PAPER,
      rule,
      maxDelay: 10,
      ...options,
      ...(rule === "gradient" && { adaptationGain: gain }),
    });

export const ONLINE_EXAMPLES: OnlineExample[] = [
  { name: "1, steady", ...example1, interval: [20, 30], tolerances: [0, 0.012, 0.045, 0.07, 1, 1] },
  { name: "1, drifting", ...example1, interval: [40, 60], tolerances: [0, 0.03, 0.25, 0.15, 3, 4] },
  {
    name: "4",
    run: () => runPlant(u1, () => 0.5, 36, 100),
    a1: steadyA1,
    delay: () => 0.5,
    start: tracker(4e-3, {}),
    interval: [30, 36],
    tolerances: [0.03, 0.015, 0.06, 0.09, 1.4, 1.6],
  },
  {
    name: "5",
    run: () => runPlant(u1, driftingDelay, 130, 100),
    a1: steadyA1,
    delay: driftingDelay,
    start: tracker(4e-4, { delay: 3.6, trackAfter: 40 }),
    interval: [50, 130],
    tolerances: [0.13, 0.04, 0.1, 0.19, 4.5, 8],
  },
];

/** The RMS errors of h, a₀, a₁, b, x and x′ over the example's interval, given the `measured` output. */
export function onlineErrors(
  example: OnlineExample,
  estimator: OnlineEstimator,
  run: Run,
  measured: Float64Array,
): number[] {
  const sums = [0, 0, 0, 0, 0, 0];
  let count = 0;
  run.time.forEach((t, k) => {
    estimator.update(t, run.input[k], measured[k]);
    if (t < example.interval[0] || t > example.interval[1]) return;
    const { delay, coefficients, state } = estimator;
    const truth = [example.delay(t), -0.35, example.a1(t), 2, run.output[k], run.slope[k]];
    [delay, ...coefficients, ...state].forEach((value, i) => (sums[i] += (value - truth[i]) ** 2));
    count++;
  });
  return sums.map((sum) => Math.sqrt(sum / count));
}
