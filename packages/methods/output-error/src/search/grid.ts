import type { Shape } from "../kernel/channel.js";

/** Dampings, each with the ratio between neighbouring frequencies that its resonance allows. */
const PAIRS = [
  [0.08, 1.22],
  [0.25, 1.45],
  [0.55, 1.65],
  [1, 1.9],
  [2.5, 2.1],
];

function geometric(from: number, to: number, ratio: number): number[] {
  const values: number[] = [];
  for (let value = from; value >= to; value /= ratio) values.push(value);
  return values;
}

/** Monic denominators of one or two poles that cover what `rows` rows can show, in units of a row. */
export function poleGrid({ poles, integrators }: Shape, rows: number): number[][] {
  const rates = geometric(2, 0.4 / rows, 1.7);
  if (poles === 1) return integrators > 0 ? [[0]] : rates.map((rate) => [rate]);
  if (integrators === 2) return [[0, 0]];
  if (integrators === 1) return rates.map((rate) => [0, rate]);
  return PAIRS.flatMap(([damping, ratio]) =>
    geometric(damping < 0.5 ? 2.4 : 1.5, (damping < 0.5 ? 4 : 1) / rows, ratio).map((omega) => [
      omega * omega,
      2 * damping * omega,
    ]),
  );
}

/** The recursion $x_k = c_1 x_{k-1} + c_2 x_{k-2}$ that has a denominator's poles. */
export function recursionOf([a0, a1]: number[]): [c1: number, c2: number] {
  if (a1 === undefined) return [Math.exp(-a0), 0];
  const discriminant = (a1 * a1) / 4 - a0;
  const root = Math.sqrt(Math.abs(discriminant));
  return [2 * Math.exp(-a1 / 2) * (discriminant > 0 ? Math.cosh(root) : Math.cos(root)), -Math.exp(-a1)];
}

/** The rows by which a held input's response through a shape trails that of {@link recursionOf}. */
export function holdLag({ poles, zeros }: Shape): number {
  return (1 + poles - zeros) / 2;
}
