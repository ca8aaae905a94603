// Which signals are settled before any ranking, and which are left to compete for each part.
import { type Candidate, mindPidNames } from "./candidates.js";
import type { Evidence } from "./evidence.js";
import { findLoops, isNamedSetpoint, type Loop } from "./setpoints.js";

/** The signals that have their parts. `inputs` is absent if the input is none of the file's columns. */
export interface Settled {
  inputs?: Candidate[];
  outputs: Candidate[];
  setpoints: Candidate[];
}

/** What is settled, and what is open. */
export interface Field extends Settled {
  /** The signals that have no part yet. */
  open: Candidate[];
  /** The loops whose set points were found by their behaviour. */
  loops: Loop[];
  /** Set where `Input` and `Output` may be either the plant's or the controller's. */
  doubtful: boolean;
}

/** Adds to what is given the set points, and the signals that a controller's own terms, such as OP and PV, single out. */
export function fieldOf(all: Candidate[], given: Settled, evidence?: Evidence): Field {
  const taken = [...(given.inputs ?? []), ...given.outputs, ...given.setpoints];
  const free = all.filter((candidate) => !taken.includes(candidate));
  const doubtful = mindPidNames(free, given.setpoints.length > 0, !evidence);
  const named = free.filter((candidate) => isNamedSetpoint(candidate, all, evidence));

  const moving = free.filter((candidate) => candidate.moves && !named.includes(candidate));
  const termedInputs = moving.filter(({ input, output }) => input === 3 && output < 3);
  const termedOutputs = moving.filter(({ output }) => output === 3);
  // u1, u2 and so on are the inputs of one plant.
  const single =
    termedInputs.length === 1 || termedInputs.every(({ series }) => /^u_?\d+$/i.test(series.name));
  const inputs = given.inputs?.length === 0 && single ? termedInputs : given.inputs;
  const outputs = given.outputs.length === 0 && termedOutputs.length === 1 ? termedOutputs : given.outputs;

  const rest = free.filter(
    (candidate) => ![named, inputs ?? [], outputs].some((list) => list.includes(candidate)),
  );
  const loops = evidence && inputs?.length === 0 ? findLoops(rest, outputs, evidence) : [];
  const targets = loops.map(({ target }) => target);
  const open = rest.filter((candidate) => !targets.includes(candidate));
  return { inputs, outputs, setpoints: [...given.setpoints, ...named, ...targets], open, loops, doubtful };
}

/** Whether a signal has a controller's term for its output, and yet never moves. */
export function isIdleTerm({ input, moves }: Candidate): boolean {
  return input === 3 && !moves;
}

/**
 * The signals that could be the input. One that never moves counts if it is named as the input, so that its idleness is
 * the fault to report; or if nothing else is left, since it may have been stepped just before the first row.
 */
export function possibleInputs({ inputs, outputs, setpoints, open }: Field): Candidate[] | undefined {
  if (inputs?.length !== 0) return inputs;
  const usable = open.filter(({ output }) => output < 3);
  const [moving, idle] = [usable.filter(({ moves }) => moves), usable.filter(isIdleTerm)];
  if (moving.some(({ input }) => input === 3)) return moving;
  if (idle.length > 0) return moving.some(({ steps }) => steps) ? [...moving, ...idle] : idle;
  const alone =
    [...open, ...outputs].filter(({ moves }) => moves).length <= 1 && !setpoints.some(({ moves }) => moves);
  return alone ? usable.filter(({ moves, bystander }) => !moves && !bystander) : moving;
}

/** The signals that could be the output. */
export function possibleOutputs({ outputs, open }: Field): Candidate[] {
  return outputs.length > 0
    ? outputs
    : open.filter(({ moves, input, output }) => moves && (input < 3 || output === 3));
}
