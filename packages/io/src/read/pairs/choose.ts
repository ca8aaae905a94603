// Takes the pair that clearly leads, or as much of it as its close rivals agree on.
import { profileOf } from "../cells/profile.js";
import type { Series } from "../series/series.js";
import { listOf, quote } from "../text.js";
import { type Candidate, mindPidNames } from "./candidates.js";
import type { Evidence } from "./evidence.js";
import { ANSWERS, LEAD, type Pair, rankPairs } from "./rank.js";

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

/** Heuristic: a second input matters if the first leaves this share of the output's variance, and it explains this share of that. */
const SECOND = { left: 0.03, explained: 0.4 };

/** No more signals than this are tried as a second input, or as a set point that has no name. */
const MOST_TARGETS = 8;

/** Whether a signal is a set point by its name. A lone `r` or `w` must also behave as one. */
export function isNamedSetpoint(candidate: Candidate, all: Candidate[], evidence?: Evidence): boolean {
  const { setpoint, steps, moves } = candidate;
  if (setpoint !== 1) return setpoint === 2;
  return (
    !evidence ||
    steps ||
    !moves ||
    all.some((other) => other !== candidate && evidence.follows(other, candidate))
  );
}

/**
 * The signals that act as set points, whatever their names: one holds its levels, a second follows it, and a third
 * moves the second. With no third, a plant of gain 1 looks the same.
 */
function unnamedSetpoints(pool: Candidate[], evidence: Evidence): [target: Candidate, follower: Candidate][] {
  const varying = pool.filter(({ moves }) => moves);
  const targets = pool.filter(
    ({ steps, moves, input, output }) => (steps || !moves) && input < 2 && output < 2,
  );
  return targets.slice(0, MOST_TARGETS).flatMap((target) => {
    const follower = varying.find(
      (other) => other !== target && !other.steps && evidence.follows(other, target),
    );
    const driven =
      follower &&
      varying
        .slice(0, 2 * MOST_TARGETS)
        .some(
          (drive) =>
            drive !== target &&
            !evidence.same(drive, follower) &&
            !evidence.same(drive, target) &&
            evidence.drives(drive, follower),
        );
    return driven ? [[target, follower]] : [];
  });
}

/**
 * Chooses the inputs and outputs that are not `given`. `inputs` is absent there if the input is none of the file's columns.
 * Without `evidence`, only names count.
 */
export function choosePair(
  all: Candidate[],
  given: { inputs?: Candidate[]; outputs: Candidate[]; setpoints: Candidate[] },
  evidence?: Evidence,
): Choice {
  const taken = [...(given.inputs ?? []), ...given.outputs, ...given.setpoints];
  const free = all.filter((candidate) => !taken.includes(candidate));
  const doubt = mindPidNames(
    [...free, ...given.setpoints.map((target) => ({ ...target, setpoint: 2 }))],
    !evidence,
  );
  const named = free.filter((candidate) => isNamedSetpoint(candidate, all, evidence));
  let pool = free.filter((candidate) => !named.includes(candidate));

  // A controller's own terms, such as OP and PV, leave no doubt if one signal has each. So do u1, u2 and so on.
  const termed = (part: "input" | "output"): Candidate[] =>
    pool.filter(
      (candidate) => candidate.moves && candidate[part] === 3 && (part === "output" || candidate.output < 3),
    );
  const numbered = termed("input").every(({ series }) => /^u_?\d+$/i.test(series.name));
  const sure = {
    inputs:
      given.inputs?.length === 0 && (termed("input").length === 1 || numbered)
        ? termed("input")
        : given.inputs,
    outputs: given.outputs.length === 0 && termed("output").length === 1 ? termed("output") : given.outputs,
  };
  if (sure.inputs?.length !== 0 && sure.outputs.length > 0) return settled(sure.inputs, sure.outputs);

  const unnamed =
    evidence && sure.inputs?.length === 0
      ? unnamedSetpoints([...pool, ...given.outputs], evidence).filter(([target]) => pool.includes(target))
      : [];
  const setpoints = [...given.setpoints, ...named, ...unnamed.map(([target]) => target)];
  pool = pool.filter(
    (candidate) => ![...setpoints, ...(sure.inputs ?? []), ...sure.outputs].includes(candidate),
  );
  const moving = pool.filter(({ moves }) => moves);
  const outputs =
    sure.outputs.length > 0 ? sure.outputs : moving.filter(({ input, output }) => input < 3 || output === 3);
  const inputs = sure.inputs?.length === 0 ? inputsAmong(pool, sure.outputs, setpoints) : sure.inputs;
  const pairs = rankPairs(inputs, outputs, setpoints, evidence);
  const [best] = pairs;
  const notes = unnamed.map(
    ([target, follower]) =>
      `${quote(follower.series.name)} follows ${quote(target.series.name)} as it would a set point, so that was not taken as the input.`,
  );
  if (!best) return { ...settled(sure.inputs, sure.outputs), pairs: [], notes };

  const agree = (a?: Candidate, b?: Candidate): boolean => a === b || Boolean(a && b && evidence?.same(a, b));
  // A flag steps as a command does, so another input that explains the output far better is a rival whatever its points.
  const outdoes = ({ input, output, fit }: Pair): boolean =>
    output === best.output &&
    input?.output === 0 &&
    best.input?.input === 0 &&
    1 - fit < (1 - best.fit) / 4 &&
    best.fit < 0.9;
  const close = pairs.filter((pair) => pair.points > best.points - LEAD || outdoes(pair));
  // Of signals that are copies, the first in the file is taken.
  const [lead] = close
    .filter(({ input, output }) => agree(input, best.input) && agree(output, best.output))
    .sort(
      (a, b) =>
        Number(a.input?.series.position) - Number(b.input?.series.position) ||
        a.output.series.position - b.output.series.position,
    );
  const second = (pair: Pair): Candidate | undefined =>
    evidence && sure.inputs?.length === 0 ? secondInputOf(pair, moving, evidence) : undefined;
  const inLoop = unnamed.some(
    ([, follower]) => follower === lead.output && lead.input && evidence?.drives(lead.input, follower),
  );
  // Beside an `OP` that never moves, a signal that steps may be the input, or a load.
  const rivalled = inputs?.some(isIdleTerm) && moving.some(({ steps }) => steps);
  const believed =
    sure.inputs?.length !== 0 ||
    (!doubt && !rivalled && (inLoop || isBelievable(lead, sure.outputs, pool, evidence)));
  const side = (part: "input" | "output", known: Candidate[]): Series[] => {
    const clear =
      believed && !(part === "input" && second(lead)) && close.every((pair) => agree(pair[part], lead[part]));
    return (known.length > 0 ? known : clear ? [lead[part]] : []).flatMap(
      (candidate) => candidate?.series ?? [],
    );
  };
  const reverses = ({ input, output }: Pair): boolean =>
    agree(input, lead.output) || agree(output, lead.input);
  const likely = [
    lead,
    ...pairs.filter(
      (pair) =>
        pair !== lead && (close.includes(pair) || (!reverses(pair) && pair.points > best.points - UNLIKELY)),
    ),
  ];
  const choice = { inputs: side("input", sure.inputs ?? []), outputs: side("output", sure.outputs) };
  const others = likely.slice(1);
  if (others.length > 0 && choice.outputs.length > 0 && (!inputs || choice.inputs.length > 0))
    notes.push(
      `The likeliest ${inputs ? "pair" : "output"} is ${describe(lead)}; other guesses are ${listOf(others.map(describe), 3)}.`,
    );
  return {
    ...choice,
    pairs: likely
      .map((pair) => ({
        input: pair.input?.series,
        secondInput: second(pair)?.series,
        output: pair.output.series,
      }))
      .filter(
        (pair, k, all) =>
          !all
            .slice(0, k)
            .some(
              ({ input, secondInput, output }) =>
                secondInput &&
                secondInput === pair.input &&
                input === pair.secondInput &&
                output === pair.output,
            ),
      ),
    notes,
  };
}

