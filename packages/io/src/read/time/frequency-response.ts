// A table of gain and phase against frequency has rows that rise steadily, as a record's do, but it has no time.
import { DeadtimeError } from "@deadtime/core";
import { isStamps, profileOf } from "../cells/profile.js";
import type { ExperimentOptions } from "../experiment-types.js";
import { timeNameRank, wordsOf } from "../names.js";
import type { Column, Table } from "../table-types.js";
import { quote } from "../text.js";

const FREQUENCY = /\b(fr[eé][qck]\w*|omega|k?hz)\b|^(f|w|ω)$/;
const RESPONSE =
  /\b(phase|fase|phi|gain|ganho|ganancia|mag|magnitude|betrag|db|imag|imaginary|amplitude ratio)\b|^(φ|im)$/;

/** Throws `frequency-response` for such a table. */
export function checkNotFrequencyResponse({ columns }: Table, { time }: ExperimentOptions): void {
  const words = ({ name, unit = "" }: Column): string[] =>
    [name, unit].map((text) => wordsOf(text).join(" "));
  const swept = columns.find(
    (column) =>
      column.kind === "number" &&
      (FREQUENCY.test(words(column)[0]) || /^([kM]?Hz|rad\/s)$/.test(column.unit ?? "")) &&
      sweeps(column),
  );
  const named =
    swept && columns.some((column) => column !== swept && words(column).some((text) => RESPONSE.test(text)));
  const unnamed =
    time === undefined && columns.length > 2 && columns[0].header === "" && isLogSpaced(columns[0]);
  if (
    !(named || unnamed) ||
    columns.some((column) => isStamps(column) || timeNameRank(column.name) === 2 || column.name === "t")
  )
    return;
  throw new DeadtimeError(
    "frequency-response",
    `The file is a table of gain and phase against the frequency in ${quote((swept ?? columns[0]).name)}, and not a record in time.`,
    "Give the input and the output as they were logged, during a step or any other test.",
  );
}

/** Whether a column is never negative, and moves the same way in nearly every row. */
function sweeps(column: Column): boolean {
  const { count, min, rises, falls } = profileOf(column);
  return min >= 0 && Math.max(rises, falls) >= 0.8 * (count - 1) && count > 3;
}

/** Whether each value is the same multiple of the one before, to a fiftieth, over a decade or more. */
function isLogSpaced({ values, kind }: Column): boolean {
  const ratio = values[1] / values[0];
  const { min, max } = profileOf({ values });
  const middle = values[values.length >> 1];
  return (
    kind === "number" &&
    min > 0 &&
    max >= 10 * min &&
    values.length > 4 &&
    middle < (min + max) / 3 &&
    values.every((value, k) => k === 0 || Math.abs(value / values[k - 1] / ratio - 1) < 0.02)
  );
}
