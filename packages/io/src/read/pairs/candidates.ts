// The signals that could be an input or an output, and what their names and their own values say about each.
import { isSignal, profileOf } from "../cells/profile.js";
import { isIndexName, timeNameRank } from "../names.js";
import type { Series } from "../series/series.js";
import { kicks, oppose, ramps, steps, ticks } from "./behaviour.js";
import { type Hint, hintOf, ownerOf, plainName } from "./hints.js";

/** A signal, with what is known of it alone. */
export interface Candidate extends Hint {
  series: Series;
  /** Whether it takes more than one value. */
  moves: boolean;
  /** Whether it moves in steps or between rails, as a command does. */
  steps: boolean;
  /** Whether it is an exact ramp, which any signal explains once it is integrated. */
  ramps: boolean;
}

/** Whether a series tells the time or counts the rows. A ramp that is named like an input or an output does not. */
export function isClock(series: Series): boolean {
  if (timeNameRank(series.name) === 2 || isIndexName(series.name)) return true;
  if (!ticks(series)) return false;
  const { input, output, setpoint } = hintOf(series.name);
  return profileOf(series).counts || input + output + setpoint === 0;
}

/** The candidates among some series. With `byName`, their values are not looked at, since a live record has shown too few. */
export function candidatesOf(offered: readonly Series[], byName: boolean): Candidate[] {
  const thermostats = offered.flatMap((series) =>
    series.name.endsWith("current_temperature") ? `${ownerOf(series)}temperature` : [],
  );
  const all = offered
    .filter((series) => isSignal(series) && !isClock(series))
    .map((series): Candidate => {
      const hint = hintOf(series.name);
      const moves = byName || profileOf(series).max !== profileOf(series).min;
      return {
        ...hint,
        // Beside a `current_temperature`, `temperature` is the set point.
        ...(thermostats.includes(series.name) && { setpoint: 2 }),
        series,
        moves,
        steps: !byName && moves && steps(series),
        ramps: !byName && ramps(series),
      };
    });
  // CV is the controller's output beside a PV, and the controlled variable beside an MV.
  const side = all.some(({ output }) => output === 3)
    ? "input"
    : all.some(({ input }) => input === 3) && "output";
  for (const candidate of all)
    if (side && /\bcv\b/.test(plainName(candidate.series.name)) && candidate.output < 3) candidate[side] = 3;
  return all;
}

/**
 * In a PID library, Input is the measurement and Output drives the plant. Where a record shows that, this exchanges
 * the hints of the two; where it shows one sign of it, it drops them. It returns whether the user must be asked.
 */
export function mindPidNames(all: Candidate[], hasSetpoint: boolean, byName: boolean): boolean {
  const plain = all.filter(({ input, output, setpoint }) => input < 3 && output < 3 && setpoint < 2);
  const [input, output] = [/\binput\b/, /\boutput\b/].map((word) =>
    plain.find(({ series }) => word.test(plainName(series.name))),
  );
  const open = input && output && input !== output && !byName && input.moves && output.moves && !input.steps;
  const kicked = open && kicks(output.series, input.series);
  const controlled =
    hasSetpoint ||
    all.some(({ setpoint }) => setpoint === 2) ||
    output?.series.unit === "%" ||
    (open && oppose(output.series, input.series));
  if (!kicked && !controlled) return false;
  if (input) Object.assign(input, { input: 0, output: kicked && controlled ? 2 : 0 });
  if (output) Object.assign(output, { output: 0, input: kicked && controlled ? 2 : 0 });
  return Boolean(kicked && !controlled && !output.steps);
}
