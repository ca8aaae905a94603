/**
 * The one error that deadtime throws for bad input. `message` joins the cause and the remedy.
 *
 * Two codes are shared by every package: `invalid-option` (the call is wrong, whatever the data)
 * and `not-applicable` (the data is fine, but not for this method).
 *
 * @example
 * ```ts
 * import { DeadtimeError } from "@deadtime/core";
 *
 * const error = new DeadtimeError("constant-input", 'Input "Q1" never moves.', "Record a step.");
 * console.log(error.code, error.message);
 * ```
 */
export class DeadtimeError extends Error {
  /** Always `"DeadtimeError"`. */
  override readonly name: string = "DeadtimeError";
  /** A stable kebab-case identifier for programs. */
  readonly code: string;
  /** What is wrong, as a sentence. */
  readonly reason: string;
  /** What to do about it, as a sentence. */
  readonly remedy: string;

  /** Builds the error from its code, its cause and its remedy. */
  constructor(code: string, reason: string, remedy: string) {
    super(`${reason} ${remedy}`);
    this.code = code;
    this.reason = reason;
    this.remedy = remedy;
  }
}
