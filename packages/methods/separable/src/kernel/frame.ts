import { blockMeans, standardDeviation } from "@deadtime/signals";

/** One output and the inputs on an even grid. Entry $k$ is the mean over the interval that ends at $kT$. */
export interface Frame {
  /** $T$. */
  period: number;
  /** $\bar u_j$, as deviations from the level before the record. */
  inputs: Float64Array[];
  /** $\bar y$, bridged by straight lines across gaps. */
  output: Float64Array;
  /** The rows that lie in a gap. */
  gaps: number[];
  /** See {@link workspace}. */
  buffers?: Record<string, Float64Array | undefined>;
}

/** A frame at several resolutions, so that the cost of a search does not grow with the record. */
export interface Pyramid {
  base: Frame;
  /** The whole record with a period of at most `period`, unless that is finer than the base. */
  whole(period: number): Frame;
  /** The same in a limited number of rows: its opening if that is typical and holds `reach` thrice, else coarser. */
  view(period: number, reach: number): Frame;
}

/** The most rows that a view has. */
export const VIEW_ROWS = 16384;

/** Builds the coarser frames as they are asked for. */
export function createPyramid(base: Frame): Pyramid {
  const levels = [base];
  const openings = new Map<Frame, Frame | undefined>();
  function whole(period: number): Frame {
    // The margin keeps the choice from turning on rounding, and so on the time unit.
    const depth = Math.max(0, Math.floor(Math.log2(period / base.period) + 1e-6));
    while (levels.length <= depth) levels.push(halve(levels[levels.length - 1]));
    return levels[depth];
  }
  function view(period: number, reach: number): Frame {
    const frame = whole(period);
    if (frame.output.length <= VIEW_ROWS) return frame;
    if (!openings.has(frame)) openings.set(frame, typicalOpening(frame));
    const opening = 3 * reach <= VIEW_ROWS * frame.period ? openings.get(frame) : undefined;
    return opening ?? view(2 * frame.period, reach);
  }
  return { base, whole, view };
}

/** A reused buffer of `count` columns, since allocating one anew costs more than filling it. */
export function workspace(
  frame: Frame,
  use: "output" | "instrument" | "delayed",
  count: number,
): Float64Array {
  const size = count * frame.output.length;
  const buffers = (frame.buffers ??= {});
  const kept = buffers[use];
  return kept && kept.length >= size ? kept : (buffers[use] = new Float64Array(size));
}

/** The time that a frame covers. */
export function durationOf(frame: Frame): number {
  return frame.output.length * frame.period;
}

/** Means of interval means are interval means, so the timing of inputs against output is kept. */
function halve({ period, inputs, output, gaps }: Frame): Frame {
  const rows = output.length >> 1;
  const pairs = (values: Float64Array): Float64Array => blockMeans(values, 2).subarray(0, rows);
  return {
    period: 2 * period,
    inputs: inputs.map(pairs),
    output: pairs(output),
    gaps: gaps.filter((k, i) => k % 2 === 0 && gaps[i + 1] === k + 1).map((k) => k / 2),
  };
}

/** The rows from shortly before any input stirs, where a plant that started at rest still is, if every input moves in them. */
function typicalOpening({ period, inputs, output, gaps }: Frame): Frame | undefined {
  const sizes = inputs.map(standardDeviation);
  const stir = Math.min(
    ...inputs.map((input, j) => input.findIndex((value) => Math.abs(value) > sizes[j] / 50)),
  );
  const from = Math.max(0, Math.min(stir - VIEW_ROWS / 4, output.length - VIEW_ROWS));
  const cut = (values: Float64Array): Float64Array => values.subarray(from, from + VIEW_ROWS);
  const early = gaps.map((k) => k - from).filter((k) => k >= 0 && k < VIEW_ROWS);
  const active = inputs.every((input, j) => standardDeviation(cut(input)) > sizes[j] / 4);
  if (!active || early.length > VIEW_ROWS / 2) return undefined;
  return { period, inputs: inputs.map(cut), output: cut(output), gaps: early };
}
