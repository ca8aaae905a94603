import { DeadtimeError } from "@deadtime/core";
import type { Row } from "@deadtime/io";
import { responseDuration } from "@deadtime/lti";
import { seedTracker, type SeededTracker, type SeedOptions } from "@deadtime/method-modulating";

/** The rows at the first attempt to seed; each later one has half as many again. */
const FIRST_ROWS = 200;

/** The most rows that are held while waiting. */
const MOST_ROWS = 200_000;

/** A stretch is long enough at this many of its own model's step responses; at the second, even with warnings. */
const [ENOUGH, PLENTY] = [3, 12];

/** Holds the first rows of a record until they give a tracker. */
export interface Seeder {
  /** The rows held, which the tracker has yet to see. */
  readonly rows: Row[];
  /** Takes a row, and returns the tracker once there is one. */
  add(row: Row): SeededTracker | undefined;
  /** The tracker from what there is, when the record has ended. */
  finish(): SeededTracker;
}

/** Seeds from the first `length` seconds, or without that from the shortest stretch that gives a sound model. */
export function createSeeder(options: SeedOptions, length?: number): Seeder {
  const rows: Row[] = [];
  let due = FIRST_ROWS;
  const span = (): number => rows[rows.length - 1].time - rows[0].time;

  function finish(): SeededTracker {
    const column = (pick: (row: Row) => number): Float64Array => Float64Array.from(rows, pick);
    return seedTracker(
      {
        time: column((row) => row.time),
        input: column((row) => row.inputs[0]),
        output: column((row) => row.outputs[0]),
      },
      options,
    );
  }

  function attempt(): SeededTracker | undefined {
    const full = rows.length >= MOST_ROWS;
    try {
      const tracker = finish();
      const { model, warnings } = tracker.seed;
      if (full || span() >= (warnings.length === 0 ? ENOUGH : PLENTY) * responseDuration(model))
        return tracker;
    } catch (error) {
      if (!(error instanceof DeadtimeError) || error.code === "invalid-option") throw error;
      // Nothing has happened yet, so the oldest rows make room.
      if (full) rows.splice(0, MOST_ROWS / 2);
    }
    due = Math.min(MOST_ROWS, Math.ceil(1.5 * rows.length));
    return undefined;
  }

  function add(row: Row): SeededTracker | undefined {
    rows.push(row);
    if (length !== undefined) return span() >= length || rows.length >= MOST_ROWS ? finish() : undefined;
    return rows.length >= due ? attempt() : undefined;
  }
  return { rows, add, finish };
}
