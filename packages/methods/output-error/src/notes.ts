import type { OutputModel } from "@deadtime/core";
import { formatNumber } from "@deadtime/lti";
import type { Outcome } from "./choose/weighting.js";

/** How one output was treated, where that is not what a reader would assume. */
export function notesOf({ search, feedback }: Outcome, output: OutputModel, startChosen: boolean): string[] {
  const { name, start, drift, setAside, channels } = output;
  const notes: string[] = [];
  const counted = (count: number | undefined, one: string, many: string): string[] =>
    count ? [`${count} ${count === 1 ? one : many}`] : [];
  const faults = [
    ...counted(setAside?.spikes, "spike", "spikes"),
    ...counted(setAside?.dropouts, "row that dropped out", "rows that dropped out"),
    ...counted(setAside?.frozen, "frozen row", "frozen rows"),
  ];
  if (faults.length > 0) notes.push(`Set aside in "${name}": ${faults.join(", ")}.`);
  if (start === "free" && startChosen) {
    notes.push(`"${name}" was not at rest when the record began, so its start was estimated too.`);
  }
  if (drift !== undefined) {
    notes.push(
      `"${name}" drifts by ${formatNumber(drift, 2)} per second; the fit includes that, and the model does not.`,
    );
  }
  for (const { input } of feedback.filter(({ excited }) => excited)) {
    notes.push(
      `"${channels[input].input}" answers "${name}": the loop was closed, and the estimate allows for that.`,
    );
  }
  if (search.noise) notes.push(`The errors in "${name}" are correlated, and were weighted by a noise model.`);
  for (const { input } of channels.length > 1
    ? channels.filter(({ structure }) => structure === "none")
    : []) {
    notes.push(`"${input}" has no visible effect on "${name}".`);
  }
  return notes;
}
