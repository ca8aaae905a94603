import type { ModelDocument } from "@deadtime/core";
import { toChannel } from "@deadtime/lti";
import { parseDocument } from "./document.js";
import { parseExpression } from "./expression.js";

/**
 * Opens either a model document or an expression. An expression becomes a document with the method
 * `expression`, the input `u` and the output `y`.
 *
 * @throws what {@link parseDocument} or {@link parseExpression} throws.
 * @example
 * ```ts
 * import { parseModel } from "@deadtime/io";
 *
 * console.log(parseModel("2*exp(-3s)/(5s+1)").outputs[0].channels[0].structure); // fopdt
 * ```
 */
export function parseModel(text: string): ModelDocument {
  if (/^\s*(?:\[\s*)?\{/.test(text)) return parseDocument(text);
  const channel = toChannel(parseExpression(text), { input: "u" });
  return {
    format: "deadtime-model",
    version: 1,
    method: "expression",
    outputs: [{ name: "y", channels: [channel] }],
    warnings: [],
    notes: [],
  };
}
