import type { ModelDocument } from "@deadtime/core";
import { printable } from "../read/text.js";
import { checkDocument, damaged, SAVE_ONE } from "./check-document.js";
import { LIMITS } from "./limits.js";

/**
 * Opens a saved model. Fields that this release does not know are kept; absent `warnings`, `notes`,
 * `structure` and `parameters` are filled in.
 *
 * @throws `invalid-document`, `invalid-model` or `newer-version`.
 * @example
 * ```ts
 * import { parseDocument } from "@deadtime/io";
 *
 * const document = parseDocument(`{ "format": "deadtime-model", "version": 1, "outputs": [
 *   { "name": "T1", "channels": [{ "input": "Q1", "numerator": [0.7], "denominator": [146, 1], "delay": 19 }] }
 * ] }`);
 * console.log(document.outputs[0].channels[0].parameters);
 * ```
 */
export function parseDocument(text: string): ModelDocument {
  if (typeof text !== "string")
    damaged("The model document is not text.", "Pass the file's contents as a string.");
  if (text.length > LIMITS.documentLength) {
    damaged(
      `The model document has ${text.length} characters; the limit is ${LIMITS.documentLength}.`,
      SAVE_ONE,
    );
  }
  const json = text.trim();
  if (json === "") damaged("The model document is empty.", SAVE_ONE);
  checkOutline(json);
  let data: unknown;
  try {
    data = JSON.parse(json);
  } catch (error) {
    damaged(`The model document is not valid JSON (${printable((error as Error).message)}).`, SAVE_ONE);
  }
  return checkDocument(data);
}

/** Refuses deep nesting, and several objects in a row, before anything is built from them. */
function checkOutline(json: string): void {
  if (json[0] !== "{" && json[0] !== "[") return;
  let [depth, objects, quoted] = [0, 0, false];
  for (let k = 0; k < json.length; k++) {
    const character = json[k];
    if (character === '"') quoted = !quoted;
    else if (quoted) k += character === "\\" ? 1 : 0;
    else if (character === "{" || character === "[") depth++;
    else if ((character === "}" || character === "]") && --depth === 0) objects++;
    if (depth > LIMITS.documentDepth) {
      damaged(`The model document is nested more than ${LIMITS.documentDepth} deep.`, SAVE_ONE);
    }
  }
  if (objects > 1 && /}\r?\n{/.test(json)) {
    damaged(
      `This holds ${objects} JSON records, as \`--json\` prints for several files.`,
      "Put the line that you want in a file of its own.",
    );
  }
}

/**
 * A document as indented JSON, with every digit kept and each list of numbers on one line.
 *
 * @example
 * ```ts
 * import { formatDocument, parseModel } from "@deadtime/io";
 *
 * console.log(formatDocument(parseModel("2*exp(-3s)/(5s+1)")));
 * ```
 */
export function formatDocument(document: ModelDocument): string {
  const json = JSON.stringify(document, null, 2)
    .replace(/\[\n[\s\d.,e+-]*\]/g, (numbers) => numbers.replace(/\s+/g, "").replaceAll(",", ", "))
    // JSON leaves some control codes and bidirectional overrides raw, and they would act on a terminal.
    .replace(/[\u007f-\uffff]/g, (character) =>
      printable(character) === character
        ? character
        : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
    );
  return `${json}\n`;
}
