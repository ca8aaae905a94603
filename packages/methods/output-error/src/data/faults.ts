import type { SetAside } from "@deadtime/core";
import { roughness, wander } from "./spread.js";
import { findStuckRuns } from "./stuck.js";

/** Why a row is set aside; 0 in a mask means that it is not. */
export const Fault = { spike: 1, dropout: 2, frozen: 3 } as const;

/** One byte per row; undefined when no row is set aside. */
export type Mask = Uint8Array | undefined;

/** More wild values than this share of the rows are the noise itself. */
const MAX_SPIKE_SHARE = 0.1;

/** Marks the rows of an output that are plainly not the plant's doing, before any model is known. */
export function screenOutput(values: Float64Array): Mask {
  if (isPlain(values)) return undefined;
  const mask = new Uint8Array(values.length);
  overPresent(values, mask, (y, marks) => findStuckRuns(y, marks, Fault.dropout, Fault.frozen));
  overPresent(values, mask, (y, marks) => {
    const threshold = Math.max(8 * roughness(y), 2.5 * quantumOf(y));
    markSpikes(y, threshold, marks, (_, deviation, spread) => Math.abs(deviation) > threshold + 4 * spread);
  });
  return isEmpty(mask) ? undefined : mask;
}

/** One quick pass that clears most records: no hole, no zero, no run of one value, and no abrupt change. */
function isPlain(y: Float64Array): boolean {
  const abrupt = 8 * roughness(y);
  for (let k = 1, last = y[0], run = 0; k < y.length; last = y[k++]) {
    const value = y[k];
    if (!(Math.abs(value - last) <= abrupt) || value === 0) return false;
    if (value !== last) run = 0;
    else if (++run === 4) return false;
  }
  return true;
}

/**
 * Marks them again with a model's help. A spike stands out from its neighbours in the residual and in
 * the output alike, so a sharp response is not one, and neither is an edge that the model misses.
 * Both series are in units of the output's standard deviation.
 */
export function rescreenOutput(output: Float64Array, residual: Float64Array, before: Mask): Mask {
  const mask = before?.map((fault) => (fault === Fault.spike ? 0 : fault)) ?? new Uint8Array(output.length);

  overPresent(residual, mask, (r, marks, rows) => {
    const y = rows ? Float64Array.from(rows, (row) => output[row]) : output;
    const threshold = Math.max(6 * wander(r), 2.5 * quantumOf(y), 0.02);
    const last = y.length - 1;
    markSpikes(r, threshold, marks, (k, deviation, spread) => {
      if (before?.[rows ? rows[k] : k] === Fault.spike) return true;
      // A smooth bump of misfit rises as gradually as the rows around it vary.
      const jump = Math.max(
        Math.abs(r[k] - r[Math.max(0, k - 1)]),
        Math.abs(r[k] - r[Math.min(last, k + 1)]),
      );
      if (jump < 0.7 * Math.abs(deviation) || Math.abs(deviation) < 5 * spread) return false;
      // A neighbour that is wild itself is no measure of this row.
      const [left, right] = [-1, 1].map((side) => {
        let j = k + side;
        while (Math.abs(j - k) < 4 && Math.abs(r[j] - r[k] + deviation) > threshold) j += side;
        return j;
      });
      const between = y[left] + ((y[right] - y[left]) * (k - left)) / (right - left);
      const bend = y[k] - (left < 0 ? y[right] : right > last ? y[left] : between);
      // The residual is model minus data, so it turns the other way.
      return -bend / deviation > 0.4;
    });
  });
  return isEmpty(mask) ? undefined : mask;
}

function isEmpty(mask: Uint8Array): boolean {
  return !Object.values(Fault).some((fault) => mask.includes(fault));
}

export function sameMask(a: Mask, b: Mask): boolean {
  return a && b ? a.every((fault, k) => fault === b[k]) : a === b;
}

/** `unused` counts the rows left out for any reason. */
export function countFaults(masks: Mask[], unused: number): SetAside {
  const counts = [0, 0, 0, 0];
  for (const mask of masks) mask?.forEach((fault) => counts[fault]++);
  const [, spikes, dropouts, frozen] = counts;
  return { missing: unused - spikes - dropouts - frozen, spikes, dropouts, frozen };
}

/** Runs `mark` on the values that are neither missing nor marked, as one series, and keeps its marks. */
function overPresent(
  values: Float64Array,
  mask: Uint8Array,
  mark: (series: Float64Array, marks: Uint8Array, rows?: Uint32Array) => void,
): void {
  if (isEmpty(mask) && !values.includes(NaN)) return mark(values, mask);
  let size = 0;
  for (let k = 0; k < values.length; k++) if (mask[k] === 0 && !Number.isNaN(values[k])) size++;
  const rows = new Uint32Array(size);
  const series = new Float64Array(size);
  for (let k = 0, i = 0; k < values.length; k++) {
    if (mask[k] !== 0 || Number.isNaN(values[k])) continue;
    rows[i] = k;
    series[i++] = values[k];
  }
  const marks = new Uint8Array(size);
  mark(series, marks, rows);
  for (let i = 0; i < size; i++) mask[rows[i]] = marks[i];
}

/** The resolution of a reading that often repeats itself; otherwise 0. */
function quantumOf(y: Float64Array): number {
  let repeats = 0;
  let least = Infinity;
  for (let k = 1; k < y.length; k++) {
    const change = Math.abs(y[k] - y[k - 1]);
    if (change === 0) repeats++;
    else if (change < least) least = change;
  }
  return repeats > 0.1 * y.length ? least : 0;
}

const WINDOW = 9;

/** Hampel's test: marks values further than `threshold` from their running median, if `confirm` agrees. */
function markSpikes(
  x: Float64Array,
  threshold: number,
  marks: Uint8Array,
  confirm: (k: number, deviation: number, spread: number) => boolean,
): void {
  if (x.length < 2 * WINDOW) return;
  const window = new Float64Array(WINDOW);
  const spikes: number[] = [];
  const abrupt = 0.75 * threshold;
  let tested = -1;
  for (let edge = 1; edge < x.length; edge++) {
    if (Math.abs(x[edge] - x[edge - 1]) <= abrupt) continue;
    // A run of wild values has an abrupt change within two rows of each of them.
    for (let k = Math.max(tested + 1, edge - 2); k < Math.min(x.length, edge + 2); k++) {
      tested = k;
      const from = Math.max(0, Math.min(x.length - WINDOW, k - (WINDOW >> 1)));
      for (let i = 0; i < WINDOW; i++) window[i] = x[from + i];
      const centre = middle(window);
      const deviation = x[k] - centre;
      if (Math.abs(deviation) <= threshold) continue;
      for (let i = 0; i < WINDOW; i++) window[i] = Math.abs(window[i] - centre);
      if (confirm(k, deviation, middle(window))) spikes.push(k);
    }
  }
  if (spikes.length > MAX_SPIKE_SHARE * x.length) return;
  for (const k of spikes) marks[k] = Fault.spike;
}

/** The median of a short window, which it sorts in place. */
function middle(window: Float64Array): number {
  for (let i = 1; i < WINDOW; i++) {
    const value = window[i];
    let j = i;
    for (; j > 0 && window[j - 1] > value; j--) window[j] = window[j - 1];
    window[j] = value;
  }
  return window[WINDOW >> 1];
}
