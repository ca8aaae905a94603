import { durationOf, type Track } from "../data/track.js";
import { type NoiseModel, Whitener } from "../noise/whitener.js";
import { Drive } from "./drive.js";
import { zeros } from "./flow.js";
import { addGram, CHUNK, chunkBuffer, padded } from "./gram.js";
import { type Baseline, type Dynamics, type Form, startsFree } from "./model.js";
import { scratch } from "../data/scratch.js";

/**
 * A signal through one channel's denominator, with a numerator of its own. The channel's `input` is one.
 * A free start adds two driven by a unit step at time 0: `state`, undelayed, spans the free motion,
 * and `level`, delayed, is the input's change from whatever it was before the record.
 */
export interface Term {
  kind: "input" | "state" | "level";
  channel: number;
  /** The column of $x$; its derivatives and those of $w$ follow as {@link Drive} writes them. */
  column: number;
  order: number;
  /** The numerator's degree. */
  degree: number;
  drive: Drive;
}

const unitSteps = new WeakMap<Track, Float64Array>();

function unitStep(track: Track): Float64Array {
  if (!unitSteps.has(track)) unitSteps.set(track, new Float64Array(track.rows).fill(1));
  return unitSteps.get(track) as Float64Array;
}

/**
 * The columns of which a record's response, its sensitivities and its residual are all linear
 * combinations: the output, a constant, perhaps a ramp, and each term's states.
 */
export class Basis {
  static readonly OUTPUT = 0;
  static readonly CONSTANT = 1;
  static readonly RAMP = 2;

  readonly terms: Term[] = [];
  readonly columns: Float64Array[] = [];
  /** The columns' products over the used rows, after {@link measure}, in rows of `stride`. */
  readonly gram: number[];
  readonly stride: number;

  constructor(
    private readonly track: Track,
    forms: Form[],
    private readonly baseline: Baseline,
  ) {
    let buffers = 0;
    const take = (): Float64Array => chunkBuffer(buffers++);
    this.columns.push(take(), take());
    if (baseline.drift) this.columns.push(take());
    const add = (kind: Term["kind"], channel: number, degree: number): void => {
      const order = forms[channel].shape.poles;
      const own: Float64Array[] = [];
      for (let i = 0; i <= 2 * order; i++) own.push(take());
      const input = kind === "input" ? track.inputs[channel] : unitStep(track);
      const drive = new Drive(track, input, order, own, degree === order);
      this.terms.push({ kind, channel, column: this.columns.length, order, degree, drive });
      // The highest derivative is needed only by the delay's sensitivity, at a relative degree of 0 or 1.
      this.columns.push(...(kind !== "state" && degree + 1 >= order ? own : own.slice(0, -1)));
    };
    forms.forEach(({ shape }, channel) => {
      if (shape.poles === 0) return;
      add("input", channel, shape.zeros);
      if (!startsFree(baseline, channel)) return;
      if (baseline.state) add("state", channel, shape.poles - 1);
      if (baseline.level) add("level", channel, shape.zeros);
    });
    this.stride = padded(this.columns.length);
    this.gram = zeros(this.stride * this.stride);
  }

  /** One pass over the record, which leaves the columns' products in `gram`. */
  measure(channels: Dynamics[], noise: NoiseModel | undefined): void {
    const { track, columns, gram, stride } = this;
    const whitener = noise && new Whitener(noise, columns.length);
    this.reset(channels);
    gram.fill(0);
    for (let from = 0; from < track.rows; from += CHUNK) {
      let count = this.fill(from);
      if (track.counts) count = weigh(columns, track.counts, from, count);
      whitener?.apply(columns, count);
      addGram(columns, count, gram);
    }
    for (let i = 0; i < stride; i++) {
      for (let j = i; j < stride; j++) gram[j * stride + i] = gram[i * stride + j] *= track.weight;
    }
  }

  /** One pass that writes out the given combinations of the columns, for every row. */
  render(channels: Dynamics[], combinations: number[][]): Float64Array[] {
    const { track, columns } = this;
    const used = combinations.map((factors) => columns.map((_, c) => c).filter((c) => factors[c] !== 0));
    const series = combinations.map(() => scratch(track.rows));
    this.reset(channels);
    for (let from = 0; from < track.rows; from += CHUNK) {
      const count = this.fill(from);
      for (let i = 0; i < series.length; i++) {
        addCombination(series[i], from, columns, combinations[i], used[i], count);
      }
    }
    return series;
  }

  private reset(channels: Dynamics[]): void {
    for (const { kind, channel, drive } of this.terms) {
      drive.reset(channels[channel].a, kind === "state" ? 0 : channels[channel].delay);
    }
  }

  private fill(from: number): number {
    const { track, columns } = this;
    const { output, time, step, lead } = track;
    const count = Math.min(CHUNK, track.rows - from);
    columns[Basis.OUTPUT].set(count === track.rows ? output : output.subarray(from, from + count));
    columns[Basis.CONSTANT].fill(1, 0, count);
    if (this.baseline.drift) {
      const ramp = columns[Basis.RAMP];
      const scale = 1 / durationOf(track);
      for (let k = 0; k < count; k++) ramp[k] = scale * (time ? time[from + k] : (from + k) * step + lead);
    }
    for (const { drive } of this.terms) drive.fill(from, count);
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

/** Drops the rows that are left out, weights the others by their samples, and returns how many remain. */
function weigh(columns: Float64Array[], counts: Float64Array, from: number, count: number): number {
  let kept = 0;
  for (let k = 0; k < count; k++) {
    const samples = counts[from + k];
    if (samples === 0) continue;
    if (samples !== 1 || kept !== k) {
      const weight = Math.sqrt(samples);
      for (let c = 0; c < columns.length; c++) columns[c][kept] = weight * columns[c][k];
    }
    kept++;
  }
  return kept;
}

/** Adds `factor` times $x^{(j)}$ to a combination. Past the order it follows from $A(s)\,x = u$. */
export function addX(sum: number[], term: Term, a: number[], j: number, factor: number): void {
  if (j < term.order) sum[term.column + j] += factor;
  else if (j === term.order) sum[term.column + 2 * term.order] += factor;
  else for (let k = 0; k < term.order; k++) addX(sum, term, a, j - term.order + k, -a[k] * factor);
}

/** Adds `factor` times $w^{(j)}$, likewise from $A(s)\,w = x$. */
export function addW(sum: number[], term: Term, a: number[], j: number, factor: number): void {
  if (j < term.order) {
    sum[term.column + term.order + j] += factor;
    return;
  }
  addX(sum, term, a, j - term.order, factor);
  for (let k = 0; k < term.order; k++) addW(sum, term, a, j - term.order + k, -a[k] * factor);
}
