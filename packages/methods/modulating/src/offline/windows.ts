import { DeadtimeError } from "@deadtime/core";
import { binomial } from "@deadtime/linalg";
import type { Recording } from "./record.js";
import type { RunningIntegral } from "./running-integral.js";
import type { WindowOptions } from "./types.js";

/** Where the windows lie, and how finely they are integrated. */
export interface Layout {
  length: number;
  /** The first window opens at `from`, and the last closes by `to`. */
  from: number;
  to: number;
  /** The order $n$ of the equation. */
  order: number;
  /** The quadrature's cells in each window. */
  cells: number;
  mostWindows: number;
}

/** The windows $[T, T + L]$ and the kernel $\varphi = \sin^m(\pi (t - T) / L)$. */
export interface Windows {
  layout: Layout;
  starts: number[];
  /** $(-1)^i \varphi^{(i)}$, which stands for the signal's derivative $i$, against the share of the window. */
  shapes: ((x: number) => number)[];
  /** Their quadrature weights. */
  kernels: Float64Array[];
  /** $\langle (-1)^i \varphi^{(i)}, y \rangle$ in each window, for $i \le n$. */
  outputs: Float64Array[];
}

const FEWEST_WINDOWS = 24;

/** Lays out the windows, leaving out those in which much of the output is missing. */
export function createWindows(record: Recording, layout: Layout, options: WindowOptions): Windows {
  const { length, to, order, cells, mostWindows } = layout;
  const from = options.windowStart ?? layout.from;
  const room = to - length - from;
  const spacing = Math.max(
    options.spacing ?? Math.min(length / 4, room / FEWEST_WINDOWS),
    room / (mostWindows - 1),
  );
  const count = room > 0 ? Math.floor(room / spacing + 1e-9) + 1 : 0;
  const cell = new Float64Array(1);
  const starts = Array.from({ length: count }, (_, k) => from + k * spacing).filter(
    (start) => !record.gapIntegral || record.gapIntegral.areas(start, length, cell)[0] < 0.05 * length,
  );
  const m = options.kernelPower ?? Math.max(2, order);
  const shapes = Array.from({ length: order + 1 }, (_, i) => sinePower(m, i, length));
  const kernels = shapes.map((shape) => quadrature(cells, shape));
  return {
    layout,
    starts,
    shapes,
    kernels,
    outputs: modulate({ layout, starts }, record.outputIntegral, 0, kernels),
  };
}

/** $(-1)^i \varphi^{(i)}$, term by term: $\sin^m$ is a sum of cosines. */
function sinePower(m: number, i: number, length: number): (x: number) => number {
  const terms = Array.from({ length: m + 1 }, (_, k) => {
    const q = (m - 2 * k) * Math.PI;
    return { q, size: (binomial(m, k) * (-1) ** (k + i) * (q / length) ** i) / 2 ** m };
  });
  const phase = ((i - m) * Math.PI) / 2;
  return (x) =>
    x < 0 || x > 1 ? 0 : terms.reduce((sum, { q, size }) => sum + size * Math.cos(q * x + phase), 0);
}

/** A kernel on $[0, 1]$ at the cells' middles, with the end corrections that make the rule of fourth order. */
export function quadrature(cells: number, kernel: (x: number) => number): Float64Array {
  const weights = Float64Array.from({ length: cells }, (_, j) => kernel((j + 0.5) / cells));
  [26, 21, 25].forEach((share, j) => {
    weights[j] *= share / 24;
    weights[cells - 1 - j] *= share / 24;
  });
  return weights;
}

/** $\langle \psi, z(\cdot - delay) \rangle$ in each window, for each kernel $\psi$. */
export function modulate(
  { layout, starts }: Pick<Windows, "layout" | "starts">,
  signal: RunningIntegral,
  delay: number,
  kernels: Float64Array[],
): Float64Array[] {
  const { length, cells } = layout;
  const areas = new Float64Array(cells);
  const columns = kernels.map(() => new Float64Array(starts.length));
  for (let w = 0; w < starts.length; w++) {
    signal.areas(starts[w] - delay, length / cells, areas);
    for (let i = 0; i < kernels.length; i++) {
      const kernel = kernels[i];
      let sum = 0;
      for (let j = 0; j < cells; j++) sum += kernel[j] * areas[j];
      columns[i][w] = sum;
    }
  }
  return columns;
}

/** The window lengths to try, from half the record down to a few samples, or the one given. */
export function windowLengths(record: Recording, options: WindowOptions): number[] {
  if (options.window !== undefined) return [options.window];
  const span = record.to - record.from;
  const shortest = 6 * Math.max(record.period, span / record.sketch.time.length);
  const lengths = [span / (record.busy ? 4 : 2)];
  for (let length = lengths[0] / 2; length >= shortest; length /= 2) lengths.push(length);
  return lengths;
}

/** The same windows over the whole record, integrated finely. */
export function finerLayout(record: Recording, layout: Layout): Layout {
  const cells = Math.max(128, Math.min(1024, 2 * Math.round(layout.length / record.period)));
  return { ...layout, to: record.time[record.time.length - 1], cells, mostWindows: 2000 };
}

/** The error for a record on which no set of windows could be solved. */
export function noEstimate(record: Recording, options: WindowOptions): DeadtimeError {
  const chosen = (options.window ?? options.spacing ?? options.windowStart) !== undefined;
  return new DeadtimeError(
    "low-excitation",
    `Too few windows show the input acting on "${record.outputSignal.name}" to solve for the model.`,
    `${chosen ? "Choose shorter or closer windows" : "Record a longer test with more moves"}, ask for fewer poles, or use --method output-error.`,
  );
}

/** How many windows tell something new: those less than a third of their length apart do not. */
export function independentWindows({ starts, layout }: Windows): number {
  return Math.min(starts.length, 1 + (3 * (starts[starts.length - 1] - starts[0])) / layout.length);
}
