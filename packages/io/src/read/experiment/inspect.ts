import { DeadtimeError } from "@deadtime/core";
import { describeInput } from "@deadtime/signals";
import { describeRange, isSignal, profileOf } from "../cells/profile.js";
import type { ColumnSummary, ExperimentOptions, Inspection, TableSummary } from "../experiment-types.js";
import { checkExperimentOptions, stepsOf } from "../options.js";
import { isClock } from "../pairs/candidates.js";
import { createTracer } from "../pairs/traces.js";
import { runOf, runsOf } from "../series/runs.js";
import { type Series, toSeries } from "../series/series.js";
import type { Problem, Table } from "../table-types.js";
import { referenceTo } from "../table/pick.js";
import { gapNotes, measureSampling } from "../time/sampling.js";
import {
  checkCast,
  checkTimeFlags,
  fullCast,
  givenCast,
  guessNotes,
  isTime,
  rolesOf,
  timesFor,
} from "./cast.js";
import { BURSTS_NOTE, burstsOf } from "./bursts.js";
import { runNotes } from "./notes.js";
import { leadOf } from "./read-runs.js";
import type { Cast } from "./roles.js";
import { buildTimeline } from "./timeline.js";

/** An outline has this many means, after its first value. */
const OUTLINE = 23;

/**
 * Says what was read, and how, as plain JSON. It takes the options of {@link toExperiment}, and what would
 * make that throw is listed in `problems`; only an option that is invalid whatever the file throws here.
 *
 * @example
 * ```ts
 * import { inspectTable, readTable } from "@deadtime/io";
 *
 * const table = await readTable("t,a,b\n0,1,7\n1,2,9\n2,4,8\n");
 * const { sampling, problems } = inspectTable(table);
 * console.log(sampling.period, problems[0].code); // 1 column-required
 * ```
 */
export function inspectTable(table: Table, options: ExperimentOptions = {}): Inspection {
  checkExperimentOptions(options);
  const problems: Problem[] = [];
  function attempt<Result>(action: () => Result, found: Problem[] = problems): Result | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof DeadtimeError)) throw error;
      found.push({ code: error.code, reason: error.reason, remedy: error.remedy });
      return undefined;
    }
  }

  const general: string[] = [];
  const runs = attempt(() => runsOf(table, options, general)) ?? [
    runOf([
      {
        table,
        shape: "wide",
        series: table.columns.map((column) => toSeries(table, column)),
        spent: [],
        notes: [],
      },
    ]),
  ];
  // Whatever stops the choice of a run is met again below.
  const run = (runs.length > 1 && attempt(() => leadOf(runs, options).run, [])) || runs[0];
  const { series, parts } = run;
  const [{ shape, table: own }] = parts;
  problems.push(...parts.flatMap((part) => part.table.problem ?? []));
  const named = attempt(() => givenCast(run, options));
  const given = named ?? { inputs: [], outputs: [], setpoints: [] };
  const times = attempt(() => timesFor(run, given, options));
  const cast = (named && attempt(() => fullCast(run, given, times, options))) || {
    ...given,
    pairs: [],
    notes: [],
  };
  if (named) attempt(() => checkCast(run, cast, options));
  if (times) attempt(() => checkTimeFlags(cast, times, options));
  const roles = rolesOf(cast, given, times);
  const notes = [...guessNotes(roles), ...cast.notes, ...general, ...runNotes(run, cast)];

  // With no output yet, the fullest signal shows the sampling.
  const fullest = series
    .filter((item) => isSignal(item) && !cast.inputs.includes(item))
    .sort((a, b) => profileOf(a).count - profileOf(b).count)
    .slice(-1);
  const shown: Cast =
    cast.outputs.length > 0 ? cast : { inputs: cast.inputs, outputs: fullest, setpoints: [] };
  const timeline = times && attempt(() => buildTimeline(times, shown, options, notes));
  const sampling = timeline && measureSampling(timeline.time);
  const start = timeline?.start;
  const outputs = timeline?.outputs.map((values) => ({ name: "", values })) ?? [];
  const cut = sampling && burstsOf({ time: timeline.time, inputs: [], outputs }, options).length > 1;
  notes.push(...(cut ? [BURSTS_NOTE] : gapNotes(sampling, start !== undefined && !start.endsWith("Z"))));
  const tests = cast.inputs.flatMap(({ name, values }, k) => {
    const [time, input] = sampling
      ? [timeline.time, timeline.inputs[k]]
      : [values.map((_, row) => row), values];
    const kind = attempt(() => describeInput(time, input).kind);
    return kind ? [{ input: name, kind }] : [];
  });

  const tellsTime = ({ table: home, field }: Series): boolean => {
    const time = times?.get(home);
    return time !== undefined && "column" in time && field === time.column.position;
  };
  const roleOf = (item: Series): ColumnSummary["role"] =>
    tellsTime(item)
      ? "time"
      : cast.inputs.includes(item)
        ? "input"
        : cast.outputs.includes(item)
          ? "output"
          : undefined;
  const trace = createTracer(series.filter(isSignal), times, OUTLINE);
  const summarize = (items: Series[]): ColumnSummary[] =>
    items.map((item) => {
      const role = roleOf(item);
      const clock =
        isSignal(item) &&
        role !== "input" &&
        role !== "output" &&
        (isTime(item, run, times) || isClock(item));
      const drawn = series.includes(item) && isSignal(item) && !clock;
      return {
        ...summaryOf(item, role),
        ...(clock && { clock }),
        ...(drawn && { outline: Array.from(trace(item), (value) => Number(value.toPrecision(12)) || 0) }),
      };
    });
  const listed = shape === "long" || parts.length > 1;
  const sizes = (tables: Table[]): TableSummary[] => tables.map(({ name = "", rows }) => ({ name, rows }));
  return {
    layout: own.layout,
    shape,
    rows: own.rows,
    columns: summarize(listed ? own.columns.map((column) => toSeries(own, column)) : series),
    ...(listed && { tags: summarize(series) }),
    ...(runs.length > 1 && {
      runs: sizes([run, ...runs.filter((other) => other !== run)].map((each) => each.parts[0].table)),
    }),
    ...(parts.length > 1 && { joined: sizes(parts.map((part) => part.table)) }),
    roles,
    pairs: cast.pairs.map(({ input, secondInput, output }) => ({
      input: input ? String(referenceTo(input, series)) : options.pid ? "controller output" : "step",
      ...(secondInput && { secondInput: String(referenceTo(secondInput, series)) }),
      output: String(referenceTo(output, series)),
    })),
    ...(sampling && { sampling: { ...sampling, ...(start !== undefined && { start }) } }),
    tests:
      stepsOf(options).length > 0
        ? [{ input: "step", kind: stepsOf(options).length > 1 ? "steps" : "step" }]
        : tests,
    skipped: own.skipped,
    ...(own.sheets && { sheets: own.sheets }),
    notes: [...new Set(notes)],
    ...(timeline?.warnings.length && { warnings: timeline.warnings }),
    problems,
  };
}

function summaryOf(series: Series, role: ColumnSummary["role"]): ColumnSummary {
  const { name, position, unit, kind, values, problem } = series;
  const { count, min, max } = profileOf(series);
  return {
    name,
    position,
    ...(unit !== undefined && { unit }),
    kind,
    count,
    missing: values.length - count,
    ...(isSignal(series) && count > 0 && { min, max }),
    range: describeRange(series),
    ...(role && { role }),
    ...(problem && { problem }),
  };
}
