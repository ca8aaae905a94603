import { type Candidate, candidatesOf } from "../pairs/candidates.js";
import { type Choice, choosePair } from "../pairs/choose.js";
import type { Evidence } from "../pairs/evidence.js";
import { hintOf, ownerOf } from "../pairs/hints.js";
import { isNamedSetpoint } from "../pairs/setpoints.js";
import type { Series } from "../series/series.js";

/** The columns chosen as inputs and outputs. A list is empty when nothing is obvious. */
export interface Cast {
  /** The inputs. */
  inputs: Series[];
  /** The outputs. */
  outputs: Series[];
  /** The set point, if there is one. */
  setpoints: Series[];
}

/** Every series in a cast. */
export function membersOf({ inputs, outputs, setpoints }: Cast): Series[] {
  return [...inputs, ...outputs, ...setpoints];
}

/** A cast, with the ranking that it came from. */
export interface Guess extends Cast, Pick<Choice, "pairs" | "notes"> {}

/** Fills in the roles that were not given, where the data or the names leave no doubt. Without `evidence`, only names count. */
export function guessRoles(
  offered: readonly Series[],
  given: Cast,
  needsInput: boolean,
  evidence?: Evidence,
): Guess {
  const all = candidatesOf(offered, !evidence);
  const candidateOf = (series: Series): Candidate =>
    all.find((candidate) => candidate.series === series) ?? {
      ...hintOf(series.name),
      series,
      moves: true,
      steps: false,
      ramps: false,
    };
  const stated = (role: "input" | "output", chosen: Series[]): Candidate[] =>
    (chosen.length > 0
      ? chosen
      : offered.filter((series) => series.role === role && !membersOf(given).includes(series))
    ).map(candidateOf);
  const known = {
    inputs: needsInput ? stated("input", given.inputs) : undefined,
    outputs: stated("output", given.outputs),
    setpoints: given.setpoints.map(candidateOf),
  };
  const choice = choosePair(all, known, evidence);
  if (given.setpoints.length > 0) return { ...choice, setpoints: given.setpoints };

  // A set point that is only guessed must be the output's own, and must not be able to stop the reading.
  const [output = choice.pairs[0]?.output, second] = choice.outputs;
  const own = all.filter(
    (candidate) =>
      ![...choice.inputs, ...choice.outputs].includes(candidate.series) &&
      !candidate.series.problem &&
      !second &&
      (!output || ownerOf(candidate.series) === ownerOf(output)) &&
      isNamedSetpoint(candidate, all, evidence),
  );
  const followed =
    own.length > 1 && output ? own.filter((target) => evidence?.follows(candidateOf(output), target)) : own;
  return { ...choice, setpoints: followed.length === 1 ? [followed[0].series] : [] };
}
