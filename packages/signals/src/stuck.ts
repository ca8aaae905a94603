import { median, present } from "./statistics.js";

/** Rows `from` up to but not including `to`, over which a faulty sensor keeps one value. */
export interface StuckRun {
  /** The first row. */
  from: number;
  /** The row after the last. */
  to: number;
  /** A drop-out falls to zero or to a code far out of range; a frozen reading stays where it was. */
  kind: "dropout" | "frozen";
}

/** How many changes of the reading on each side show what is usual there. */
const NEIGHBOURS = 8;

/** What a reading does on one side of a run: the size of each change, and how long each value lasts. */
interface Side {
  changes: number[];
  lengths: number[];
}

/**
 * Finds the runs of one value that are a sensor's fault. A drop-out falls to zero, or to a code far out of
 * range, and comes back. A frozen stretch lasts far longer than the values around it, and either silences
 * the noise or ends by catching up. A coarse or noise-free reading that is merely steady does neither.
 * `NaN` is skipped.
 *
 * @example
 * ```ts
 * import { addNoise, findStuckRuns } from "@deadtime/signals";
 *
 * const reading = addNoise(new Float64Array(200).fill(20), { standardDeviation: 0.1 });
 * console.log(findStuckRuns(reading.fill(20, 50, 90))); // frozen from 50 to 90
 * ```
 */
export function findStuckRuns(values: Float64Array): StuckRun[] {
  const y = present(values);
  const rows = y.length < values.length ? Uint32Array.from(values.keys()).filter((k) => !Number.isNaN(values[k])) : undefined;
  const runs: StuckRun[] = [];
  for (let from = 0, to = 1; from < y.length; from = to++) {
    while (to < y.length && y[to] === y[from]) to++;
    if (y[from] !== 0 && to - from < 4) continue;
    const before = look(y, from - 1, -1);
    const after = look(y, to, 1);
    const changes = [...before.changes, ...after.changes];
    if (changes.length < NEIGHBOURS / 2) continue;
    const dropped = isDropout(y, from, to, changes);
    if (!dropped && !(from > 0 && isFrozen(y, from, to, before, after))) continue;
    runs.push({ from: rows?.[from] ?? from, to: rows ? rows[to - 1] + 1 : to, kind: dropped ? "dropout" : "frozen" });
  }
  return runs;
}

function look(y: Float64Array, start: number, direction: number): Side {
  const side: Side = { changes: [], lengths: [] };
  let length = 1;
  for (
    let k = start + direction;
    k >= 0 && k < y.length && side.changes.length < NEIGHBOURS;
    k += direction
  ) {
    if (y[k] === y[k - direction]) {
      length++;
      continue;
    }
    side.changes.push(y[k] - y[k - direction]);
    side.lengths.push(length);
    length = 1;
  }
  return side;
}

function isDropout(y: Float64Array, from: number, to: number, changes: number[]): boolean {
  const value = y[from];
  const usual = median(changes.map(Math.abs));
  const jumps = [y[from - 1], y[to]].filter((edge) => edge !== undefined).map((edge) => edge - value);
  const least = Math.min(...jumps.map(Math.abs));
  if (jumps.length === 1) return value === 0 && to - from <= 0.02 * y.length + 1 && least > 30 * usual;
  if (jumps[0] * jumps[1] < 0) return false;
  return least > (value === 0 ? 8 : 100) * usual;
}

function isFrozen(y: Float64Array, from: number, to: number, before: Side, after: Side): boolean {
  const lengths = [...before.lengths, ...after.lengths];
  const usual = lengths.reduce((sum, length) => sum + length, 0) / lengths.length;
  if (to - from < 8 * usual) return false;
  const sizes = [...before.changes, ...after.changes].map(Math.abs);
  const jittery = ({ changes }: Side): boolean =>
    changes.length === 0 || changes.filter((change, i) => change * changes[i - 1] < 0).length >= 2;
  const fine = usual < 1.2 && Math.max(...sizes) > 3.5 * Math.min(...sizes);
  if (fine && jittery(before) && jittery(after)) return true;
  // A response that sets off from a steady reading goes on nearly as fast; a catch-up does not.
  const catchUp = Math.abs(y[to] - y[from]);
  const onward = Math.max(...after.changes.slice(0, 2).map(Math.abs));
  const wasMoving = before.changes.length > 0 && Math.abs(before.changes[0]) > 1e-3 * catchUp;
  return after.changes.length >= 2 && wasMoving && catchUp > 3.5 * Math.max(onward, median(sizes));
}
