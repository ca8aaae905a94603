// Which signals are set points. A model from one would be of the whole loop, so none is ever guessed as the input.
import type { Candidate } from "./candidates.js";
import type { Evidence } from "./evidence.js";

/** No more signals than these are tried as a set point that has no name, and as the controller's output beside it. */
const MOST = { targets: 8, drives: 16 };

/** A set point with no name, and the measurement that follows it. */
export interface Loop {
  target: Candidate;
  follower: Candidate;
}

/** Whether a signal is a set point by its name. A lone `r` or `w` must also behave as one. */
export function isNamedSetpoint(candidate: Candidate, all: Candidate[], evidence?: Evidence): boolean {
  const { setpoint, steps, moves } = candidate;
  if (setpoint !== 1 || !evidence) return setpoint > 0;
  return steps || !moves || all.some((other) => other !== candidate && evidence.follows(other, candidate));
}

/**
 * The loops that show whatever their signals are called: one signal holds its levels, a second follows it, and a third
 * moves the second. With no third, a plant of gain 1 looks the same.
 */
export function findLoops(open: Candidate[], outputs: Candidate[], evidence: Evidence): Loop[] {
  const moving = [...outputs, ...open].filter(({ moves }) => moves);
  const targets = open.filter(
    ({ steps, moves, input, output }) => (steps || !moves) && input < 2 && output < 2,
  );
  return targets.slice(0, MOST.targets).flatMap((target) => {
    const follower = moving.find(
      (other) => other !== target && !other.steps && evidence.follows(other, target),
    );
    if (!follower) return [];
    const thirds = moving.filter((other) => !evidence.same(other, follower) && !evidence.same(other, target));
    return thirds.slice(0, MOST.drives).some((third) => evidence.drives(third, follower))
      ? { target, follower }
      : [];
  });
}
