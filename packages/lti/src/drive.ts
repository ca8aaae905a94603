/** What a simulation kernel is given besides the system. */
export interface Drive {
  /** The stamps, in seconds. */
  time: Float64Array;
  /** The input's deviation from its level before the first stamp. */
  input: Float64Array;
  /** Whether the input runs straight from sample to sample. */
  linear: boolean;
  /** The input's delay, in seconds. */
  delay: number;
  /** The realization's state at the first stamp. */
  start: Float64Array;
  /** Instants closer than this, in seconds, differ only by rounding. */
  rounding: number;
}

/** The input's slope per second from sample `j` to the next. */
export function slopeAfter({ time, input, linear }: Drive, j: number): number {
  if (!linear || j + 1 >= time.length || time[j + 1] === time[j]) return 0;
  return (input[j + 1] - input[j]) / (time[j + 1] - time[j]);
}
