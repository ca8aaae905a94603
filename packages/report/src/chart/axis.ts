import { scaleLinear, scaleLog } from "d3-scale";
import { figure } from "../units.js";

/** A scale from values to 0 … 1, and its labelled ticks. */
export interface Axis {
  position(value: number): number;
  ticks: { value: number; label: string }[];
}

/** The least and the greatest of the finite values above `floor`. */
export function extent(lists: ArrayLike<number>[], floor: number = -Infinity): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const list of lists) {
    for (let k = 0; k < list.length; k++) {
      const value = list[k];
      if (!(value > floor && Math.abs(value) < 1e300)) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return low <= high ? [low, high] : [1, 1];
}

/** A linear axis with about `count` ticks, and `margin` of its length spare at each end. */
export function linearAxis([low, high]: number[], count: number, margin: number, tickUnit: number = 1): Axis {
  const size = Math.max(Math.abs(low), Math.abs(high));
  const spare = high - low > 1e-12 * size ? margin * (high - low) : 0.1 * size || 1;
  const domain = [low - spare, high + spare];
  let values = scaleLinear(domain, [0, 1]).ticks(count);
  if (high - low > 1.5 * tickUnit && tickUnit > 1) {
    const step = tickUnit * 2 ** Math.max(0, Math.round(Math.log2((high - low) / tickUnit / count)));
    const first = Math.ceil(domain[0] / step);
    values = Array.from({ length: Math.floor(domain[1] / step) - first + 1 }, (_, k) => (first + k) * step);
  }
  return { position: scaleLinear(domain, [0, 1]), ticks: values.map(tick) };
}

/** A logarithmic axis, ticked at decades, at 1, 2 and 5, or evenly, whichever gives about `count`. */
export function logarithmicAxis([low, high]: number[], count: number, margin: number): Axis {
  const spare = high > low * (1 + 1e-9) ? high ** margin / low ** margin : 1.1;
  const scale = scaleLog(
    [Math.max(Number.MIN_VALUE, low / spare), Math.min(Number.MAX_VALUE, high * spare)],
    [0, 1],
  );
  const decades = Math.log10(high) - Math.log10(low);
  const stride = Math.max(1, Math.ceil(decades / (count + 1)));
  const [first, last] = scale.domain();
  const mantissas = decades * 3 <= count + 2 ? [1, 2, 5] : [1];
  let values: number[] = [];
  for (
    let power = stride * Math.floor(Math.log10(first) / stride);
    power <= Math.min(308, Math.log10(last));
    power += stride
  ) {
    values.push(...mantissas.map((mantissa) => Number(`${mantissa}e${power}`)));
  }
  values = values.filter((value) => value >= first && value <= last);
  if (values.length < 3 && decades < 1.5) values = scaleLinear([first, last], [0, 1]).ticks(count);
  return { position: scale, ticks: values.map(tick) };
}

function tick(value: number): Axis["ticks"][number] {
  return { value, label: figure(value, 14) };
}
