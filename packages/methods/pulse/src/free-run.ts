import type { TransferFunction } from "@deadtime/core";
import { simulate, stepResponse } from "@deadtime/lti";
import type { Frame } from "./frame.js";

/** The model's response to the frame's input, from rest. */
export function forcedResponse(model: TransferFunction, { time, edges }: Frame): Float64Array {
  const y = new Float64Array(time.length);
  for (const edge of edges) {
    const step = stepResponse({ ...model, delay: model.delay + edge.time }, time);
    for (let k = 0; k < y.length; k++) y[k] += edge.size * step[k];
  }
  return y;
}

/**
 * What the output can do with no input: its responses to a unit $y, y', \dots$ at the first row, then
 * to the disturbance, which is a constant, or a ramp after an integrator.
 */
export function unforcedColumns(denominator: number[], time: Float64Array): Float64Array[] {
  const model = { numerator: [1], denominator, delay: 0 };
  const silence = new Float64Array(time.length);
  const modes = denominator
    .slice(1)
    .map((_, i) => simulate(model, time, silence, { initialState: [...new Array<number>(i).fill(0), 1] }));
  return [...modes, time.map((t) => (denominator.at(-1) === 0 ? t - time[0] : 1))];
}

/** What the model's response from rest leaves of the record. */
export function unexplained(model: TransferFunction, frame: Frame): Float64Array {
  return forcedResponse(model, frame).map((value, k) => frame.values[k] - value);
}
