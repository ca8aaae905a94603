import type { ModelDocument } from "@deadtime/core";
import { identify, predict, type IdentifyOptions, type Prediction } from "@deadtime/identify";
import type { Reading } from "@deadtime/io";
import type { ReaderOptions } from "../flags/reading.js";
import { concerning, toFailure, type Failure } from "../system/failure.js";
import { readRecord } from "./record.js";

/** One model to make. It is plain data, so that a worker thread can take it. */
export interface Job {
  /** Several are merged into one model. */
  files: string[];
  reader: ReaderOptions;
  options: IdentifyOptions;
  /** The command line that would make this model. */
  command: string;
  /** Whether to render the report. */
  report?: boolean;
}

/** A job's model, and its report if that was asked for. */
export interface Product {
  document: ModelDocument;
  html?: string;
}

/** A {@link Product} with its simulation of the first record, which is made when first needed. */
export interface Fitted extends Product {
  prediction(): Prediction;
}

/** Adds to a document where it came from, and how that was read. */
export function withSource(
  document: ModelDocument,
  files: string[],
  readings: Reading[],
  command: string,
): ModelDocument {
  const merged = files.length > 1;
  const notes = readings.flatMap((reading, k) =>
    reading.notes.map((note) =>
      readings.every((other) => other.notes.includes(note)) ? note : `${files[k]}: ${note}`,
    ),
  );
  const samples = readings[0].experiment.time.length;
  return {
    ...document,
    source: { file: files[0], ...(merged && { files }), samples, ...document.source, command },
    notes: [...new Set([...notes, ...document.notes])],
  };
}

/** Fits one model to records that have been read. */
export function fitReadings(job: Job, readings: Reading[]): Promise<Fitted> {
  const { files, options, command } = job;
  return concerning(files.length > 1 ? {} : { file: files[0] }, async () => {
    const experiments = readings.map(({ experiment }) => experiment);
    const model = identify(files.length > 1 ? experiments : experiments[0], options);
    const document = withSource(model, files, readings, command);
    let kept: Prediction | undefined;
    const prediction = (): Prediction => (kept ??= predict(document, experiments[0], options));
    if (!job.report) return { document, prediction };
    const { reportOf } = await import("./report.js");
    return { document, prediction, html: reportOf(document, { prediction: prediction() }) };
  });
}

/** Reads a job's files and fits one model to them. */
export async function fitFiles(job: Job): Promise<Fitted> {
  const readings: Reading[] = [];
  for (const file of job.files) readings.push(await readRecord(file, job.reader));
  return fitReadings(job, readings);
}

/** {@link fitFiles} for a batch: the result is plain data, and a failure is returned. */
export async function runJob(job: Job): Promise<Product | Failure> {
  try {
    const { document, html } = await fitFiles(job);
    return { document, html };
  } catch (error) {
    return toFailure(error, { file: job.files[0] });
  }
}
