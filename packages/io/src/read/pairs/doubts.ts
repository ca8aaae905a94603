// Reasons to ask, although one pair has the most points. Every number here is a heuristic.
import { profileOf } from "../cells/profile.js";
import type { Candidate } from "./candidates.js";
import type { Evidence } from "./evidence.js";
import { type Field, isIdleTerm } from "./field.js";
import { ANSWERS, type Pair } from "./rank.js";

/** A second input matters if the first leaves this share of the output's variance, and it explains this share of that. */
const SECOND = { left: 0.03, explained: 0.4, mostTried: 8 };

/** Another input outdoes one that explains under this share, if it leaves a quarter as much and leads by this many decades. */
const OUTDONE = { fit: 0.9, order: 0.3 };

/** Whether another input explains the best pair's output far better. A flag steps as a command does, and so gains points. */
export function outdoes({ input, output, fit }: Pair, best: Pair, evidence?: Evidence): boolean {
  if (!evidence || output !== best.output || input?.output !== 0 || best.input?.input !== 0) return false;
  return (
    best.fit < OUTDONE.fit && 1 - fit < (1 - best.fit) / 4 && evidence.order(input, output) > OUTDONE.order
  );
}

/** Another command, and no answer to the first, that moves a pair's output too. A model without it would credit its effect to the first. */
export function secondInputOf(
  { input, output, fit }: Pair,
  { inputs, open }: Field,
  evidence?: Evidence,
): Candidate | undefined {
  if (!evidence || inputs?.length !== 0 || !input?.moves || fit > 1 - SECOND.left) return undefined;
  const isCommand = (other: Candidate): boolean =>
    other.moves && !other.bystander && other.output === 0 && (other.steps || other.input >= 2);
  return open
    .filter((other) => other !== input && other !== output && isCommand(other))
    .slice(0, SECOND.mostTried)
    .find(
      (other) =>
        evidence.fit(input, other) < ANSWERS && evidence.secondFit(input, other, output) >= SECOND.explained,
    );
}

/** Whether anything speaks for a pair's input, beyond its being the best that there is. */
export function isBelievable({ input, output, fit }: Pair, field: Field, evidence?: Evidence): boolean {
  const { inputs, outputs, open, loops, doubtful } = field;
  if (inputs?.length !== 0) return true;
  if (!input || input.bystander || doubtful) return false;
  // Beside an OP that never moves, a signal that steps may be the input, or a load.
  if (open.some((other) => isIdleTerm(other) && other !== input) && input.input < 3) return false;
  if (!input.moves)
    return (input.input > 0 || outputs.length > 0) && !open.some((other) => other !== output && other.steps);
  if (input.input >= 2) return true;
  if (loops.some(({ follower }) => follower === output && evidence?.drives(input, follower))) return true;

  const sole = !open.some((other) => other !== input && other !== output && other.moves && !other.bystander);
  if (input.steps && (sole || outputs.length > 0 || fit >= ANSWERS)) return true;
  // Two sensors of one quantity explain each other well, and neither is an input.
  if (input.quantity !== undefined && input.quantity === output.quantity) return false;
  if (evidence && input.output < 2 && Math.min(fit, evidence.fitBeyondTrend(input, output)) >= ANSWERS)
    return true;
  // Beside a known output, the only other signal is the input, unless it is smoother and so more like a second sensor.
  const rougher = !evidence || profileOf(input.series).largest >= profileOf(output.series).largest;
  return sole && rougher && (outputs.length > 0 || output.output >= 2);
}
