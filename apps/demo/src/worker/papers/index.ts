import { momentsExample, pulseExample, stepExample } from "./single-test.js";
import { searchExample } from "./search.js";
import { trackerExample } from "./tracker.js";
import type { PaperResult } from "./types.js";

const PAPERS = {
  step: stepExample,
  moments: momentsExample,
  pulse: pulseExample,
  tracker: trackerExample,
  search: searchExample,
};

/** The name of a paper's example. */
export type Paper = keyof typeof PAPERS;

/** Simulates a paper's example and runs its method. `noise` is a fraction of the output, measured as the paper does. */
export function runPaper(paper: Paper, noise: number, seed: number): PaperResult {
  return PAPERS[paper](noise, seed);
}
