// Takes the pair that clearly leads, or as much of it as its close rivals agree on.
import type { Series } from "../series/series.js";
import { listOf, quote } from "../text.js";
import type { Candidate } from "./candidates.js";
import { isBelievable, outdoes, secondInputOf } from "./doubts.js";
import type { Evidence } from "./evidence.js";
import { type Field, fieldOf, possibleInputs, possibleOutputs, type Settled } from "./field.js";
import { LEAD, type Pair, rankPairs } from "./rank.js";

/** The signals that were chosen; a list is empty where the choice is open. */
export interface Choice {
  inputs: Series[];
  outputs: Series[];
  /** The likely pairs, best first. */
  pairs: { input?: Series; secondInput?: Series; output: Series }[];
  notes: string[];
}

/** A pair this many points behind is not worth naming. */
const UNLIKELY = 5;

const seriesOf = (candidates: (Candidate | undefined)[] = []): Series[] =>
  candidates.flatMap((candidate) => candidate?.series ?? []);

/** Chooses the inputs and outputs that are not `given`. Without `evidence`, only names count. */
export function choosePair(all: Candidate[], given: Settled, evidence?: Evidence): Choice {
  const field = fieldOf(all, given, evidence);
  const [inputs, outputs] = [seriesOf(field.inputs), seriesOf(field.outputs)];
  const needsInput = field.inputs?.length === 0;
  if (!needsInput && outputs.length > 0) {
    const pairs = outputs.flatMap((output) =>
      field.inputs ? inputs.map((input) => ({ input, output })) : [{ output }],
    );
    return { inputs, outputs, pairs, notes: [] };
  }

  const notes = field.loops.map(
    ({ target, follower }) =>
      `${quote(follower.series.name)} follows ${quote(target.series.name)} as it would a set point, so that was not taken as the input.`,
  );
  const ranked = rankPairs(possibleInputs(field), possibleOutputs(field), field.setpoints, evidence);
  if (ranked.length === 0) return { inputs, outputs, pairs: [], notes };
  const { lead, others, agreed } = contest(ranked, evidence);
  const believed = isBelievable(lead, field, evidence);
  if (needsInput && believed && agreed.input && !secondInputOf(lead, field, evidence))
    inputs.push(...seriesOf([lead.input]));
  if (outputs.length === 0 && believed && agreed.output) outputs.push(lead.output.series);

  if (others.length > 0 && outputs.length > 0 && (!needsInput || inputs.length > 0))
    notes.push(
      `The likeliest ${field.inputs ? "pair" : "output"} is ${describe(lead)}; other guesses are ${listOf(others.map(describe), 3)}.`,
    );
  return { inputs, outputs, pairs: withSecondInputs([lead, ...others], field, evidence), notes };
}

/** The leading pair, the others that are worth naming, and the parts on which its close rivals agree with it. */
function contest(
  ranked: Pair[],
  evidence?: Evidence,
): { lead: Pair; others: Pair[]; agreed: Record<"input" | "output", boolean> } {
  const [best] = ranked;
  const same = (a?: Candidate, b?: Candidate): boolean => a === b || Boolean(a && b && evidence?.same(a, b));
  const close = ranked.filter((pair) => pair.points > best.points - LEAD || outdoes(pair, best, evidence));
  // Of signals that are copies, the first in the file is taken.
  const place = (candidate?: Candidate): number => candidate?.series.position ?? 0;
  const [lead] = close
    .filter(({ input, output }) => same(input, best.input) && same(output, best.output))
    .sort((a, b) => place(a.input) - place(b.input) || place(a.output) - place(b.output));
  const isLikely = (pair: Pair): boolean =>
    pair.points > best.points - UNLIKELY && !same(pair.input, lead.output) && !same(pair.output, lead.input);
  const agreesOn = (part: "input" | "output"): boolean => close.every((pair) => same(pair[part], lead[part]));
  return {
    lead,
    others: ranked.filter((pair) => pair !== lead && (close.includes(pair) || isLikely(pair))),
    agreed: { input: agreesOn("input"), output: agreesOn("output") },
  };
}

/** Some pairs, each with its second input if it has one. Two that then name the same three signals count once. */
function withSecondInputs(pairs: Pair[], field: Field, evidence?: Evidence): Choice["pairs"] {
  const listed: Choice["pairs"] = [];
  for (const pair of pairs) {
    const [input, secondInput, output] = [
      pair.input?.series,
      secondInputOf(pair, field, evidence)?.series,
      pair.output.series,
    ];
    const repeats =
      secondInput &&
      listed.some(
        (other) => other.output === output && other.input === secondInput && other.secondInput === input,
      );
    if (!repeats) listed.push({ input, secondInput, output });
  }
  return listed;
}

function describe({ input, output }: Pair): string {
  return seriesOf([input, output])
    .map(({ name }) => quote(name))
    .join(" → ");
}
