import { DeadtimeError, type ModelDocument } from "@deadtime/core";
import { compare, identify, predict, type Comparison, type IdentifyOptions } from "@deadtime/identify";
import type { Reading } from "@deadtime/io";
import { renderReport } from "@deadtime/report";
import { tune, type TuneOptions, type Tuning } from "@deadtime/tuning";

/** The model document, as the command line would save it. */
export function fit(
  { experiment, notes }: Reading,
  options: IdentifyOptions,
  file: string,
  command: string,
): ModelDocument {
  const document = identify(experiment, { ...options, delayProfile: true });
  return {
    ...document,
    source: { file, samples: experiment.time.length, ...document.source, command },
    notes: [...new Set([...notes, ...document.notes])],
  };
}

/** Every method on the record. */
export function compareMethods({ experiment }: Reading, options: IdentifyOptions): Comparison {
  return compare(experiment, options);
}

/** The HTML report, with the tuning if the model can be tuned so. */
export function report(
  { experiment }: Reading,
  document: ModelDocument,
  options: IdentifyOptions,
  loop: TuneOptions,
): string {
  let tuning: Tuning | undefined;
  const notes = [...document.notes];
  try {
    tuning = tune(document, loop);
  } catch (error) {
    if (!(error instanceof DeadtimeError)) throw error;
    notes.push(`There is no tuning. ${error.reason}`);
  }
  return renderReport({
    document: { ...document, notes },
    prediction: predict(document, experiment, options),
    tuning,
  });
}
