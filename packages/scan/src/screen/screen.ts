/** Which rows of a log can be used, and why the others cannot. */
import { formatNumber } from "@deadtime/lti";
import { findStuckRuns } from "@deadtime/signals";
import type { Log, Rows } from "../log.js";
import type { Activity } from "../mode.js";
import { constantRuns } from "../runs.js";
import { THRESHOLDS } from "../thresholds.js";
import type { LeftOut } from "../types.js";
import { findGaps } from "./gaps.js";
import { findSaturation } from "./saturation.js";
import { findShutdowns } from "./shutdown.js";

/** A log, parted. */
export interface Screening {
  usable: Rows[];
  saturated: Rows[];
  leftOut: LeftOut[];
}

const FAULTS = ["gap", "shutdown", "frozen", "saturated"] as const;

function describe(log: Log, reason: (typeof FAULTS)[number], [from, to]: Rows, { rest }: Activity): string {
  const { names, input, output, setpoint } = log;
  const fault = {
    gap: "Nothing was logged",
    shutdown: "The unit was down, stopping or starting",
    frozen: `"${names.output}" was frozen at ${formatNumber(output[from])}`,
    saturated: `"${names.input}" was at its limit of ${formatNumber(input[from])}`,
  }[reason];
  const [before, after] = [Math.max(0, from - 1), to - 1];
  const stepped = (x: Float64Array): boolean =>
    x[before] !== x[after] && x[before] === x[before - rest] && x[after] === x[after + rest];
  const [name, moved] =
    setpoint && stepped(setpoint) ? ["the set point", setpoint] : [`"${names.input}"`, input];
  return reason !== "shutdown" && stepped(moved)
    ? `${fault} while ${name} moved from ${formatNumber(moved[before])} to ${formatNumber(moved[after])}.`
    : `${fault}.`;
}

/** A briefer fault is left to the fit, which sets its rows aside. */
function findFrozen({ output }: Log): Rows[] {
  return findStuckRuns(output).flatMap(({ from, to }): Rows[] => (to - from >= THRESHOLDS.frozenRows ? [[from, to]] : []));
}

/** Parts a log into the stretches that can be used and those that cannot. A row's first fault names it. */
export function screen(log: Log, activity: Activity): Screening {
  const { time } = log;
  const faults = new Float64Array(time.length);
  const finders = {
    gap: findGaps,
    shutdown: () => findShutdowns(log, activity),
    frozen: findFrozen,
    saturated: () => findSaturation(log, (row) => faults[row] === 0, activity),
  };
  FAULTS.forEach((reason, i) => {
    for (const [from, to] of finders[reason](log))
      for (let row = from; row < to; row++) faults[row] ||= i + 1;
  });
  const runs = constantRuns(faults, 1);
  return {
    usable: runs.filter(([from]) => faults[from] === 0),
    saturated: runs.filter(([from]) => FAULTS[faults[from] - 1] === "saturated"),
    leftOut: runs.flatMap(([from, to]) => {
      const reason = FAULTS[faults[from] - 1];
      if (!reason) return [];
      const message = describe(log, reason, [from, to], activity);
      return { from: time[reason === "gap" ? from - 1 : from], to: time[to - 1], reason, message };
    }),
  };
}
