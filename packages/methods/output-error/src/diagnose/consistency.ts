import type { Fit } from "../kernel/model.js";
import { actuatorsOf, positionOf } from "../kernel/position.js";
import type { Dataset } from "../record/dataset.js";
import { THRESHOLDS } from "../thresholds.js";
import type { MoveEstimate } from "./moves.js";

export type Quantity = "gain" | "lag" | "delay";

/** Two moves of one input that differ in one quantity. */
export interface Disagreement {
  quantity: Quantity;
  low: MoveEstimate;
  high: MoveEstimate;
}

/**
 * Per quantity, the two moves that differ most surely, if they do so beyond their errors and by enough to
 * matter for a tuning. Times that differ by less than a row do not.
 */
export function disagreements(moves: MoveEstimate[], input: number): Disagreement[] {
  const own = moves.filter((move) => move.input === input);
  return (["gain", "lag", "delay"] as const).flatMap((quantity) => {
    let found: Disagreement[] = [];
    // The largest of n normal values is about √(2 ln n), so the limit grows with the number of moves.
    let surest = Math.sqrt(THRESHOLDS.moveErrors ** 2 + 2 * Math.log(own.length / 2));
    for (const low of own) {
      for (const high of own) {
        const [a, b] = [low[quantity], high[quantity]];
        const difference = Math.abs(b.value - a.value);
        const matters =
          difference > (THRESHOLDS.moveRatio - 1) * Math.abs(a.value) &&
          (quantity === "gain" || difference > 1);
        const errors = difference / Math.hypot(a.stdError, b.stdError);
        if (
          matters &&
          Math.abs(a.value) <= Math.abs(b.value) &&
          errors > surest &&
          (low.departs() || high.departs())
        )
          [found, surest] = [[{ quantity, low, high }], errors];
      }
    }
    return found;
  });
}

/**
 * Whether more moves show an input's actuator than it has parameters. Otherwise it could have been fitted to
 * any difference between them, and explains none. The moves that it passes most nearly alike show only the gain.
 */
export function isConfirmed({ base, activity }: Dataset, fit: Fit, input: number): boolean {
  const terms = actuatorsOf(fit, input);
  if (terms.length === 0) return true;
  const travels = base.flatMap((track, record) => {
    const position = positionOf(fit, track, input);
    return activity[record][input].moves.map(({ row, from, to }, i, moves) => {
      const end = (moves[i + 1]?.row ?? track.rows) - 1;
      return (position[end] - (position[row - 1] ?? 0)) / (to - from);
    });
  });
  const parameters = terms.reduce((sum, term) => sum + term.parameters.length, 0);
  // If all but so few moves are alike, one of the first few is among them.
  return travels
    .slice(0, parameters + 1)
    .every(
      (a) =>
        travels.filter((b) => !(Math.abs(a - b) <= THRESHOLDS.sameTravel * Math.abs(a))).length > parameters,
    );
}

/** The moves with their gains per unit of the command, as if there were no actuator. */
export function asCommanded(moves: MoveEstimate[]): MoveEstimate[] {
  return moves.map((move) => ({
    ...move,
    gain: { value: move.travel * move.gain.value, stdError: move.travel * move.gain.stdError },
    departs: () => true,
  }));
}
