import { DeadtimeError, type ModelDocument } from "@deadtime/core";
import { printable, readExperiment, type Reading } from "@deadtime/io";
import type { ReaderOptions } from "../flags/reading.js";
import { concerning } from "../system/failure.js";
import { readBytes } from "../system/input.js";

/** Reads a file into an experiment. */
export function readRecord(file: string, options: ReaderOptions): Promise<Reading> {
  return concerning({ file }, async () => readExperiment(await readBytes(file), options));
}

/** Reads a file for a saved model: columns that were not named are the model's own, if the file has them. */
export function readRecordFor(
  document: ModelDocument,
  file: string,
  options: ReaderOptions,
): Promise<Reading> {
  const { outputs, method } = document;
  const inputs = outputs[0].channels.map(({ input }) => input);
  return concerning({ file }, async () => {
    const bytes = await readBytes(file);
    if (method === "expression") return readExperiment(bytes, options);
    const own = { ...(!options.step && { inputs }), outputs: outputs.map(({ name }) => name) };
    try {
      return await readExperiment(bytes, { ...own, ...options });
    } catch (error) {
      if (!(error instanceof DeadtimeError) || error.code !== "unknown-column") throw error;
      const reading = await readExperiment(bytes, options);
      const names = printable([...inputs, ...own.outputs].join(", "));
      reading.notes.unshift(`The file lacks some of the model's columns (${names}), so others stand in.`);
      return reading;
    }
  });
}
