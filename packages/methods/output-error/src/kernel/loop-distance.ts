/**
 * How much a loop that was tuned on one plant $G$ would feel another, $G'$. Its return difference changes by the
 * factor $1 + T\,(G'/G - 1)$, where $T$ is the closed loop (Skogestad and Postlethwaite, 2005, chapter 7). A PID
 * loop follows up to about half of the phase crossover, so $T$ is taken as a lag with that bandwidth.
 */
import { frequencyResponse, phaseCrossover } from "@deadtime/lti";
import type { Dataset } from "../record/dataset.js";
import { type Dynamics, runsAway, transferFunctionOf } from "./channel.js";

/** Frequencies per decade: enough to meet a resonance with a damping of 0.03. */
const DENSITY = 40;

/** The bandwidth of a loop around a channel, whose hold adds half a row of delay. */
export function bandwidthOf(channel: Dynamics): number {
  const delay = channel.delay + 0.5;
  const crossover = runsAway(channel.shape) ? 0 : phaseCrossover({ ...transferFunctionOf(channel), delay });
  return crossover > 0 && crossover < Infinity ? Math.min(Math.PI, crossover) / 2 : 0.5 / delay;
}

/** The greatest $|T\,(G'/G - 1)|$, from the slowest frequency that the record shows to the Nyquist frequency. */
export function loopDistance({ duration }: Dataset, model: Dynamics, other: Dynamics): number {
  if (model.shape.poles === 0 || other.shape.poles === 0)
    return model.shape.poles === other.shape.poles ? 0 : Infinity;
  const bandwidth = bandwidthOf(model);
  const decades = Math.log10(Math.PI / Math.min(bandwidth, (2 * Math.PI) / duration));
  const frequencies = Array.from({ length: 1 + DENSITY * decades }, (_, i) => Math.PI * 10 ** (-i / DENSITY));
  const [a, b] = [model, other].map((each) => frequencyResponse(transferFunctionOf(each), frequencies));
  return Math.max(
    ...frequencies.map(
      (w, i) =>
        Math.hypot(b.real[i] - a.real[i], b.imaginary[i] - a.imaginary[i]) /
        a.magnitude[i] /
        Math.hypot(1, w / bandwidth),
    ),
  );
}
