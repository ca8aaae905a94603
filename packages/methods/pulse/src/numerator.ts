import { polynomialRoots } from "@deadtime/linalg";
import { regress } from "@deadtime/solvers";
import type { Edge } from "./frame.js";
import { factorial, timesExponential, type Equation } from "./two-step.js";

/** $B(s)\,e^{-ds}$, highest power first. */
export interface Numerator {
  numerator: number[];
  delay: number;
}

/** The points at which two polynomials are compared, and those of each grid of delays. */
const POINTS = 12;
const GRID = 8;

/**
 * The paper's solutions, by rising delay. The edges after the first, of size $\Delta_j$ at $t_j$, make
 * $P(s) = -R(s) \sum_j \Delta_j e^{-t_j s}$ up to $s^n$, for a rectangle and a doublet alike, where $R$ is
 * the series of $B(s)\,e^{-ds}$. Then $B = R\,e^{ds}$ has degree $m$ where its coefficient of $s^{m+1}$,
 * a polynomial in $d$, vanishes.
 */
export function rootSolutions(edges: Edge[], { P }: Equation, m: number): Numerator[] {
  const E = P.map((_, k) =>
    edges.slice(1).reduce((sum, { time, size }) => sum - (size * (-time) ** k) / factorial(k), 0),
  );
  const R: number[] = [];
  for (const [k, p] of P.slice(0, m + 2).entries())
    R.push(R.reduce((rest, r, i) => rest - r * E[k - i], p) / E[0]);
  return polynomialRoots(R.map((r, k) => r / factorial(m + 1 - k)))
    .filter(({ imaginary }) => imaginary === 0)
    .map(({ real }) => ({
      numerator: timesExponential(R, real)
        .slice(0, m + 1)
        .reverse(),
      delay: real,
    }))
    .sort((a, b) => a.delay - b.delay);
}

/**
 * The $B$ and the $d$ in `range` whose $\sum_i b_i\,w_{n-i}(t - d)$ is closest to $p(t)$ during the pulse.
 * It needs no root, and does not rest on the top coefficients of $p$, which are the noisiest.
 */
export function closestSolution(
  edges: Edge[],
  { P, windows }: Equation,
  m: number,
  range: number[],
): Numerator {
  const n = P.length - 1;
  const span = windows.minDelay + 1 - windows.maxDelay;
  const t = Float64Array.from({ length: POINTS }, (_, k) => windows.maxDelay + (span * (k + 0.5)) / POINTS);
  const p = t.map((x) => timesExponential(P, x)[n]);
  const later = edges.slice(1);
  const w = (j: number, x: number): number =>
    later.reduce((sum, { time, size }) => sum - size * (x - time) ** j, 0) / factorial(j);

  let best = { numerator: [0], delay: range[0], cost: Infinity };
  let [low, high] = range;
  for (let pass = 0; pass < 5; pass++) {
    const spacing = (high - low) / GRID;
    for (let k = 0; k <= (spacing > 0 ? GRID : 0); k++) {
      const delay = Math.min(high, low + k * spacing);
      const { coefficients, cost } = regress(
        Array.from({ length: m + 1 }, (_, i) => t.map((x) => w(n - m + i, x - delay))),
        p,
      );
      if (cost < best.cost) best = { numerator: Array.from(coefficients), delay, cost };
    }
    [low, high] = [Math.max(range[0], best.delay - spacing), Math.min(range[1], best.delay + spacing)];
  }
  return { numerator: best.numerator, delay: best.delay };
}