function settled(inputs: Candidate[] | undefined, outputs: Candidate[]): Choice {
  const [from, to] = [inputs ?? [], outputs].map((list) => list.map(({ series }) => series));
  const pairs = to.flatMap((output) => (inputs ? from.map((input) => ({ input, output })) : [{ output }]));
  return { inputs: from, outputs: to, pairs, notes: [] };
}

function describe({ input, output }: Pair): string {
  return [input, output].flatMap((candidate) => (candidate ? quote(candidate.series.name) : [])).join(" → ");
}

/** Another command that moves a pair's output too. A model that left it out would take its effect for the first one's. */
function secondInputOf(
  { input, output, fit }: Pair,
  among: Candidate[],
  evidence: Evidence,
): Candidate | undefined {
  if (!input?.moves || fit > 1 - SECOND.left) return undefined;
  return among
    .filter(
      (other) =>
        other !== input &&
        other !== output &&
        !other.bystander &&
        other.output === 0 &&
        (other.steps || other.input >= 2),
    )
    .slice(0, MOST_TARGETS)
    .find((other) => evidence.secondFit(input, other, output) >= SECOND.explained);
}

/** Whether a signal has a controller's term for its output, and yet never moves. */
function isIdleTerm({ input, moves }: Candidate): boolean {
  return input === 3 && !moves;
}

/**
 * The signals that could be the input. One that never moves counts if it is named as the input, so that its idleness is
 * the fault to report; or if nothing else is left, since it may have been stepped just before the first row.
 */
function inputsAmong(pool: Candidate[], outputs: Candidate[], setpoints: Candidate[]): Candidate[] {
  const usable = pool.filter(({ output }) => output < 3);
  const moving = usable.filter(({ moves }) => moves);
  const idle = usable.filter(isIdleTerm);
  if (idle.length > 0 && !moving.some(({ steps, input }) => steps || input === 3)) return idle;
  const alone =
    pool.filter(({ moves }) => moves).length + outputs.length <= 1 && !setpoints.some(({ moves }) => moves);
  return alone
    ? usable.filter(({ moves, bystander }) => !moves && !bystander)
    : [...moving, ...(moving.some(({ input }) => input === 3) ? [] : idle)];
}

/** Whether anything speaks for a pair's input, beyond its being the best that there is. */
function isBelievable(
  { input, output, fit }: Pair,
  outputs: Candidate[],
  pool: Candidate[],
  evidence?: Evidence,
): boolean {
  if (!input || input.bystander) return false;
  const others = pool.filter((other) => other.moves && other !== output && !other.bystander);
  if (input.input >= 2 || (input.steps && (others.length === 1 || outputs.length > 0 || fit >= ANSWERS)))
    return true;
  if (!input.moves) return input.input > 0 || outputs.length > 0;
  // Two sensors of one quantity explain each other well, and neither is an input.
  if (input.quantity !== undefined && input.quantity === output.quantity) return false;
  if (evidence && Math.min(fit, evidence.fitBeyondTrend(input, output)) >= ANSWERS && input.output < 2)
    return true;
  // The only other signal is the input, unless it is smoother than the output and so more like a second sensor.
  const known = outputs.length > 0 || output.output >= 2;
  return (
    known &&
    others.length === 1 &&
    (!evidence || profileOf(input.series).largest >= profileOf(output.series).largest)
  );
}
