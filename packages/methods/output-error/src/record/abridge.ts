/**
 * The selection fits some hundred models, and beyond a few ten thousand rows more of them tell it nothing new.
 * So the terms of a long record are chosen on an abridged one, and only the chosen model is fitted to every row.
 */
import { blockTrack, blockValues } from "./blocks.js";
import { type Activity, activityOf, type Dataset, isBusy } from "./dataset.js";
import { createPyramid } from "./pyramid.js";
import { rowsOf, type Track, usedSignal, windowOf } from "./track.js";

/** About how many rows are kept: more of a busy input's, since a loop's action shows in the rows. Up to twice as many stay whole. */
const ROWS = { calm: 2000, busy: 6000 };

/** Its rows are at least this many times closer than the blocks that just show the response. */
const OVERSAMPLING = 6;

/** Block means, each of which counts as one row, and if those are still too many, the first of them. */
export function abridge(dataset: Dataset): Dataset {
  const rows = rowsOf(dataset.base);
  const kept = dataset.inputNames.some(
    (_, input) => isBusy(dataset, input) && dataset.base.some(({ inputs }) => jitters(inputs[input])),
  )
    ? ROWS.busy
    : ROWS.calm;
  if (rows <= 2 * kept) return dataset;
  const width = Math.floor(Math.min(rows / kept, createPyramid(dataset).width / OVERSAMPLING));
  const means = dataset.base.map((track) => {
    if (width < 2) return track;
    const blocks = blockTrack(track, width);
    return { ...blocks, fine: undefined, weight: 1, counts: blocks.counts?.map(Math.sign) };
  });
  const base = means.map((track, i) => headOf(track, dataset.activity[i]));
  if (base.every((track, i) => track === dataset.base[i])) return dataset;
  const activity = base.map((track) => track.inputs.map((u) => activityOf(track, u)));
  const setpoints = dataset.setpoints?.map((values, i) => blockValues(dataset.base[i], values, base[i]));
  return { ...dataset, base, activity, setpoints, samples: usedSignal(base).length };
}

/** Quick dynamics in a long record need narrow blocks, but then its beginning is enough, if that has a dozen moves. */
function headOf(track: Track, activity: Activity[]): Track {
  const lastStart = Math.max(0, ...activity.map(({ firstMove }) => firstMove).filter(Number.isFinite));
  const rows = Math.ceil(lastStart / track.step) + ROWS.busy;
  const serves =
    2 * rows < track.rows && activity.every(({ moves }) => moves.length * rows >= 12 * track.rows);
  return serves ? windowOf(track, 0, rows) : track;
}

/** Whether an input often turns back, as one that passes on a sensor's noise does, and a ramp does not. */
function jitters(u: Float64Array): boolean {
  let turns = 0;
  for (let k = 1, last = 0; k < u.length; k++) {
    const change = u[k] - u[k - 1];
    if (change * last < 0) turns++;
    last = change || last;
  }
  return turns > 0.02 * u.length;
}
