import type { Warning } from "@deadtime/core";
import type { Figure } from "../../plot/figure.js";

/** A search over two delays, on the contours of its cost. */
export interface SearchMap {
  /** Both delays run from 0 to this. */
  maxDelay: number;
  /** SVG paths in seconds, each enclosing the delays whose cost is under a level, the highest level first. */
  contours: string[];
  global: number[][];
  local: number[][];
  truth: number[];
}

/** One run of a paper's example. */
export interface PaperResult {
  figures: Figure[];
  map?: SearchMap;
  columns: string[];
  /** Each has a number per column, or the reason why there are none. */
  rows: { label: string; values: number[] | string }[];
  warnings: Warning[];
}
