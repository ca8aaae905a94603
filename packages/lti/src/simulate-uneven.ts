import { slopeAfter, type Drive } from "./drive.js";
import { Propagator } from "./propagator.js";
import { weigh, type Realization } from "./realization.js";

/** The response on any stamps: the state moves from one event, a stamp or a delayed stamp, to the next. */
export function simulateUneven(system: Realization, drive: Drive): Float64Array {
  const { n, rate, c, d } = system;
  const { time, input, linear, delay, rounding } = drive;
  const propagator = new Propagator(system.a, linear ? 2 : 1);
  const z = propagator.state;
  z.set(drive.start);
  const output = new Float64Array(time.length);
  let now = 0;
  let j = 0;
  for (let k = 0; k < time.length; k++) {
    const stamp = time[k] - time[0];
    for (; j <= k && time[j] - time[0] + delay <= stamp + rounding; j++) {
      if (!linear && input[j] === z[n]) continue;
      const arrival = Math.min(time[j] - time[0] + delay, stamp);
      propagator.advance((arrival - now) * rate);
      now = arrival;
      z[n] = input[j];
      if (linear) z[n + 1] = slopeAfter(drive, j) / rate;
    }
    propagator.advance((stamp - now) * rate);
    now = stamp;
    output[k] = weigh(c, z) + d * z[n];
  }
  return output;
}
