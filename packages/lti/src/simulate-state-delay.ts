import { DeadtimeError } from "@deadtime/core";
import { slopeAfter, type Drive } from "./drive.js";
import { Propagator } from "./propagator.js";
import { weigh, type Realization } from "./realization.js";

/** The longest piece of the stored past, in scaled time. */
export const SUBSTEP = 1 / 64;
const MOST_SUBSTEPS = 3e7;

/** A piece of the past is its time of return, then the feedback and its three derivatives there. */
const PIECE = 5;

/**
 * The response with a state delay `lag`, by the method of steps. The feedback $r = q \cdot x$ is
 * stored as cubic Hermite pieces, which break wherever the input does, and each piece forces the
 * system exactly when it returns `lag` later.
 */
export function simulateStateDelay(system: Realization, drive: Drive, lag: number): Float64Array {
  const { n, rate, a, q, c, d } = system;
  const { time, input, delay, rounding } = drive;
  const h = lag * rate;
  const substep = h / Math.ceil(h / SUBSTEP);
  checkLength(((time[time.length - 1] - time[0]) * rate) / substep);
  const propagator = new Propagator(a, 4);
  const z = propagator.state;
  z.set(drive.start);
  const output = new Float64Array(time.length);
  const past: number[] = [];
  let [head, j, k, node, now] = [0, 0, 0, 1, 0];
  let [u, uSlope, uTime] = [0, 0, 0];

  const feedbackSlope = (): number => {
    let sum = q[n - 1] * (z[n] - weigh(a, z));
    for (let i = 0; i < n - 1; i++) sum += q[i] * z[i + 1];
    return sum;
  };
  let [opened, r0, s0] = [0, weigh(q, z), feedbackSlope()];
  const closePiece = (): void => {
    const width = now - opened;
    const [r1, s1] = [weigh(q, z), feedbackSlope()];
    if (width > 1e-6 * substep) {
      const chord = (r1 - r0) / width;
      past.push(opened + h, r0, s0, (6 * chord - 4 * s0 - 2 * s1) / width);
      past.push((6 * (s0 + s1 - 2 * chord)) / width ** 2);
    } else if (width > 0) past.push(opened + h, r0, s0, 0, 0);
    opened = now;
    r0 = r1;
    s0 = s1;
  };

  while (k < time.length) {
    const stamp = (time[k] - time[0]) * rate;
    const due = j <= k ? (time[j] - time[0] + delay) * rate : Infinity;
    const arrival = due <= stamp + rounding * rate ? Math.min(due, stamp) : Infinity;
    const returning = head < past.length ? past[head] : Infinity;
    const next = Math.min(stamp, arrival, returning, node * substep);
    propagator.advance(next - now);
    now = Math.max(now, next);
    if (next === node * substep) {
      closePiece();
      node++;
    } else if (next === returning) {
      z[n] = u + uSlope * (now - uTime) - past[head + 1];
      z[n + 1] = uSlope - past[head + 2];
      z[n + 2] = -past[head + 3];
      z[n + 3] = -past[head + 4];
      if (now - opened <= 1e-6 * substep) s0 = feedbackSlope();
      head += PIECE;
      if (head > 4096 && 2 * head > past.length) {
        past.splice(0, head);
        head = 0;
      }
    } else if (next === arrival) {
      closePiece();
      const slope = slopeAfter(drive, j) / rate;
      z[n] += input[j] - (u + uSlope * (now - uTime));
      z[n + 1] += slope - uSlope;
      u = input[j++];
      uSlope = slope;
      uTime = now;
      s0 = feedbackSlope();
    } else output[k++] = weigh(c, z) + d * z[n];
  }
  return output;
}

function checkLength(substeps: number): void {
  if (substeps <= MOST_SUBSTEPS) return;
  throw new DeadtimeError(
    "not-applicable",
    `The state-delay model is so fast against the record that it needs ${substeps.toExponential(0)} steps.`,
    "Simulate a shorter stretch, or leave out its fastest poles.",
  );
}
