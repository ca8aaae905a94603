// Runs and linearises a physical plant, with nothing of the estimator's or of `lti`'s.
import { fromColumns, solve } from "@deadtime/linalg";
import type { PhysicalPlant } from "./plants.js";

type Rates = (x: Float64Array) => number[];

/** A plant near one steady state. */
export interface Linearised {
  gain: number;
  /** The delay plus the mean time of the impulse response. */
  meanTime: number;
  /** A bound on the rate of the quickest mode. */
  fastest: number;
  /** The real and imaginary part at a frequency. */
  frequencyResponse(frequency: number): [number, number];
  stepResponse(time: number): number;
}

function plus(x: Float64Array, factor: number, y: ArrayLike<number>, out: Float64Array = x): Float64Array {
  for (let i = 0; i < x.length; i++) out[i] = x[i] + factor * y[i];
  return out;
}

/** Central differences, a column per state. */
function jacobian(f: Rates, x: Float64Array): number[][] {
  return Array.from(x, (value, j) => {
    const step = 1e-6 * Math.max(1, Math.abs(value));
    const [above, below] = [step, -step].map((change) => f(x.with(j, value + change)));
    return above.map((each, i) => (each - below[i]) / (2 * step));
  });
}

/** The classical Runge–Kutta method, in place and in steps no longer than the quickest mode. */
export function advance(f: Rates, x: Float64Array, time: number, fastest: number): Float64Array {
  const steps = Math.ceil(time * fastest);
  const h = time / steps;
  const trial = x.slice();
  for (let i = 0; i < steps; i++) {
    const a = f(x);
    const b = f(plus(x, h / 2, a, trial));
    const c = f(plus(x, h / 2, b, trial));
    const d = f(plus(x, h, c, trial));
    for (let j = 0; j < x.length; j++) x[j] += (h / 6) * (a[j] + 2 * b[j] + 2 * c[j] + d[j]);
  }
  return x;
}

/** The state at rest under a command, by implicit Euler steps that grow until they are Newton's. */
export function steadyState(plant: PhysicalPlant, u: number): Float64Array {
  const f: Rates = (x) => plant.rates(x, u);
  const x = new Float64Array(plant.states).fill(u > 0 ? 0.1 : 0);
  for (let step = 1e-4; step < 1e9; step *= 1.5) {
    const columns = jacobian(f, x).map((column, j) =>
      column.map((value, i) => Number(i === j) / step - value),
    );
    plus(x, 1, solve(fromColumns(columns), f(x)));
  }
  return x;
}

export function linearise(plant: PhysicalPlant, u: number): Linearised {
  const x = steadyState(plant, u);
  const a = jacobian((state) => plant.rates(state, u), x);
  const [b] = jacobian(([command]) => plant.rates(x, command), Float64Array.of(u));
  const c = jacobian((state) => [plant.output(state)], x).flat();
  const read = (state: ArrayLike<number>, from: number = 0): number =>
    c.reduce((sum, value, i) => sum + value * state[from + i], 0);
  const settled = solve(fromColumns(a), b);
  const gain = -read(settled);
  const fastest = Math.max(...a.map((_, i) => a.reduce((sum, column) => sum + Math.abs(column[i]), 0)));
  const rates: Rates = (state) =>
    b.map((value, i) => a.reduce((sum, column, j) => sum + column[i] * state[j], value));
  return {
    gain,
    meanTime: plant.delay + read(solve(fromColumns(a), settled)) / gain,
    fastest,
    stepResponse: (time) => read(advance(rates, new Float64Array(x.length), time - plant.delay, fastest)),
    frequencyResponse(frequency) {
      // (iω − A) z = b, as a real system of twice the size.
      const turn = (j: number, sign: number): number[] => b.map((_, i) => (i === j ? sign * frequency : 0));
      const negated = a.map((column) => column.map((value) => -value));
      const columns = [
        ...negated.map((column, j) => [...column, ...turn(j, 1)]),
        ...negated.map((column, j) => [...turn(j, -1), ...column]),
      ];
      const z = solve(fromColumns(columns), [...b, ...b.map(() => 0)]);
      const [real, imaginary, phase] = [read(z), read(z, b.length), frequency * plant.delay];
      return [
        real * Math.cos(phase) + imaginary * Math.sin(phase),
        imaginary * Math.cos(phase) - real * Math.sin(phase),
      ];
    },
  };
}
