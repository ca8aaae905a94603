import { extent } from "@deadtime/signals";
import { type Dynamics, timeScaleOf } from "../kernel/channel.js";
import { rescaled } from "../record/series.js";
import { durationOf, stampOf, type Track, windowOf } from "../record/track.js";
import type { Search } from "../search/descend.js";
import { THRESHOLDS } from "../thresholds.js";

/** A window ends this many lags after its move's delay, when even a response twice as slow has settled. */
const SPAN = 8;

/** Longer windows are averaged down to about this many rows, and shorter ones than the second are not fitted. */
export const ROWS = { most: 400, fewest: 12 };

/** The rows around one move, with times from the first of them. */
export interface Window {
  track: Track;
  first: number;
  start: number;
  /** When the input moves. */
  move: number;
  travel: number;
  /** Whether the plant may still be answering the move before. */
  unsettled: boolean;
}

/** Undefined unless the move is quick beside the response, and is then held for long enough to show it. */
export function windowAround(
  { dataset }: Search,
  track: Track,
  u: Float64Array,
  input: number,
  index: number,
  channel: Dynamics,
): Window | undefined {
  const { moves } = dataset.activity[track.record][input];
  const [before, move, after] = [moves[index - 1], moves[index], moves[index + 1]];
  const { delay, shape } = channel;
  const lag = Math.max(timeScaleOf(channel), shape.integrators ? delay + 4 * track.step : track.step);
  const time = stampOf(track, move.row);
  const next = after ? stampOf(track, after.row) : Infinity;
  const end = Math.min(
    next + 0.4 * delay,
    durationOf(track),
    time + 2 * delay + Math.max(SPAN * lag, 2 * ROWS.fewest * track.step),
  );
  const held = end - stampOf(track, move.endRow) - delay;
  if (
    held < Math.max(THRESHOLDS.clearHold * lag, ROWS.fewest * track.step) ||
    stampOf(track, move.endRow) - time > delay + lag
  )
    return undefined;

  const previous = before ? stampOf(track, before.endRow) : -Infinity;
  let [first, last] = [move.row, move.row];
  while (
    first > 0 &&
    stampOf(track, first - 1) >= Math.max((time + previous + delay) / 2, time - (end - time) / 2)
  )
    first--;
  while (last < track.rows && stampOf(track, last) <= end) last++;
  const rows = windowOf(track, first, last);
  if ((rows.counts?.reduce((sum, count) => sum + count, 0) ?? rows.rows) < ROWS.fewest) return undefined;
  const commanded = u === track.inputs[input];
  const from = commanded ? move.from : (u[move.row - 1] ?? 0);
  const stop = Math.min(last, after?.row ?? last);
  const drive = new Float64Array(rows.rows).fill(u[stop - 1] - from, stop - first);
  drive.set(rescaled(u.subarray(move.row, stop), from), move.row - first);
  rows.inputs = [drive];
  const size = move.to - move.from;
  const command = track.inputs[input].subarray(move.endRow + 1, stop);
  const travel = commanded ? 1 : drive[rows.rows - 1] / size;
  // A move that the actuator did not pass on shows nothing of the plant.
  if (travel === 0) return undefined;
  if (command.length > 0 && extent(command).some((value) => Math.abs(value - move.to) > Math.abs(size) / 4))
    return undefined;
  const start = stampOf(track, first);
  const unsettled = before !== undefined && (shape.integrators > 0 || start - previous < delay + 5 * lag);
  return { track: rows, first, start, move: time - start, travel, unsettled };
}
