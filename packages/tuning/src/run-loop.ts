import type { Controller } from "./controller.js";
import { MOST_PIECES, Stepper, type SampledPlant } from "./stepper.js";

/** The samples between decisions to stop or speed up. They span more than the delay. */
const BLOCK = MOST_PIECES + 2;

/** One step test of a closed loop. */
export interface Run {
  setpoint: number;
  load: number;
  /** The output's final value. */
  final: number;
  /** The final value of the error's integral, if it is known. */
  finalIntegral?: number;
  /** Stop when the output stays this near to `final`, as a fraction of its largest distance. */
  tolerance: number;
  /** After this many blocks of samples, the stride grows even if the response still rings. */
  patience: number;
  /** Give up when the IAE is sure to pass this. */
  limit?: number;
  /** Called with each sample. */
  record?: (time: number, output: number, input: number) => void;
}

/** Simulates until the loop settles, and returns the IAE; `Infinity` if it passes the limit or never settles. */
export function runLoop(plant: SampledPlant, controller: Controller, run: Run): number {
  const { final, finalIntegral, tolerance, patience, limit = Infinity, record } = run;
  const loop = new Stepper(plant, controller, run.setpoint, run.load);
  while (2 * loop.stride * plant.h <= plant.unit * (1 + 1e-9)) loop.lengthen();
  let [time, iae, integral, peak] = [0, 0, 0, 0];
  for (let block = 0; block < patience + 60; block++) {
    let [largest, roughness, before, earlier] = [0, 0, 0, 0];
    for (let k = 0; k < BLOCK; k++) {
      const output = loop.output;
      record?.(time, output, loop.input);
      largest = Math.max(largest, Math.abs(output - final));
      if (k > 1) roughness = Math.max(roughness, Math.abs(output - 2 * before + earlier));
      earlier = before;
      before = output;
      loop.advance();
      time += loop.stride * plant.h;
      iae += Math.abs(loop.integral - integral);
      integral = loop.integral;
    }
    peak = Math.max(peak, largest);
    // What the integral still lacks is the tail's IAE if the tail keeps its sign, and a lower bound if not.
    const total = iae + Math.abs((finalIntegral ?? integral) - integral);
    if (!(total <= limit)) break;
    if (largest <= tolerance * peak) return total;
    if (block >= patience || roughness < 0.003 * largest) loop.lengthen();
  }
  return Infinity;
}
