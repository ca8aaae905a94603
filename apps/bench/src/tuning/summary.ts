import { batch, type BatchPlant } from "./batch.js";

/** Measures every plant, and groups the results by family. The last group holds them all. */
export function byFamily<Result>(
  measure: (plant: BatchPlant, index: number) => Result,
): { family: string; results: Result[] }[] {
  const all = batch.map(measure);
  const groups = [...new Set(batch.map(({ family }) => family))].map((family) => ({
    family,
    results: all.filter((_, k) => batch[k].family === family),
  }));
  return [...groups, { family: "All", results: all }];
}

/** The least and the greatest value, as "1.52 to 1.71". */
export function formatRange(values: number[], decimals: number): string {
  return `${Math.min(...values).toFixed(decimals)} to ${Math.max(...values).toFixed(decimals)}`;
}
