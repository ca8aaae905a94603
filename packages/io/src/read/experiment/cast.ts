import { DeadtimeError } from "@deadtime/core";
import { describeRange, isSignal } from "../cells/profile.js";
import type { ColumnRef, ExperimentOptions, Role, Roles } from "../experiment-types.js";
import { errorOf, needsInput } from "../options.js";
import { createEvidence } from "../pairs/evidence.js";
import type { Run, Series } from "../series/series.js";
import type { Column, Table } from "../table-types.js";
import { findColumns, listColumns, pickColumn } from "../table/pick.js";
import { quote } from "../text.js";
import { chooseTime, complete, type TimeSource } from "../time/time-source.js";
import { checkedForPid } from "./loop.js";
import { type Cast, type Guess, guessRoles, membersOf } from "./roles.js";

/** Where each of a run's tables gets its time. */
export type Times = Map<Table, TimeSource>;

/** A run, with the part that each series plays in it. */
export interface Casting {
  run: Run;
  times: Times;
  cast: Guess;
  /** The same as plain data. */
  roles: Roles;
}

/** What the user knows a run's series as. */
function nounOf({ parts }: Run): string {
  return parts.every(({ shape }) => shape === "long") ? "tag" : "column";
}

/** Chooses a run's time and signals, or throws. With `byName`, only names count for a guess. */
export function castRun(run: Run, options: ExperimentOptions, byName: boolean = false): Casting {
  for (const { table } of run.parts) if (table.problem) throw errorOf(table.problem);
  const given = givenCast(run, options);
  const times = timesFor(run, given, options);
  const cast = fullCast(run, given, times, options, byName);
  checkCast(run, cast, options);
  checkTimeFlags(cast, times, options);
  return { run, times, cast, roles: rolesOf(cast, given, times) };
}

/** The columns that the options name, checked. */
export function givenCast(run: Run, options: ExperimentOptions): Cast {
  const { series } = run;
  const pick = (refs: ColumnRef | readonly ColumnRef[] = [], flag: string): Series[] =>
    [refs].flat().map((ref) => pickColumn(series, ref, flag, nounOf(run)));
  const cast = {
    inputs: pick(options.inputs, "--input"),
    outputs: pick(options.outputs, "--output"),
    setpoints: pick(options.setpoint, "--setpoint"),
  };
  const all = membersOf(cast);
  const twice = all.find((item, k) => all.indexOf(item) !== k);
  if (twice) {
    throw new DeadtimeError(
      "invalid-option",
      `${quote(twice.name)} was named twice.`,
      "Give each column one part: an input, an output or the set point.",
    );
  }
  const wrong = all.find((item) => !isSignal(item));
  if (!wrong) return cast;
  const holds =
    wrong.kind === "text"
      ? `text, such as ${describeRange(wrong)}`
      : wrong.kind === "empty"
        ? "no values"
        : "dates or clock readings";
  throw new DeadtimeError(
    "not-numeric",
    `${quote(wrong.name)} holds ${holds}, where numbers belong.`,
    `Choose among ${listColumns(series.filter(isSignal)) || "the columns of another file"}.`,
  );
}

/** The time sources that go with the named columns. Among several tables, `--time` serves those that have such a column. */
export function timesFor({ parts }: Run, given: Cast, options: ExperimentOptions): Times {
  const { time } = options;
  const timed = parts.filter(
    ({ table }) => time !== undefined && findColumns(table.columns, time).length > 0,
  );
  return new Map(
    parts.map((part) => {
      const { table, spent } = part;
      const taken = [
        ...spent.map(({ position }) => position),
        ...membersOf(given).flatMap((series) => (series.table === table && series.field) || []),
      ];
      // Where each signal has its own time column, no period that the file states can serve them all.
      const clock =
        options.dt === undefined &&
        time === undefined &&
        table.period &&
        part.series.find((series) => series.clock)?.clock;
      if (clock) return [table, complete(table.columns, clock, true)];
      try {
        return [
          table,
          chooseTime(
            table,
            timed.length === 0 || timed.includes(part) ? options : { ...options, time: undefined },
            taken,
          ),
        ];
      } catch (error) {
        if (!(error instanceof DeadtimeError) || parts.length === 1) throw error;
        throw new DeadtimeError(error.code, `In ${quote(table.name ?? "")}: ${error.reason}`, error.remedy);
      }
    }),
  );
}

/** Whether a series is a column that tells the time, or a part of it. */
export function isTime({ table, field }: Series, { series }: Run, times: Times | undefined): boolean {
  if (field === undefined) return false;
  const time = times?.get(table);
  const own =
    time && "column" in time
      ? [time.column, ...time.parts.concat(time.dial ?? []).map(({ column }) => column)]
      : [];
  return (
    own.some(({ position }) => position === field) ||
    series.some((other) => other.table === table && other.clock?.position === field)
  );
}

