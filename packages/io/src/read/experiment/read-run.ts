import { DeadtimeError, type Signal } from "@deadtime/core";
import type { ExperimentOptions, Reading } from "../experiment-types.js";
import { stepsOf } from "../options.js";
import type { Series } from "../series/series.js";
import { counted } from "../text.js";
import { gapNotes, measureSampling } from "../time/sampling.js";
import { type Casting, guessNotes } from "./cast.js";
import { rebuildInput, setpointWarnings } from "./loop.js";
import { modeSeries } from "./mode.js";
import { mergeNotes, missingNotes, runNotes, skipNotes } from "./notes.js";
import { membersOf } from "./roles.js";
import { addSteps, stepNote, unknownDelayWarnings } from "./stated-steps.js";
import { buildTimeline } from "./timeline.js";

/** Makes an experiment of one run. `general` holds the notes on the whole file. */
export function readRun(
  { run, times, cast, roles }: Casting,
  options: ExperimentOptions,
  general: string[],
): Reading {
  const notes = [...guessNotes(roles), ...cast.notes, ...general, ...runNotes(run, cast)];
  // A mode holds between its stamps as a set point does, so it comes onto the time axis as the last of them.
  const modes = options.mode === undefined ? [] : [modeSeries(run, cast, options.mode)];
  const held = { ...cast, setpoints: [...cast.setpoints, ...modes] };
  const { start, warnings, ...timeline } = buildTimeline(times, held, options, notes);
  if (timeline.time.length < 2) {
    throw new DeadtimeError(
      "too-few-rows",
      `The record has ${counted(timeline.time.length, "row")} with a time and a value.`,
      "A model needs at least 8.",
    );
  }
  const [{ pid }, steps] = [options, stepsOf(options)];
  const stated = steps.length > 0;
  const track = stated ? addSteps(timeline, steps) : timeline;
  if (stated) {
    notes.push(stepNote(steps));
    warnings.push(...unknownDelayWarnings(timeline, steps));
  }
  if (pid)
    notes.push(
      "The controller's output was rebuilt from its settings, with no limits. The gain is in the unit of its output, and has the sign of KC.",
    );
  notes.push(
    ...mergeNotes(
      [...times].map(([table, time]) => ({
        name: table.name ?? "",
        notes: skipNotes(table, !("column" in time)),
      })),
    ),
    ...cast.inputs.flatMap((series) => missingNotes(series, "the value before holds")),
    ...cast.outputs.flatMap((series) => missingNotes(series, "left out of the fit")),
    ...gapNotes(measureSampling(timeline.time), start !== undefined && !start.endsWith("Z")),
  );

  const used = membersOf(cast);
  const signal = ({ name, unit, position }: Series, values: Float64Array): Signal => ({
    name: used.filter((other) => other.name === name).length > 1 ? `${name} (column ${position})` : name,
    ...(unit !== undefined && { unit }),
    values,
  });
  const experiment = {
    time: track.time,
    inputs: pid
      ? [rebuildInput(track.time, track.setpoints[0], track.outputs[0], pid)]
      : stated
        ? [{ name: "step", values: track.inputs[0] }]
        : cast.inputs.map((series, k) => signal(series, track.inputs[k])),
    outputs: cast.outputs.map((series, k) => signal(series, track.outputs[k])),
    ...(cast.setpoints.length > 0 && { setpoint: signal(cast.setpoints[0], track.setpoints[0]) }),
    ...(stated && { stated }),
  };
  warnings.push(...setpointWarnings(experiment));
  return {
    experiment,
    ...(modes.length > 0 && {
      mode: {
        values: track.setpoints[cast.setpoints.length],
        ...(modes[0].kind === "text" && { labels: modes[0].labels }),
      },
    }),
    roles,
    ...(start !== undefined && { start }),
    notes: [...new Set(notes)],
    ...(warnings.length > 0 && { warnings }),
  };
}
