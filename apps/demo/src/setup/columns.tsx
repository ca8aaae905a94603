import type { ColumnSummary } from "@deadtime/io";
import type { JSX } from "preact";
import { withUnit } from "../plot/figure.js";
import { useBench } from "../state/bench.js";
import type { Survey } from "../worker/record.js";
import { isSignal, referenceOf } from "./setting.js";

function Sketch({
  points = [],
  column: { min = 0, max = 0 },
}: {
  points?: [number, number][];
  column: ColumnSummary;
}): JSX.Element {
  const placed = points
    .filter(([, y]) => Number.isFinite(y))
    .map(([x, y]) => [48 * x, max > min ? 21 - (20 * (y - min)) / (max - min) : 11]);
  return (
    <svg class="sketch" viewBox="0 0 48 22" preserveAspectRatio="none" aria-hidden="true">
      <polyline points={placed.join(" ")} />
    </svg>
  );
}

/** The file's columns, each with its part in the experiment. */
export function Columns({ inspection, sketches, large }: Survey & { large?: boolean }): JSX.Element {
  const { settings, change } = useBench();
  const all = inspection.tags ?? inspection.columns;
  const columns = all
    .filter(({ kind, role, clock }) => kind !== "empty" && !(inspection.tags && (role === "time" || clock)))
    .map((column) => ({ ...column, reference: referenceOf(column, all) }));
  const timeIsOpen = inspection.problems.some(({ code }) => code === "time-required");
  const shown = columns.filter(({ clock }) => !large || timeIsOpen || !clock);
  const cast = (role: string): string[] =>
    columns.filter((column) => column.role === role).map(({ reference }) => reference);
  const chosen = {
    time: settings.time === undefined ? undefined : [settings.time],
    input: settings.inputs,
    output: settings.outputs,
  };
  const roles = (["time", "input", "output"] as const).map((role) => ({
    role,
    members: chosen[role] ?? cast(role),
  }));

  function assign(reference: string, wanted: string): void {
    const [inputs, outputs] = roles.slice(1).map(({ role, members }) => {
      const next = [
        ...members.filter((member) => member !== reference),
        ...(role === wanted ? [reference] : []),
      ];
      // A role that nobody has filled yet stays open to a guess.
      return next.length > 0 || members.length > 0 ? next : chosen[role];
    });
    const time = wanted === "time" ? reference : settings.time === reference ? undefined : settings.time;
    change({ inputs, outputs, time });
  }

  return (
    <ul class={large ? "columns large" : "columns"} aria-label="Columns">
      {shown.map((column) => {
        const role = roles.findLast(({ members }) => members.includes(column.reference))?.role;
        return (
          <li class={role}>
            <b>
              {withUnit(column)} {role && !chosen[role] && <small>guessed</small>}
            </b>
            <small>{column.range}</small>
            {isSignal(column) && (
              <Sketch
                points={
                  sketches[column.position] ??
                  column.outline?.map((y, k, { length }) => [k / (length - 1), y])
                }
                column={column}
              />
            )}
            <select
              aria-label={`Role of ${column.name}`}
              class={role ? "" : "blank"}
              value={role ?? ""}
              disabled={column.kind === "text"}
              onChange={({ currentTarget }) => assign(column.reference, currentTarget.value)}
            >
              <option value="" disabled={role === "time" && !chosen.time}>
                {column.name === inspection.roles.setpoint?.name
                  ? "Set point"
                  : column.clock
                    ? "Unused clock"
                    : "Unused"}
              </option>
              {!inspection.tags && <option value="time">Time</option>}
              {isSignal(column) && <option value="input">Input</option>}
              {isSignal(column) && <option value="output">Output</option>}
            </select>
          </li>
        );
      })}
    </ul>
  );
}
