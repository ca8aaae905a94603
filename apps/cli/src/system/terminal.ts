import { writeSync } from "node:fs";
import { isatty } from "node:tty";
import { DeadtimeError } from "@deadtime/core";
import { printable } from "@deadtime/io";
import picocolors from "picocolors";

const [OUT, ERR] = [1, 2];

/** Whether standard output is a terminal. */
export const interactive = isatty(OUT);

const capable = (descriptor: number): boolean => isatty(descriptor) && process.env.TERM !== "dumb";

/** Whether a person is there to answer: a script, a pipe or CI must never be kept waiting. */
export function canAsk(): boolean {
  return isatty(0) && capable(OUT) && capable(ERR) && !process.env.CI;
}

/** Colours for standard output; they do nothing unless it is a terminal. */
export const colors = picocolors.createColors(capable(OUT) && !process.env.NO_COLOR);

/** The columns that standard output may fill. */
export function screenWidth(): number {
  return interactive ? Math.max(40, Math.min(process.stdout.columns || 80, 120)) : 80;
}

let filesPending = false;

/** Has the work go on if standard output is closed, as by `| head`, because files are still to be written. */
export function outliveClosedPipe(): void {
  filesPending = true;
}

/** Blocks until all is written, so that a slow reader holds us back and nothing piles up in memory. */
function write(descriptor: number, text: string): void {
  if (isatty(descriptor)) return void (descriptor === OUT ? process.stdout : process.stderr).write(text);
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EAGAIN") Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
      else if (descriptor === ERR) return;
      else if (code === "EPIPE" || code === "ECONNRESET" || code === "EOF")
        return filesPending ? undefined : process.exit();
      else throw new DeadtimeError("unwritable-file", `Standard output failed (${code}).`, "Check the disk.");
    }
  }
}

let progressShown = false;

/** Shows a line on a terminal's standard error until anything else is written. Empty text removes it. */
export function showProgress(text: string): void {
  if (!(text ? capable(ERR) : progressShown)) return;
  write(ERR, `\r\u001b[K${text.slice(0, (process.stderr.columns || 80) - 1)}`);
  progressShown = text !== "";
}

/** Writes a result to standard output. A closed pipe ends the process quietly, unless files are pending. */
export function print(text: string): void {
  if (interactive) showProgress("");
  write(OUT, text);
}

/** Prints blocks of lines, with a blank line between those that are not empty. */
export function printBlocks(...blocks: string[][]): void {
  const filled = blocks.filter((block) => block.length > 0);
  print(`${filled.map((block) => block.join("\n")).join("\n\n")}\n`);
}

/** Writes a line to standard error. */
export function remark(text: string): void {
  showProgress("");
  write(ERR, `${text.split("\n").map(printable).join("\n")}\n`);
}

/** One line of JSON, with every code that could act on a terminal escaped. */
export function jsonLine(value: unknown): string {
  const escape = (character: string): string =>
    printable(character) === character
      ? character
      : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${JSON.stringify(value).replace(/[\u007f-\uffff]/g, escape)}\n`;
}
