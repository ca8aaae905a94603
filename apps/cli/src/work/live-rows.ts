import { DeadtimeError } from "@deadtime/core";
import { limits, type Row, type RowReader } from "@deadtime/io";
import { streamBytes } from "../system/input.js";

function decoderFor(opening: Uint8Array, encoding?: string): TextDecoder {
  try {
    return new TextDecoder(encoding ?? (opening[0] === 0xff && opening[1] === 0xfe ? "utf-16le" : "utf-8"));
  } catch {
    throw new DeadtimeError(
      "invalid-option",
      `--encoding is "${encoding}".`,
      "Give a name such as windows-1252.",
    );
  }
}

/**
 * A text record's rows, in the batches in which they arrive. Nothing more is read until a batch is dealt
 * with, and the rows before a bad line are given before its error is thrown.
 */
export async function* liveRows(file: string, reader: RowReader, encoding?: string): AsyncGenerator<Row[]> {
  let decoder: TextDecoder | undefined;
  let partial = "";
  let afterReturn = false;
  for await (const chunk of streamBytes(file)) {
    const text = (decoder ??= decoderFor(chunk, encoding)).decode(chunk, { stream: true });
    const lines = (partial + (afterReturn ? text.replace(/^\n/, "") : text)).split(/\r\n|\r|\n/);
    afterReturn = text.endsWith("\r");
    partial = lines.pop() ?? "";
    const rows: Row[] = [];
    try {
      for (const line of lines) rows.push(...reader.push(line));
      // The reader refuses it, so a stream without line ends cannot fill the memory.
      if (partial.length > limits.lineLength) reader.push(partial);
    } finally {
      yield rows;
    }
  }
  yield [...(partial ? reader.push(partial) : []), ...reader.end()];
}
