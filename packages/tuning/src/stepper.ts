import type { TransferFunction } from "@deadtime/core";
import { createMatrix, exponential, multiply, type Matrix } from "@deadtime/linalg";
import { rationalize, toStateSpace } from "@deadtime/lti";
import type { Controller } from "./controller.js";

/** The most pieces that the delay is cut into. */
export const MOST_PIECES = 48;

/** A shorter delay than this fraction of the step is lengthened to it, which no plot or figure shows. */
const LEAST_DELAY = 2 ** -14;

/**
 * The plant and the derivative filter over one step of `h` seconds, which divides the delay. Time counts
 * in units of `unit` seconds and the output in units of `gain`, so that all entries are of modest size.
 */
export interface SampledPlant {
  n: number;
  pieces: number;
  h: number;
  unit: number;
  gain: number;
  c: Float64Array;
  d: number;
  /** Rows: the states, the filter, the output's integral. Columns: the states, the filter, a piece's mean and rise. */
  transition: Float64Array;
}

/** Samples a plant for steps of at most about `unit` seconds, with a derivative filter of `tf` seconds. */
export function samplePlant(plant: TransferFunction, unit: number, tf: number): SampledPlant {
  const { numerator, denominator } = rationalize(plant);
  const n = denominator.length - 1;
  const rescale = (p: number[]): number[] => p.map((value, i) => value * unit ** (n - p.length + 1 + i));
  const system = toStateSpace({ numerator: rescale(numerator), denominator: rescale(denominator), delay: 0 });
  const gain = Math.max(Math.abs(system.d), ...system.c.map(Math.abs));
  const c = Float64Array.from(system.c, (value) => value / gain);
  const d = system.d / gain;
  const delay = Math.max(plant.delay / unit, LEAST_DELAY);
  const pieces = Math.min(MOST_PIECES, Math.ceil(delay - 1e-9));
  const h = delay / pieces;

  // The states are followed by the filter, the output's integral, the input and its rise per step.
  const m = n + 4;
  const generator = createMatrix(m, m);
  const setRow = (i: number, onStates: ArrayLike<number>, onInput: number, factor: number): void => {
    for (let j = 0; j < n; j++) generator.data[i * m + j] = factor * onStates[j];
    generator.data[i * m + n + 2] = factor * onInput;
  };
  const filterRate = tf > 0 ? (h * unit) / tf : 0;
  for (let i = 0; i < n; i++) setRow(i, system.a[i], system.b[i], h);
  setRow(n, c, d, filterRate);
  setRow(n + 1, c, d, h);
  generator.data[n * m + n] = -filterRate;
  generator.data[(n + 2) * m + n + 3] = 1;
  const { data } = exponential(generator);
  const transition = new Float64Array((n + 2) * (n + 3));
  for (let i = 0; i < n + 2; i++) {
    const [level, rise] = [data[i * m + n + 2], data[i * m + n + 3]];
    transition.set([...data.subarray(i * m, i * m + n + 1), level, rise - level / 2], i * (n + 3));
  }
  return { n, pieces, h: h * unit, unit, gain, c, d, transition };
}

/**
 * Steps the closed loop. Plant and controller are integrated exactly; the signal inside the delay is
 * kept as straight pieces, each with the true mean and rise, which may jump from one to the next.
 *
 * The state is the plant's, the filter's, the error's integral, the set point, the load, then the pieces.
 */
export class Stepper {
  /** The steps that one {@link advance} takes. */
  stride = 1;
  private readonly plant: SampledPlant;
  private readonly kp: number;
  private readonly ki: number;
  private readonly kd: number;
  private readonly filterGain: number;
  private state: Float64Array;
  private spare: Float64Array;
  private readonly next: Float64Array;
  private leap: Matrix | undefined;

  constructor(plant: SampledPlant, { kc, ti, td, tf }: Controller, setpoint: number, load: number) {
    const { n, pieces, unit, gain } = plant;
    this.plant = plant;
    this.kp = kc * gain;
    this.ki = (this.kp * unit) / ti;
    this.kd = (this.kp * td) / unit;
    this.filterGain = tf > 0 ? (this.kp * td) / tf : 0;
    this.state = new Float64Array(n + 4 + 2 * pieces);
    this.spare = new Float64Array(this.state.length);
    this.next = new Float64Array(n + 2);
    this.state[n + 2] = setpoint / gain;
    this.state[n + 3] = load;
  }

  /** The measurement just after the present time. */
  get output(): number {
    return this.plant.gain * this.measure(this.state, -0.5);
  }

  /** The controller's output just after the present time. */
  get input(): number {
    return this.control(this.state, this.measure(this.state, -0.5));
  }

  /** The integral of the error so far. */
  get integral(): number {
    const { n, gain, unit } = this.plant;
    return this.state[n + 1] * gain * unit;
  }

  /** Moves on by `stride` steps. */
  advance(): void {
    const { state, spare, leap } = this;
    if (!leap) {
      for (let k = 0; k < this.stride; k++) this.step(state);
      return;
    }
    const { data, rows } = leap;
    for (let i = 0; i < rows; i++) {
      let sum = 0;
      for (let j = 0; j < rows; j++) sum += data[i * rows + j] * state[j];
      spare[i] = sum;
    }
    this.state = spare;
    this.spare = state;
  }

  /** Doubles the stride at no loss of accuracy. Long strides use a power of the step's own matrix. */
  lengthen(): void {
    this.stride *= 2;
    if (this.leap) this.leap = multiply(this.leap, this.leap);
    else if (this.stride > this.plant.pieces) {
      const size = this.state.length;
      this.leap = createMatrix(size, size);
      for (let j = 0; j < size; j++) {
        const column = this.spare.fill(0);
        column[j] = 1;
        for (let k = 0; k < this.stride; k++) this.step(column);
        for (let i = 0; i < size; i++) this.leap.data[i * size + j] = column[i];
      }
    }
  }

  /** The scaled output at the start (`end` −½) or the finish (+½) of the oldest piece. */
  private measure(z: Float64Array, end: number): number {
    const { n, c, d } = this.plant;
    let y = d * (z[n + 4] + end * z[n + 5]);
    for (let j = 0; j < n; j++) y += c[j] * z[j];
    return y;
  }

  private control(z: Float64Array, y: number): number {
    const { n } = this.plant;
    return this.kp * (z[n + 2] - y) + this.ki * z[n + 1] - this.filterGain * (y - z[n]);
  }

  private step(z: Float64Array): void {
    const { next, plant } = this;
    const { n, transition } = plant;
    const h = plant.h / plant.unit;
    const y0 = this.measure(z, -0.5);
    const u0 = this.control(z, y0);
    for (let i = 0, at = 0; i < n + 2; i++, at += n + 3) {
      let sum = transition[at + n + 1] * z[n + 4] + transition[at + n + 2] * z[n + 5];
      for (let j = 0; j <= n; j++) sum += transition[at + j] * z[j];
      next[i] = sum;
    }
    const filterRise = next[n] - z[n];
    const area = z[n + 2] * h - next[n + 1];
    for (let j = 0; j <= n; j++) z[j] = next[j];
    z[n + 1] += area;
    const y1 = this.measure(z, 0.5);
    const meanIntegral = z[n + 1] - area / 2 + (h * (y1 - y0)) / 12;
    const last = z.length - 2;
    for (let j = n + 4; j < last; j++) z[j] = z[j + 2];
    z[last] = (this.kp * area - this.kd * filterRise) / h + this.ki * meanIntegral + z[n + 3];
    z[last + 1] = this.control(z, y1) - u0;
  }
}
