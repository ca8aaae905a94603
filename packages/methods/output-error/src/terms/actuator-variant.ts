/** The ways in which an actuator may be. Each acts on the command before the linear part: a Hammerstein model. */
import type { Actuator, ActuatorKind } from "@deadtime/core";
import { extent } from "@deadtime/signals";
import { slotOf } from "../kernel/forms.js";
import type { Range, Slot, Term } from "../kernel/model.js";
import type { Dataset } from "../record/dataset.js";
import { THRESHOLDS } from "../thresholds.js";

/** What an input does over all the records. Levels are in units of its range, from its own zero. */
export interface Commands {
  low: number;
  high: number;
  moves: { from: number; to: number; ramp: boolean }[];
  /** The distinct levels that it moves between, rising. */
  levels: number[];
}

/** One way in which an actuator may be, and where to look for it. */
export interface Variant extends Pick<Term, "expected" | "admissible"> {
  label: string;
  /** The starts of the scan, each with a slot for every parameter. */
  grid: Slot[][];
  /** Whether its cost is too rough to descend on, so that finer and finer grids must find its first two parameters. */
  rough?: boolean;
  /** The same with a finer grid, around parameters that have explained much. */
  near?(values: number[]): Variant;
  /** Whether it refines the variants before it, and so is fitted only if one of those gains something. */
  refines?: boolean;
  /** The law in the dataset's units. `record` is that of a parameter that each record has for itself. */
  law(
    values: number[],
    record: number,
  ): Omit<Actuator, "kind" | "parameters"> & { parameters: Record<string, number> };
}

/** A parameter with the step over which its derivative is taken. */
export function scanned(value: number, range: Range, secant: number = 0.005): Slot {
  return { ...slotOf(value, range), secant };
}

/** A move that takes more rows than this shows the levels on its way too. */
const ROWS_OF_RAMP = 30;

export function commandsOf({ base, activity }: Dataset, input: number): Commands {
  const moves = base.flatMap(({ levels, record }) =>
    activity[record][input].moves.map(({ from, to, row, endRow }) => ({
      ramp: endRow - row > ROWS_OF_RAMP,
      from: from + levels[input],
      to: to + levels[input],
    })),
  );
  const [low, high] = extent(
    base.flatMap(({ record, levels }) =>
      activity[record][input].extent.map((value) => value + levels[input]),
    ),
  );
  const levels: number[] = [];
  for (const level of moves
    .flatMap(({ from, to, ramp }) => [from, to, ...(ramp ? [(2 * from + to) / 3, (from + 2 * to) / 3] : [])])
    .sort((a, b) => a - b))
    if (!(level - levels[levels.length - 1] < THRESHOLDS.sameLevel)) levels.push(level);
  return { low, high, moves, levels };
}

function actuatorOf(kind: ActuatorKind, law: ReturnType<Variant["law"]>): Actuator {
  const parameters: Actuator["parameters"] = {};
  for (const name in law.parameters) parameters[name] = { value: law.parameters[name] };
  return { kind, ...law, parameters };
}

/** The kind counts as one parameter more, for having been picked from among the others. */
export function termOf(
  kind: ActuatorKind,
  input: number,
  { label, law, expected, admissible }: Omit<Variant, "grid">,
  parameters: Slot[],
): Term {
  return {
    kind,
    label,
    input,
    parameters,
    expected,
    admissible,
    count: () => 1 + parameters.length,
    actuator: (values, record) => actuatorOf(kind, law(values, record)),
  };
}
