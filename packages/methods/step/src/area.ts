import { definiteIntegral, type Series } from "@deadtime/signals";
import { clamp, refuse, type Bounds, type Lag, type Transient } from "./response.js";

/** Splits the mean residence time $T_{ar} = T + L$ by the area up to it: $T = e\,K^{-1} \int_0^{T_{ar}} y\,dt$. */
export function splitByArea({ time, values }: Series, K: number, residence: number, delays: Bounds): Lag {
  if (!(residence > 0 && residence <= time[time.length - 1])) {
    refuse(
      "The response's mean residence time lies outside the record, as after a large overshoot or an early end.",
    );
  }
  const T = (Math.E * definiteIntegral(time, values, { to: residence })) / K;
  const L = clamp(residence - T, delays);
  return { K, T: residence - L, L };
}

/** The area method: $T_{ar}$ is the area between the response and its final level. */
export function area(transient: Transient, delays: Bounds): Lag {
  const { time, values, final } = transient;
  return splitByArea(
    transient,
    final,
    time[time.length - 1] - definiteIntegral(time, values) / final,
    delays,
  );
}
