/** HTML or SVG that is safe to put in a page as it is. */
export interface Markup {
  readonly source: string;
}

/** What a template takes: text and numbers are escaped, lists are joined, and what is absent is left out. */
export type Content = Markup | string | number | false | undefined | Content[];

/** Control codes, lone surrogates and non-characters are not legal in XML; overrides reorder the text around them. */
const UNSAFE = /[\p{Cc}\p{Cs}\p{Bidi_Control}\ufffe\uffff]/gu;

function write(content: Content): string {
  if (content === false || content === undefined) return "";
  if (Array.isArray(content)) return content.map(write).join("");
  if (typeof content === "object") return content.source;
  return String(content)
    .replace(UNSAFE, " ")
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template in which nothing of the user's can become a tag or an attribute. */
export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return { source: parts.map((part, i) => part.replace(/\n\s+/g, "\n") + write(contents[i])).join("") };
}
