/** An input as an actuator receives it: from its own zero, at the record's full resolution, and without repeats. */
import { blockInput } from "./blocks.js";
import { rescaled } from "./series.js";
import { type CommandSeries, durationOf, stampOf, type Track } from "./track.js";

/** The commands behind a track's rows. With `changesOnly`, a held input keeps just the rows at which it changes. */
export function commandsIn(track: Track, input: number, changesOnly: boolean): CommandSeries {
  const fine = track.fine ?? track;
  const known = (track.commands ??= []);
  const key = 2 * input + Number(changesOnly);
  if (known[key]) return known[key];
  const u = fine.inputs[input];
  const end = track.fine ? durationOf(track) + track.step : Infinity;
  let [count, changes] = [1, 1];
  for (; count < fine.rows && stampOf(fine, count - 1) < end; count++)
    changes += Number(u[count] !== u[count - 1]);
  const level = fine.levels[input];
  if (!changesOnly || fine.linear || 2 * changes > count)
    return (known[key] = {
      values: rescaled(u.subarray(0, count), -level),
      time: fine.time,
      work: new Float64Array(count),
    });
  const rows = new Int32Array(changes);
  for (let k = 1, i = 1; k < count; k++) if (u[k] !== u[k - 1]) rows[i++] = k;
  const values = Float64Array.from(rows, (row) => u[row] + level);
  return (known[key] = {
    values,
    time: Float64Array.from(rows, (row) => stampOf(fine, row)),
    rows,
    work: new Float64Array(changes),
  });
}

/** Takes the positions in `work`, one per command, to the track's own rows. */
export function atRows(
  { time, rows, work: series }: CommandSeries,
  track: Track,
  out: Float64Array,
): Float64Array {
  if (track.fine)
    return blockInput({ time, linear: track.fine.linear, step: track.fine.step }, series, track, out);
  if (rows) rows.forEach((row, i) => out.fill(series[i], row, rows[i + 1] ?? track.rows));
  else out.set(series);
  return out;
}
