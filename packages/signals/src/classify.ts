import type { InputDescription, InputMove, InputPulse } from "./description.js";
import { MIN_HOLD, plateau, type Plateau } from "./plateaus.js";
import { extent, median, quantile } from "./statistics.js";

/** From this many switches a two-level input may be a binary sequence; from the second, it need not keep a clock. */
const MIN_BINARY_MOVES = 7;
const MANY_MOVES = 24;

/** After shaped pulses the input must rest for this share of their mean width. */
const MIN_REST = 0.2;

/** Names an input made of held levels, of which those within `tolerance` are the same. */
export function describeLevels(
  time: Float64Array,
  x: Float64Array,
  plateaus: Plateau[],
  tolerance: number,
): InputDescription {
  const baseline = plateaus[0].level;
  const moves = plateaus.slice(1).map((after, i) => moveBetween(time, x, plateaus[i], after));
  const found = { baseline, moves, pulses: [] };
  if (moves.length < 2) return { kind: moves.length === 0 ? "constant" : "step", ...found };

  const atRest = ({ level }: InputMove): boolean => Math.abs(level - baseline) <= tolerance;
  const pulses = moves.flatMap((move, i): InputPulse[] => {
    const next = moves[i + 1];
    if (atRest(move) || !next) return [];
    const amplitude = move.level - baseline;
    return [
      {
        startRow: move.row,
        endRow: next.row,
        start: move.time,
        end: next.time,
        amplitude,
        rectangular: true,
      },
    ];
  });
  const returns = atRest(moves[moves.length - 1]);
  const separate = returns && moves.every((move, i) => atRest(move) === (i % 2 === 1));
  if (moves.length >= MIN_BINARY_MOVES && hasTwoLevels(returns ? moves.slice(0, -1) : moves, tolerance)) {
    if (!separate || isRandom(moves)) return { kind: "binary", ...found };
  }
  if (separate) return { ...found, kind: pulses.length === 1 ? "pulse" : "pulses", pulses };
  if (returns && moves.length === 3 && isDoublet(pulses)) return { ...found, kind: "doublet", pulses };
  const hump = returns && singleHump(moves, baseline);
  return hump ? { ...found, kind: "pulse", pulses: [hump] } : { kind: "steps", ...found };
}

/** The pulse that the moves make, if they only climb to one peak and come down again. */
function singleHump(moves: InputMove[], baseline: number): InputPulse | undefined {
  const rising = moves.map(({ level }, i) => level > (i === 0 ? baseline : moves[i - 1].level));
  const turn = rising.indexOf(!rising[0]);
  if (turn < 0 || rising.includes(rising[0], turn)) return undefined;
  const first = moves[0];
  const last = moves[moves.length - 1];
  const amplitude = moves[turn - 1].level - baseline;
  return {
    startRow: first.row,
    endRow: last.row,
    start: first.time,
    end: last.time,
    amplitude,
    rectangular: false,
  };
}

function moveBetween(time: Float64Array, x: Float64Array, before: Plateau, after: Plateau): InputMove {
  let row = after.from;
  let instant = time[row];
  for (let k = after.from - 1; k >= before.to; k--) {
    const done = Math.min(1, Math.max(0, (x[k] - before.level) / (after.level - before.level)));
    instant -= done * (time[k + 1] - time[k]);
    if (done >= 0.5) row = k;
  }
  return { row, time: instant, level: after.level };
}

function hasTwoLevels(moves: InputMove[], tolerance: number): boolean {
  const levels = [0, 1].map((side) =>
    median(moves.filter((_, i) => i % 2 === side).map(({ level }) => level)),
  );
  return moves.every(({ level }, i) => Math.abs(level - levels[i % 2]) <= tolerance);
}

/** Whether both levels are held for varied times, on a common clock or very often. */
function isRandom(moves: InputMove[]): boolean {
  const holds = moves.slice(1).map((move, i) => move.time - moves[i].time);
  const varied = [0, 1].every((side) => {
    const own = holds.filter((_, i) => i % 2 === side);
    return quantile(own, 0.85) > 1.6 * quantile(own, 0.15);
  });
  const [shortest] = extent(holds);
  const clock = median(holds.filter((hold) => hold < 1.5 * shortest));
  const clocked = holds.every((hold) => Math.abs(hold / clock - Math.round(hold / clock)) < 0.25);
  return varied && (clocked || moves.length >= MANY_MOVES);
}

function isDoublet(pulses: InputPulse[]): boolean {
  if (pulses.length !== 2) return false;
  const [first, second] = pulses.map(({ amplitude, start, end }) => amplitude * (end - start));
  return -first / second > 0.5 && -first / second < 2;
}

/**
 * Finds pulses of any shape in an input that starts and ends on one level; `undefined` if it is
 * not of that kind. A pulse must pass `tolerance`, and reaches out to where it sinks into `floor`.
 */
export function describeShapes(
  time: Float64Array,
  x: Float64Array,
  tail: Plateau,
  tolerance: number,
  floor: number,
): InputDescription | undefined {
  const baseline = plateau(x, tail.from, tail.to).level;
  if (Math.abs(x[0] - baseline) > tolerance || tail.to - tail.from < MIN_HOLD) return undefined;
  const pulses: InputPulse[] = [];
  let busy = 0;
  let touching = 0;
  for (let k = 1, endRow = 0; k < x.length; k++) {
    if (Math.abs(x[k] - baseline) <= tolerance) continue;
    const sign = Math.sign(x[k] - baseline);
    const height = (row: number): number => sign * (x[row] - baseline);
    const previous = endRow;
    let startRow = k;
    while (startRow > previous && height(startRow) > floor) startRow--;
    for (endRow = k; endRow < x.length && height(endRow) > floor;) endRow++;
    if (endRow === x.length) return undefined;
    const [low, high] = extent(x.subarray(k, endRow));
    const amplitude = (sign > 0 ? high : low) - baseline;
    const last = pulses.at(-1);
    if (last && last.amplitude * sign < 0 && startRow - previous < Math.max(2, 0.2 * (endRow - startRow)))
      touching++;
    pulses.push({
      startRow,
      endRow,
      start: time[startRow],
      end: time[endRow],
      amplitude,
      rectangular: false,
    });
    busy += endRow - startRow;
    k = endRow - 1;
  }
  // An input that merely passes through its first level is not at rest there.
  if (pulses.length === 0 || busy > 0.9 * x.length) return undefined;
  if (x.length - pulses[pulses.length - 1].endRow < MIN_REST * (busy / pulses.length)) return undefined;
  if (
    pulses.length > 2 &&
    busy > x.length / 2 &&
    pulses.some(({ amplitude }) => amplitude * pulses[0].amplitude < 0)
  )
    return undefined;
  const found = { baseline, moves: [], pulses };
  if (touching > 0) return isDoublet(pulses) ? { kind: "doublet", ...found } : undefined;
  return { kind: pulses.length === 1 ? "pulse" : "pulses", ...found };
}
