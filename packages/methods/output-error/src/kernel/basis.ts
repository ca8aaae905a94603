import { type Wander, Whitener } from "../noise/whitener.js";
import { CHUNK } from "../record/buffers.js";
import { zeros } from "../record/series.js";
import { durationOf, stampOf, type Track } from "../record/track.js";
import { BoundedDrive } from "./bounded-drive.js";
import type { Dynamics, Shape } from "./channel.js";
import { Drive } from "./drive.js";
import { Flow } from "./flow.js";
import { addGram, padded } from "./gram.js";

/** A signal through one channel's denominator: the channel's own input, or a unit step for a term. */
export interface Source {
  channel: number;
  /** The column of $x$; its derivatives and those of $w$ follow as {@link Drive} writes them. */
  column: number;
  order: number;
  /** The numerator's degree. */
  degree: number;
  /** When the signal's first row shows in the output. It is set before each pass. */
  delay: number;
  drive: Drive | BoundedDrive;
}

/**
 * The columns of which a record's response, its sensitivities and its residual are all linear
 * combinations: the output, a constant, the terms' own series, and each source's states.
 */
export class Basis {
  static readonly OUTPUT = 0;
  static readonly CONSTANT = 1;

  readonly columns: Float64Array[] = [];
  /** The columns' products over the used rows, after {@link measure}, in rows of `stride`. */
  gram: number[] = [];
  stride = 0;
  private readonly sources: Source[] = [];
  private readonly series: { column: Float64Array; at(time: number): number }[] = [];
  /** Per channel, for all its sources. */
  private readonly flows: Flow[] = [];
  private taken = 0;

  /** Unless `sensitive`, every source gives its response alone. */
  constructor(
    readonly track: Track,
    private readonly sensitive: boolean,
  ) {
    this.columns.push(this.take(), this.take());
  }

  /** Adds a series that is a function of time, and returns its column. */
  addSeries(at: (time: number) => number): number {
    const column = this.take();
    this.series.push({ column, at });
    return this.columns.push(column) - 1;
  }

  /** Adds a signal through a channel's denominator: a series, a unit step, or an unstable mode's own motion.
   * `wanted` says how much is asked of it: its response alone, its sensitivity to the poles too, or also to a delay. */
  addSource(
    channel: number,
    shape: Shape,
    degree: number,
    wanted: "response" | "poles" | "delay",
    signal: Float64Array | "step" | "mode",
  ): Source {
    const { track } = this;
    const needs = this.sensitive ? wanted : "response";
    const order = shape.poles;
    const own: Float64Array[] = [];
    for (let i = 0; i <= 2 * order; i++) own.push(this.take());
    const input = typeof signal === "string" ? (track.ones ??= new Float64Array(track.rows).fill(1)) : signal;
    const flow = (this.flows[channel] ??= new Flow(order));
    const drive = shape.unstable
      ? new BoundedDrive(track, signal === "mode" ? undefined : input, flow, own, degree === order)
      : new Drive(track, input, flow, own, degree === order, needs !== "response");
    const source = { channel, column: this.columns.length, order, degree, delay: 0.5, drive };
    this.sources.push(source);
    // The highest derivative is needed only by the delay's sensitivity, at a relative degree of 0 or 1.
    const top = degree + Number(needs === "delay") >= order;
    this.columns.push(...own.slice(0, top ? undefined : needs === "response" ? degree + 1 : -1));
    return source;
  }

  /** One pass over the record, which leaves the columns' products in `gram`. */
  measure(channels: Dynamics[], wander: Wander | undefined): void {
    const { track, columns } = this;
    const stride = (this.stride = padded(columns.length));
    if (this.gram.length === 0) this.gram = zeros(stride * stride);
    const gram = this.gram.fill(0);
    const whitener = (wander || track.counts) && new Whitener(track, wander, columns.length);
    this.reset(channels);
    for (let from = 0; from < track.rows; from += CHUNK) {
      const count = this.fill(from);
      addGram(columns, whitener ? whitener.apply(columns, from, count) : count, gram);
    }
    const weight = whitener ? 1 : track.weight;
    for (let i = 0; i < stride; i++) {
      for (let j = i; j < stride; j++) gram[j * stride + i] = gram[i * stride + j] *= weight;
    }
  }

  /** One pass that writes out the given combinations of the columns, for every row. */
  render(channels: Dynamics[], combinations: number[][]): Float64Array[] {
    const { track, columns } = this;
    const used = combinations.map((factors) => columns.map((_, c) => c).filter((c) => factors[c] !== 0));
    const series = combinations.map(() => new Float64Array(track.rows));
    this.reset(channels);
    for (let from = 0; from < track.rows; from += CHUNK) {
      const count = this.fill(from);
      for (let i = 0; i < series.length; i++) {
        addCombination(series[i], from, columns, combinations[i], used[i], count);
      }
    }
    return series;
  }

  private take(): Float64Array {
    return this.track.buffers.at(this.taken++);
  }

  private reset(channels: Dynamics[]): void {
    const { track } = this;
    this.flows.forEach((flow, channel) =>
      flow.set(channels[channel].a, track.step, durationOf(track) + track.step),
    );
    for (const { drive, delay } of this.sources) drive.reset(delay);
  }

  private fill(from: number): number {
    const { track, columns } = this;
    const { output, lead } = track;
    const count = Math.min(CHUNK, track.rows - from);
    columns[Basis.OUTPUT].set(count === track.rows ? output : output.subarray(from, from + count));
    columns[Basis.CONSTANT].fill(1, 0, count);
    for (const { column, at } of this.series) {
      for (let k = 0; k < count; k++) column[k] = at(stampOf(track, from + k) + lead);
    }
    for (const { drive } of this.sources) drive.fill(from, count);
    return count;
  }
}

/** Three columns at a time, which saves two passes over the sum. */
function addCombination(
  sum: Float64Array,
  from: number,
  columns: Float64Array[],
  factors: number[],
  used: number[],
  count: number,
): void {
  for (let i = 0; i < used.length; i += 3) {
    const A = columns[used[i]], B = columns[used[i + 1] ?? used[i]], C = columns[used[i + 2] ?? used[i]]; // prettier-ignore
    const a = factors[used[i]], b = i + 1 < used.length ? factors[used[i + 1]] : 0, c = i + 2 < used.length ? factors[used[i + 2]] : 0; // prettier-ignore
    for (let k = 0; k < count; k++) sum[from + k] += a * A[k] + b * B[k] + c * C[k];
  }
}

/** Adds `factor` times $x^{(j)}$ to a combination. Past the order it follows from $A(s)\,x = u$. */
export function addX(sum: number[], source: Source, a: number[], j: number, factor: number): void {
  if (j < source.order) sum[source.column + j] += factor;
  else if (j === source.order) sum[source.column + 2 * source.order] += factor;
  else for (let k = 0; k < source.order; k++) addX(sum, source, a, j - source.order + k, -a[k] * factor);
}

/** Adds `factor` times $w^{(j)}$, likewise from $A(s)\,w = x$. */
export function addW(sum: number[], source: Source, a: number[], j: number, factor: number): void {
  if (j < source.order) {
    sum[source.column + source.order + j] += factor;
    return;
  }
  addX(sum, source, a, j - source.order, factor);
  for (let k = 0; k < source.order; k++) addW(sum, source, a, j - source.order + k, -a[k] * factor);
}
