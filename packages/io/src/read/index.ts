export { csvField, writeCsv } from "./csv.js";
export { printable } from "./text.js";
export type * from "./types.js";