/** The named columns, and the guesses for the rest. */
export function fullCast(
  run: Run,
  given: Cast,
  times: Times | undefined,
  options: ExperimentOptions,
  byName: boolean = false,
): Guess {
  const offered = run.series.filter((series) => !isTime(series, run, times));
  const evidence = byName ? undefined : createEvidence(run.series.filter(isSignal), times);
  if (!options.pid) return guessRoles(offered, given, needsInput(options), evidence);
  const named = given.setpoints.length > 0 ? given : { ...given, inputs: [], setpoints: given.inputs };
  return checkedForPid(guessRoles(offered, named, false, evidence));
}

/** Throws unless the cast is complete and its columns can be trusted. */
export function checkCast(run: Run, cast: Cast, options: ExperimentOptions): void {
  const lacking = [
    ...(cast.inputs.length === 0 && needsInput(options) ? ["input"] : []),
    ...(cast.outputs.length === 0 ? ["output"] : []),
  ];
  if (lacking.length > 0) {
    const noun = nounOf(run);
    const flags = lacking.map((role) => `--${role}`).join(" and ");
    const [setpoint] = lacking[0] === "input" ? cast.setpoints : [];
    const loopHint = setpoint
      ? `${quote(setpoint.name)} is a set point, so a model from it would be of the whole loop and not of the plant. `
      : "";
    const unrecorded = setpoint ? "the controller's settings as --pid KC,TI[,TD]" : "--step SIZE@TIME";
    const stepHint = lacking[0] === "input" ? ` If the input was not recorded, pass ${unrecorded}.` : "";
    throw new DeadtimeError(
      "column-required",
      `It is not obvious which ${noun} is the ${lacking.join(" and which the ")}. ${loopHint}The ${noun}s are ${listColumns(run.series)}.`,
      `Pass ${flags} with a name or a position.${stepHint}`,
    );
  }
  for (const { problem } of membersOf(cast)) if (problem) throw errorOf(problem);
}

/** Throws if `--time` or `--time-unit` would have no effect on the signals that were chosen. */
export function checkTimeFlags(
  cast: Cast,
  times: Times,
  { time, timeUnit = "s", dt }: ExperimentOptions,
): void {
  const signals = [...cast.inputs, ...cast.outputs];
  if (signals.length === 0 || dt !== undefined) return;
  const sources = signals
    .map(({ table }) => times.get(table))
    .filter((source) => source !== undefined && "column" in source);
  const clocks = [...sources.map(({ column }) => column), ...signals.flatMap(({ clock }) => clock ?? [])];
  const refuse = (reason: string, flag: string): never => {
    throw new DeadtimeError(
      "invalid-option",
      reason,
      `Leave out ${flag}, or give the sample period with --dt.`,
    );
  };
  if (time !== undefined && sources.every(({ guessed }) => guessed))
    refuse(
      `--time is ${quote(String(time))}, which is not in the same table as ${quote(signals[0].name)}.`,
      "--time",
    );
  // Only bare numbers, and readings such as 12:30, can be in more than one unit.
  if (timeUnit !== "s" && !clocks.some(({ kind, cycle }) => kind === "number" || cycle === 0))
    refuse(
      `--time-unit is ${timeUnit}, but the time comes from ${clocks.length > 0 ? "dates or clock readings" : "a period that the file states"}.`,
      "--time-unit",
    );
}

/** The cast as plain data. */
export function rolesOf(cast: Cast, given: Cast, times: Times | undefined): Roles {
  const role = ({ name, position }: Column, guessed: boolean): Role => ({ name, position, guessed });
  const [time] = times?.values() ?? [];
  return {
    ...(time && "column" in time && { time: role(time.column, time.guessed) }),
    inputs: cast.inputs.map((series) => role(series, given.inputs.length === 0)),
    outputs: cast.outputs.map((series) => role(series, given.outputs.length === 0)),
    ...(cast.setpoints.length > 0 && { setpoint: role(cast.setpoints[0], given.setpoints.length === 0) }),
  };
}

/** The sentence that shows what was guessed, if anything was. */
export function guessNotes({ time, inputs, outputs, setpoint }: Roles): string[] {
  const guesses = Object.entries({
    time: time ? [time] : [],
    input: inputs,
    output: outputs,
    setpoint: setpoint ? [setpoint] : [],
  }).filter(([, roles]) => roles[0]?.guessed);
  if (guesses.length === 0) return [];
  const shown = guesses.map(
    ([flag, roles]) => `${flag} ${roles.map(({ name }) => quote(name)).join(" and ")}`,
  );
  return [`Guessed ${shown.join(", ")}; pass ${guesses.map(([flag]) => `--${flag}`).join(", ")} to choose.`];
}
