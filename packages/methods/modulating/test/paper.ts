// The plants and inputs of Ollivier et al. (2007), integrated here by Runge–Kutta, apart from the package.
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
