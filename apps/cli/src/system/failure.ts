import { DeadtimeError } from "@deadtime/core";
import { printable, usageCodes } from "@deadtime/io";
import { commandLine } from "./command-line.js";
import { commandsFor, offerLines, type Question } from "./question.js";
import { canAsk, jsonLine, print, remark } from "./terminal.js";

/** What a failure is about; empty when it is the command line itself. */
export interface Subject {
  file?: string;
  expression?: string;
}

/** An error as plain data, which can cross between threads. */
export interface Failure {
  source: Subject;
  error: { code: string; message: string };
  /** Set where a few more flags would settle it. */
  question?: Question;
}

const USAGE_CODES = [
  "missing-file",
  "unreadable-file",
  "unwritable-file",
  "output-exists",
  "output-is-input",
  "invalid-expression",
  "not-a-model",
];

const subjects = new WeakMap<object, Subject>();
const questions = new WeakMap<object, Question>();

/** Records the question that an error stands for. */
export function asking(error: DeadtimeError, question: Question): void {
  questions.set(error, question);
}

/** Does `work`, and has whatever it throws name `subject`. */
export async function concerning<Result>(
  subject: Subject,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Error && !subjects.has(error)) subjects.set(error, subject);
    throw error;
  }
}

/** Throws the failure of a job on, as it is. */
export class FailedJob extends Error {
  /** The failure. */
  readonly failure: Failure;

  /** Wraps a failure. */
  constructor(failure: Failure) {
    super(failure.error.message);
    this.failure = failure;
  }
}

/** Describes anything that was thrown, without its stack. */
export function toFailure(error: unknown, fallback: Subject = {}): Failure {
  if (error instanceof FailedJob) return error.failure;
  const source = subjects.get(error as object) ?? fallback;
  if (error instanceof DeadtimeError)
    return { source, error: { code: error.code, message: error.message }, question: questions.get(error) };
  const detail = error instanceof Error ? error.message : String(error);
  if (/allocation failed|out of memory|memory limit|invalid string length/i.test(detail)) {
    const message = "There is not enough memory. Use fewer --jobs, or only the stretch that holds the test.";
    return { source, error: { code: "too-large", message } };
  }
  const message = `Something went wrong inside deadtime (${detail}). Please report it with this command.`;
  return { source, error: { code: "internal-error", message } };
}

/** Whether a menu could settle a failure, and someone is there to answer it. Standard input cannot be read again. */
export function isAskable({ source: { file }, question }: Failure, json: boolean = false): boolean {
  if (!question || json || file === undefined || process.argv.includes("-") || !canAsk()) return false;
  return (
    question.answers.length > 0 ||
    (question.open.length > 0 && question.signals.length >= question.open.length)
  );
}

/** 2 for wrong use, and 1 when the data allows no result. */
export function exitStatus({ source, error: { code } }: Failure): number {
  const mistyped = code === "invalid-model" && source.expression !== undefined;
  return mistyped || usageCodes.includes(code) || USAGE_CODES.includes(code) ? 2 : 1;
}

/** The packages name an option as `maxDelay`, where the user typed `--max-delay`. */
function withFlagNames(message: string): string {
  const typed = process.argv.map((word) => word.split("=")[0]);
  return message.replace(/^[a-z]\w*(?= is )|\b[a-z]+(?:[A-Z][a-z]+)+\b/g, (name) => {
    const flag = `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    return typed.includes(flag) ? flag : name;
  });
}

/** Tells of a failure on standard error, and with `--json` on standard output too, and sets the exit status. `command` is the one that failed. */
export function reportFailure(
  failure: Failure,
  json: boolean = false,
  command: string = commandLine(),
): void {
  const { source, error, question } = failure;
  const message = error.code === "invalid-option" ? withFlagNames(error.message) : error.message;
  process.exitCode = exitStatus(failure);
  const file = source.file === "-" ? "standard input" : source.file;
  remark(`deadtime: ${file === undefined ? "" : `${printable(file)}: `}${message}`);
  for (const line of question ? offerLines(question, command) : []) remark(line);
  try {
    const commands = question?.answers.length ? { commands: commandsFor(question, command) } : {};
    if (json) print(jsonLine({ source, error: { ...error, message, ...commands } }));
  } catch {
    // Standard output itself has failed, and standard error has said why.
  }
}

/** The exit status of a batch, from those of its failed files and the number that gave a result. */
export function batchStatus(failures: number[], results: number): number {
  if (failures.length === 0) return 0;
  // Flags that worked on one file are not wrong, so the other files are at fault.
  return results > 0 || failures.includes(1) ? 1 : 2;
}
