import { DeadtimeError, type Experiment } from "@deadtime/core";
import { profileOf } from "../cells/profile.js";
import type { ColumnRef, ExperimentOptions, Reading } from "../experiment-types.js";
import { FEWEST_ROWS } from "../series/runs.js";
import type { Run, Series } from "../series/series.js";
import { referenceTo } from "../table/pick.js";
import { listOf, quote, short } from "../text.js";
import { isGapNote } from "../time/sampling.js";
import { BURSTS_NOTE, burstsOf } from "./bursts.js";
import { type Casting, castRun, guessNotes } from "./cast.js";
import { mergeNotes } from "./notes.js";
import { readRun } from "./read-run.js";
import type { Cast } from "./roles.js";

/** Makes an experiment of each run that has rows in the window. `general` holds the notes on the whole file. */
export function readRuns(runs: Run[], options: ExperimentOptions, general: string[]): Reading {
  const lead = leadOf(runs, options);

  // Every run is read by the columns that were chosen in one.
  const refs = (list: Series[]): ColumnRef[] => list.map((series) => referenceTo(series, lead.run.series));
  const named = { ...options, inputs: refs(lead.cast.inputs), outputs: refs(lead.cast.outputs) };
  const all = [lead.run, ...runs.filter((run) => run !== lead.run)].map((run) => {
    try {
      return { name: run.name, ...readRun(run === lead.run ? lead : castRun(run, named), options, []) };
    } catch (error) {
      if (!(error instanceof DeadtimeError)) throw error;
      throw new DeadtimeError(
        error.code,
        `In the run ${quote(run.name)}: ${error.reason}`,
        `${error.remedy} Or choose one run with --run.`,
      );
    }
  });
  const guessed = [...guessNotes(lead.roles), ...lead.cast.notes];
  const own = all.map((run) => ({
    ...run,
    notes: run.notes.filter((note) => !note.startsWith("Guessed ") && !guessed.includes(note)),
  }));
  const reading = together(own, options, general, "--run");
  return { ...reading, roles: lead.roles, notes: [...guessed, ...reading.notes] };
}

/** Makes a run of each test in a reading, where they lie far apart. */
export function readBursts(reading: Reading, options: ExperimentOptions): Reading {
  const bursts = burstsOf(reading.experiment, options);
  if (bursts.length < 2) return reading;
  const moves = ({ inputs }: Experiment): number =>
    Number(inputs.some(({ values }) => profileOf({ values: values as Float64Array }).largest > 0));
  const runs = bursts
    .toSorted((a, b) => moves(b) - moves(a) || b.time.length - a.time.length)
    .map((experiment) => ({
      ...reading,
      name: `from ${short(experiment.time[0], 12)} s`,
      experiment,
      notes: [],
    }));
  const general = [...reading.notes.filter((note) => !isGapNote(note)), BURSTS_NOTE];
  return together(runs, options, general, "--from and --to");
}

/** One reading of the runs that have rows in the window, the first of which leads. `flags` choose one alone. */
function together(
  all: (Reading & { name: string })[],
  { from = -Infinity, to = Infinity }: ExperimentOptions,
  general: string[],
  flags: string,
): Reading {
  const inside = all.filter(
    ({ experiment: { time } }) =>
      (time as Float64Array).filter((stamp) => stamp >= from && stamp <= to).length >= FEWEST_ROWS,
  );
  const kept = inside.length > 0 ? inside : all.slice(0, 1);
  const names = (list: typeof all): string =>
    listOf(
      list.map(({ name }) => quote(name)),
      8,
    );
  if (kept.length < all.length)
    general.push(
      `Left out ${names(all.filter((run) => !kept.includes(run)))}, for too few rows in the stretch that is used.`,
    );
  const [{ name, ...first }] = kept;
  if (kept.length > 1)
    general.push(
      `The file holds ${kept.length} runs: ${names(kept)}. The default estimator fits them together; plots, validation and the other methods use ${quote(name)}. Pass ${flags} for one alone.`,
    );
  return {
    ...first,
    ...(kept.length > 1 && { runs: kept.map((run) => ({ name: run.name, experiment: run.experiment })) }),
    notes: [...general, ...mergeNotes(kept)],
  };
}

/** The first run in which the input and the output are clear; a heater may have rested throughout the longest. */
export function leadOf(runs: Run[], options: ExperimentOptions): Casting {
  const moving = ({ inputs }: Cast): boolean =>
    inputs.every((series) => profileOf(series).max > profileOf(series).min);
  for (const run of runs) {
    try {
      const casting = castRun(run, options);
      if (moving(casting.cast)) return casting;
    } catch (error) {
      if (!(error instanceof DeadtimeError) || error.code !== "column-required") throw error;
    }
  }
  return castRun(runs[0], options);
}
