/** What a sensor does to its readings: it holds them between slower updates, and clips them at the ends of its range. */
import { extent, resolution, roughness } from "@deadtime/signals";
import { THRESHOLDS } from "../thresholds.js";

/** The step of a reading that is coarse enough to repeat itself often; otherwise 0. */
export function coarseStepOf(y: Float64Array): number {
  let repeats = 0;
  for (let k = 1; k < y.length; k++) if (y[k] === y[k - 1]) repeats++;
  return repeats > 0.1 * y.length ? resolution(y) : 0;
}

/** The rows at which a reading takes a new value. */
function changesOf(y: Float64Array): number[] {
  const rows: number[] = [];
  for (let k = 1, last = y[0]; k < y.length; k++) {
    if (Number.isNaN(y[k])) continue;
    if (y[k] !== last && !Number.isNaN(last)) rows.push(k);
    last = y[k];
  }
  return rows;
}

/** The last row up to `row` that has a value, but none before `first`. */
function presentUpTo(y: Float64Array, row: number, first: number): number {
  let k = row;
  while (k > first && Number.isNaN(y[k])) k--;
  return k;
}

/**
 * Marks the rows that only repeat the last update, if the reading changes on a slower clock than the rows.
 * Of each update's rows the middle one stays, since a controller sees the reading half an update late.
 * A coarse reading also repeats itself, but changes whenever the output passes a step, and on no clock.
 */
export function markHeld(y: Float64Array, mask: Uint8Array, fault: number): void {
  const changes = changesOf(y);
  // A reading that changes in most rows is on no slower clock, and its gaps need not be sorted.
  if (changes.length <= THRESHOLDS.heldChanges || changes.length > 0.6 * y.length) return;
  const gaps = changes.slice(1).map((row, i) => row - changes[i]);
  const shortest = gaps.toSorted((a, b) => a - b)[gaps.length >> 3];
  const single = gaps.filter((gap) => Math.abs(gap - shortest) <= 1);
  const period = single.reduce((sum, gap) => sum + gap) / single.length;
  const slack = single.every((gap) => gap === shortest) ? 0 : 1;
  const onClock = gaps.filter(
    (gap) => gap > period / 2 && Math.abs(gap - period * Math.round(gap / period)) <= slack,
  );
  // On a clock of few rows, every gap would be within a row of some multiple.
  if (period < 2 + 2 * slack || single.length < gaps.length / 3 || onClock.length < 0.9 * gaps.length) return;
  const lead = changes[0] - period * Math.ceil(changes[0] / period);
  [lead, ...changes].forEach((from, i) => {
    const to = changes[i] ?? y.length;
    const updates = Math.max(1, Math.round((to - from) / period));
    const middles = Array.from({ length: updates }, (_, n) =>
      presentUpTo(y, Math.floor(from + ((n + 0.5) * (to - from)) / updates), from),
    );
    for (let k = Math.max(0, Math.ceil(from)), next = 0; k < to; k++) {
      while (middles[next] < k) next++;
      if (k !== middles[next] && mask[k] === 0 && !Number.isNaN(y[k])) mask[k] = fault;
    }
  });
}

/**
 * Marks the rows at the record's highest or lowest reading, if the output runs into that value at speed and
 * then stays on it: going by its last two strides, it was heading well beyond.
 */
export function markClipped(y: Float64Array, mask: Uint8Array, fault: number): void {
  const margin = THRESHOLDS.clipOvershoot * Math.max(coarseStepOf(y), roughness(y));
  for (const limit of extent(y)) {
    let clipped = false;
    for (let from = 0, to = 1; from < y.length && !clipped; from = to++) {
      while (to < y.length && y[to] === y[from]) to++;
      for (let stride = 2; y[from] === limit && 2 * stride <= Math.min(from, to - from); stride *= 2) {
        const [last, before] = [limit - y[from - stride], y[from - stride] - y[from - 2 * stride]];
        const ratio = Math.min(1, last / before);
        clipped ||= ratio > 0.5 && Math.min(Math.abs(last), Math.abs(before)) > margin;
      }
    }
    for (let k = 0; clipped && k < y.length; k++) if (y[k] === limit) mask[k] = fault;
  }
}
