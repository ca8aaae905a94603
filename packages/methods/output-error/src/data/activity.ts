import { roughness } from "./spread.js";
import { stampOf, type Track } from "./track.js";

/** How much an input does in one record. */
export interface Activity {
  /** When it first leaves its starting level; `Infinity` if it never does. */
  firstMove: number;
  /** Its jumps and changes of direction: 1 for a step, 2 for a pulse of any shape. */
  moves: number;
  /** The share of the rows, from the first move on, in which it changes at all. */
  busy: number;
}

/** Counts the moves of an input that spans `range`, ignoring its measurement noise. */
export function activityOf(track: Track, u: Float64Array, range: number): Activity {
  const noise = roughness(u);
  const notable = Math.min(0.45 * range, Math.max(0.1 * range, 8 * noise));
  const visible = Math.min(notable, Math.max(0.01 * range, 6 * noise));
  let first = 0;
  while (first < u.length && Math.abs(u[first]) <= visible) first++;
  if (first === u.length) return { firstMove: Infinity, moves: 0, busy: 0 };

  let anchor = 0;
  let direction = 0;
  let last = -Infinity;
  let moves = 0;
  let changes = 0;
  for (let k = first; k < u.length; k++) {
    if (k > 0 && u[k] === u[k - 1]) continue;
    changes++;
    const change = u[k] - anchor;
    if (change <= notable && change >= -notable) continue;
    const jumped = k > 0 && k - last > 2 && Math.abs(u[k] - u[k - 1]) > 0.75 * notable;
    if (jumped || Math.sign(change) !== direction) moves++;
    anchor = u[k];
    direction = Math.sign(change);
    last = k;
  }
  return {
    firstMove: stampOf(track, track.linear ? Math.max(0, first - 1) : first),
    moves: Math.max(1, moves),
    busy: changes / (u.length - first),
  };
}
