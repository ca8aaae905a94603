import { DeadtimeError, type ModelDocument } from "@deadtime/core";
import { limits, parseModel, printable } from "@deadtime/io";
import { shellWord } from "../system/command-line.js";
import { concerning, type Subject } from "../system/failure.js";
import { readBytes, statOf } from "../system/input.js";
import { remark } from "../system/terminal.js";

/** The help for a MODEL argument. */
export const MODEL_HELP = `a saved model, - for one piped in, or an expression such as "2*exp(-3s)/(5s+1)"`;

/** Whether an argument names a file or is an expression. What is neither is taken for what it looks like. */
export function subjectOf(argument: string): Subject {
  const text = argument.trim();
  const named = /\.(?!e\d|s$)[a-z]\w*$/i.test(text) || /^(?!s$)[a-z_~./\\][\w./\\-]+$/i.test(text);
  const file = statOf(argument) ? argument : statOf(text) || named ? text : undefined;
  return file === undefined ? { expression: text } : { file };
}

/** A file's text, which PowerShell's `>` writes as UTF-16. */
export function textOf(bytes: Uint8Array): string {
  return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-8").decode(bytes);
}

/** Opens a MODEL argument, and does `work` on it. */
export function withModel<Result>(
  argument: string,
  work: (document: ModelDocument, subject: Subject) => Result | Promise<Result>,
): Promise<Result> {
  const subject = subjectOf(argument);
  return concerning(subject, async () => {
    const { file, expression = "" } = subject;
    if (file === undefined) return work(parseModel(expression), subject);
    const text = textOf(await readBytes(file, limits.unpackedBytes)).trim();
    if (text === "")
      throw new DeadtimeError("not-a-model", "It is empty.", "Save a model with identify --out.");
    if (!/^[[{]/.test(text) && /[\r\n]/.test(text)) {
      throw new DeadtimeError(
        "not-a-model",
        "This is not a saved model.",
        `If it is a record, make one: deadtime identify ${shellWord(file)} --out model.json`,
      );
    }
    return work(parseModel(text), subject);
  });
}

/** Repeats a model's warnings on standard error, for a result that has no place for them. */
export function remarkWarnings({ warnings }: Pick<ModelDocument, "warnings">): void {
  for (const { code, message } of warnings) remark(printable(`Warning: ${message} [${code}]`));
}
