import { DeadtimeError } from "@deadtime/core";
import { printable, quote } from "../read/text.js";
import { isComputable } from "./limits.js";

/** A word of an expression. */
export interface Token {
  kind: "number" | "s" | "e" | "exp" | "+" | "-" | "*" | "/" | "^" | "(" | ")" | "end";
  /** As it was typed. */
  text: string;
  /** Its offset in the expression. */
  at: number;
  /** A number's value. */
  value: number;
}

/** The remedy when there is no more exact one. */
export const LIKE_THIS = "Write a model like 2*exp(-3s)/((5s+1)(s+1)^2).";

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const MINUS = /[−–‐‑]/g;
const WORD = /((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)|([⁰¹²³⁴⁵⁶⁷⁸⁹]+)|exp|\*\*|s(?=exp|e\^|e\*\*)|[a-z_]+|\S/giu;
const KINDS = new Map<string, Token["kind"]>([
  ...(["s", "e", "exp", "+", "-", "*", "/", "^", "(", ")"] as const).map((kind) => [kind, kind] as const),
  ...["·", "⋅", "×"].map((sign) => [sign, "*"] as const),
  ...["[", "{"].map((sign) => [sign, "("] as const),
  ...["]", "}"].map((sign) => [sign, ")"] as const),
  ["**", "^"],
]);

/** Throws `invalid-expression`, showing the text around offset `at` with a mark before the place. */
export function failAt(text: string, at: number, fault: string, remedy: string = LIKE_THIS): never {
  const before = (at > 30 ? "…" : "") + text.slice(Math.max(0, at - 30), at);
  const after = text.slice(at, at + 20) + (text.length > at + 20 ? "…" : "");
  const place = at < text.length ? `character ${at + 1}` : "the end";
  const reason = `${fault} at ${place} of the expression: "${printable(`${before}▸${after}`)}".`;
  throw new DeadtimeError("invalid-expression", reason, remedy);
}

/** Splits an expression into words, after any leading `G(s) =`. The last is `end`. */
export function tokenize(text: string): Token[] {
  const plain = text
    .replace(MINUS, "-")
    .replace(/^\s*[a-z]\w*\s*(?:\(s\)\s*)?=/i, (name) => " ".repeat(name.length));
  const tokens: Token[] = [];
  for (const { 0: word, 1: digits, 2: raised, index: at } of plain.matchAll(WORD)) {
    const add = (kind: Token["kind"], value: number = 0): number =>
      tokens.push({ kind, text: word, at, value });
    const kind = KINDS.get(word.toLowerCase());
    if (kind) add(kind);
    else if (raised) {
      add("^");
      add("number", Number([...raised].map((digit) => SUPERSCRIPTS.indexOf(digit)).join("")));
    } else if (digits) {
      const value = Number(digits);
      if (!isComputable(value) || (value === 0 && /^[0.]*[1-9]/.test(digits))) {
        failAt(text, at, "A number is too large or too small", "Rescale the model.");
      }
      add("number", value);
    } else if (word === ",") failAt(text, at, "There is a comma", "Write decimals with a point, as in 2.5.");
    else if (/^\w/.test(word)) {
      failAt(
        text,
        at,
        `The name ${quote(word)} is unknown`,
        `Only numbers, s and exp may appear. ${LIKE_THIS}`,
      );
    } else failAt(text, at, "A character has no meaning");
  }
  return [...tokens, { kind: "end", text: "", at: text.length, value: 0 }];
}
