import type { Design } from "../accuracy/kinds.js";
import type { Draw } from "../accuracy/draw.js";
import { makeTrial, type Trial } from "../accuracy/trial.js";

/** Well-run tests of random plants of one order: steps and binary inputs in turn. */
export function timingTrials(order: 1 | 2, rows: number, count: number): Trial[] {
  return Array.from({ length: count }, (_, i) => {
    const design = (draw: Draw): Design => {
      const lag = draw.rows / draw.spread(12, 60);
      const delay = lag * draw.spread(0.1, 1.5);
      const plant = order === 1 ? draw.firstOrder(lag, delay) : draw.secondOrder(lag, delay);
      return { plants: [plant], inputs: [i % 2 === 0 ? draw.step() : draw.binary(lag)] };
    };
    return makeTrial(design, 5_000_000 + i, rows);
  });
}
