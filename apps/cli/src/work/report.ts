import { DeadtimeError, type ModelDocument } from "@deadtime/core";
import { renderReport, type ReportContent } from "@deadtime/report";
import { relativeGainArray, type TuneOptions } from "@deadtime/tuning";
import { tuningOf } from "./tuning.js";

/** More loops than this would bury the model. */
const MOST_LOOPS = 6;

/** The suggested pairs of a square model; of any other, each input that acts on each output. */
function loopsOf(document: ModelDocument): { input: string; output: string }[] {
  const { outputs } = document;
  if (outputs.length > 1 && outputs.length === outputs[0].channels.length) {
    return relativeGainArray(document).pairing ?? [];
  }
  return outputs.flatMap(({ name, channels }) =>
    channels.filter(({ structure }) => structure !== "none").map(({ input }) => ({ input, output: name })),
  );
}

/** The report, with each loop that has a sound tuning, and a note on each that has none. */
export function reportOf(
  document: ModelDocument,
  content: Pick<ReportContent, "prediction" | "command">,
  options: TuneOptions = {},
): string {
  const notes = [...document.notes];
  function unlessRefused<Result>(what: string, work: () => Result[]): Result[] {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof DeadtimeError) || error.code === "invalid-option") throw error;
      notes.push(`No tuning is given${what}. ${error.reason}`);
      return [];
    }
  }
  const responds = !document.warnings.some(({ code }) => code === "no-response");
  const tuning = unlessRefused("", () => (responds ? loopsOf(document) : []))
    .slice(0, MOST_LOOPS)
    .flatMap(({ input, output }) =>
      unlessRefused(` for "${input}" to "${output}"`, () => [
        tuningOf(document, { ...options, input, output }),
      ]),
    );
  return renderReport({ ...content, document: { ...document, notes }, tuning });
}
