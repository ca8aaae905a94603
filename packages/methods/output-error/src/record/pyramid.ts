import { dot } from "@deadtime/linalg";
import { blockTrack } from "./blocks.js";
import type { Dataset } from "./dataset.js";
import { durationOf, type Level, rowsOf, type Track, usedSignal } from "./track.js";

/** The records at rising resolution. Nearly all of the search is done on the first level. */
export interface Pyramid {
  /** The even level on which every delay is tried. */
  scan: Level;
  /** The levels to descend on, ending with the records themselves. */
  levels: Level[];
  /** The block width of `scan`. */
  width: number;
  /** The part of the output's sum of squares, noise aside, that `scan` averages away. */
  lost: number;
}

const SCAN_ROWS = 256;

/** Blocks are narrowed until they lose no more than this share of the signal. */
const MAX_LOSS = 0.04;

/** Each level has about this many times the rows of the one before. */
const RATIO = 6;

/** Picks the widest blocks, up to `maxWidth`, that still show the response. */
export function createPyramid(dataset: Dataset, maxWidth: number = Infinity): Pyramid {
  const { base, samples } = dataset;
  const intervals = base.reduce((sum, track) => sum + durationOf(track) / track.step + 1, 0);
  const shortest = Math.min(...base.map((track) => durationOf(track) / track.step));
  // Bursts of rows between long gaps must not blow up the even grid.
  const narrowest = Math.max(1, Math.ceil(intervals / (4 * rowsOf(base))));
  const noise = noiseVariance(usedSignal(base));
  const signal = Math.max(samples * (1 - noise), 0.1 * samples);
  const blocks = (width: number): Level => base.map((track) => blockTrack(track, width));

  let width = Math.max(narrowest, Math.floor(Math.min(maxWidth, intervals / SCAN_ROWS, shortest / 32)));
  for (;;) {
    const scan = blocks(width);
    const lost = width === 1 ? 0 : Math.max(0, lostSignal(base, scan, noise));
    if (lost > MAX_LOSS * signal && width > narrowest) {
      const shrink = Math.min(0.7, Math.max(0.25, 0.9 * Math.sqrt((MAX_LOSS * signal) / lost)));
      width = Math.max(narrowest, Math.floor(width * shrink));
      continue;
    }
    const least = (base.some((track) => track.time) ? 4 : 2) * narrowest;
    const levels = width >= least || base.some((track) => track.time) ? [scan] : [];
    for (let next = width / RATIO; next >= Math.max(3, least); next /= RATIO)
      levels.push(blocks(Math.round(next)));
    return { scan, levels: [...levels, base], width, lost };
  }
}

/** Second differences of white noise have six times its variance. */
function noiseVariance(y: Float64Array): number {
  let sum = 0;
  for (let k = 2; k < y.length; k++) {
    const bend = y[k] - 2 * y[k - 1] + y[k - 2];
    sum += bend * bend;
  }
  return sum / (6 * (y.length - 2));
}

/** The variation within blocks, less what the noise accounts for. */
function lostSignal(base: Level, blocks: Level, noise: number): number {
  let lost = 0;
  base.forEach((track, i) => {
    const coarse = blocks[i];
    const fine = energy(track, coarse.rows * coarse.step - track.step / 2);
    const kept = energy(coarse, Infinity);
    lost += fine.squares - kept.squares - noise * (fine.rows - kept.rows);
  });
  return lost;
}

function energy(
  { rows, time, step, output, counts, weight }: Track,
  until: number,
): { squares: number; rows: number } {
  let end = rows;
  while (end > 0 && (time ? time[end - 1] : (end - 1) * step) >= until) end--;
  const y = output.subarray(0, end);
  if (!counts) return { squares: weight * dot(y, y), rows: end };
  let squares = 0;
  let used = 0;
  for (let k = 0; k < end; k++) {
    if (counts[k] === 0) continue;
    squares += counts[k] * y[k] * y[k];
    used++;
  }
  return { squares, rows: used };
}
