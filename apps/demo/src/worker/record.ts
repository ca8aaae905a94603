import { DeadtimeError } from "@deadtime/core";
import { methodNames } from "@deadtime/identify";
import {
  inspectTable,
  readTable,
  toExperiment,
  type ExperimentOptions,
  type Inspection,
  type Problem,
  type Reading,
  type ReadOptions,
  type Table,
} from "@deadtime/io";
import { envelopeIndices } from "@deadtime/signals";

/** A file that the user opened. */
export interface Source {
  /** Tells it from an earlier file of the same name. */
  id: number;
  file: File;
  /** Set when it holds a model document or an expression, and so no record. */
  model: boolean;
}

/** How to get a record. Every request carries one, so that a new worker can take over from a cancelled one. */
export interface Query {
  source: Source;
  layout: ReadOptions;
  columns: ExperimentOptions;
}

/** What a file holds, and what stands in the way of a fit. */
export interface Survey {
  inspection: Inspection;
  problems: Problem[];
  /** A thumbnail of each of the first columns, by position: pairs of the fraction of the rows and the value. */
  sketches: Record<number, [number, number][]>;
  methods: readonly string[];
}

const SKETCHES = 64;

/** Remembers the last result only, since each may be as large as the file. */
function remember<Value>(): (inputs: unknown, make: () => Value) => Value {
  let last: { key: string; value: Value } | undefined;
  return (inputs, make) => {
    const key = JSON.stringify(inputs);
    if (last?.key !== key) last = { key, value: make() };
    return last.value;
  };
}

const lastTable = remember<Promise<Table>>();
const lastReading = remember<Promise<Reading>>();

/** A file's content. */
export async function bytesOf(file: File): Promise<Uint8Array> {
  try {
    return new Uint8Array(await file.arrayBuffer());
  } catch {
    throw new DeadtimeError(
      "unreadable-file",
      "The browser could not read this file.",
      "It may be a folder, too large, or changed since you chose it: open it again.",
    );
  }
}

function tableOf({ source, layout }: Query): Promise<Table> {
  return lastTable([source.id, layout], async () => readTable(await bytesOf(source.file), layout));
}

/** An error as plain data. */
export function problemOf({ code, reason, remedy }: DeadtimeError): Problem {
  return { code, reason, remedy };
}

/** The experiment in a file. */
export function reading(query: Query): Promise<Reading> {
  return lastReading(query, async () => toExperiment(await tableOf(query), query.columns));
}

/** A role that the user emptied must wait for a choice, where the reader would guess it again. */
function unchosen({ inputs, outputs, step }: ExperimentOptions): Problem[] {
  const roles = [
    ...(inputs?.length === 0 && !step ? ["input"] : []),
    ...(outputs?.length === 0 ? ["output"] : []),
  ];
  if (roles.length === 0) return [];
  const remedy = `Pass ${roles.map((role) => `--${role}`).join(" and ")}.`;
  return [{ code: "column-required", reason: `No column is the ${roles.join(" or the ")}.`, remedy }];
}

/** Reads a file and says what it holds. */
export async function survey(query: Query): Promise<Survey> {
  const table = await tableOf(query);
  const inspection = inspectTable(table, query.columns);
  const problems = inspection.problems.length > 0 ? inspection.problems : unchosen(query.columns);
  if (problems.length === 0) {
    await reading(query).catch((error) => {
      if (!(error instanceof DeadtimeError)) throw error;
      problems.push(problemOf(error));
    });
  }
  const sketched = inspection.tags ? [] : table.columns.slice(0, SKETCHES);
  const sketches = sketched.map(({ position, values }) => [
    position,
    Array.from(envelopeIndices(values, 80), (row) => [row / values.length, values[row]]),
  ]);
  return { inspection, problems, sketches: Object.fromEntries(sketches), methods: methodNames };
}
