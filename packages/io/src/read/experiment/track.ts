import type { Series } from "../series/series.js";
import type { Cast } from "./roles.js";

/** Signals that share their stamps, oldest first. */
export interface Track {
  /** The stamps in seconds. */
  time: Float64Array;
  /** The inputs' values. */
  inputs: Float64Array[];
  /** The outputs' values. */
  outputs: Float64Array[];
  /** The set point's values, if there is one. */
  setpoints: Float64Array[];
}

/** The track of a cast's values, as `pick` puts them on the stamps `time`. */
export function trackOf(time: Float64Array, cast: Cast, pick: (series: Series) => Float64Array): Track {
  return {
    time,
    inputs: cast.inputs.map(pick),
    outputs: cast.outputs.map(pick),
    setpoints: cast.setpoints.map(pick),
  };
}

/** A track with only the rows from `first` up to `end`. */
export function sliceTrack({ time, inputs, outputs, setpoints }: Track, first: number, end: number): Track {
  const cut = (values: Float64Array): Float64Array => values.subarray(first, end);
  return {
    time: cut(time),
    inputs: inputs.map(cut),
    outputs: outputs.map(cut),
    setpoints: setpoints.map(cut),
  };
}

/** A track without the rows at either end that hold no input or output at all. */
export function trimTrack(track: Track): Track {
  const signals = [...track.inputs, ...track.outputs];
  const filled = (_: number, k: number): boolean =>
    signals.length === 0 || signals.some((values) => !Number.isNaN(values[k]));
  return sliceTrack(track, Math.max(0, track.time.findIndex(filled)), track.time.findLastIndex(filled) + 1);
}
