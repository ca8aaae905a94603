import { createReadStream, fstatSync, readFileSync, statSync, type Stats } from "node:fs";
import { isatty } from "node:tty";
import { DeadtimeError } from "@deadtime/core";
import { limits } from "@deadtime/io";

/** What the system knows of a path, following links; nothing if it cannot be reached. `-` is standard input. */
export function statOf(path: string): Stats | undefined {
  try {
    return path === "-" ? fstatSync(0) : statSync(path);
  } catch {
    return undefined;
  }
}

function unreadable(error: unknown): unknown {
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (syscall === undefined) return error;
  if (code === "ENOENT" || code === "ENOTDIR" || code === "ENAMETOOLONG") {
    return new DeadtimeError("missing-file", "There is no such file.", "Check its name and folder.");
  }
  return code === "EISDIR"
    ? new DeadtimeError("unreadable-file", "This is a folder.", "Name the files in it, as in FOLDER/*.csv.")
    : new DeadtimeError("unreadable-file", `The file cannot be read (${code}).`, "Check its permissions.");
}

/** A file's bytes as they arrive; `-` is standard input. */
export async function* streamBytes(path: string): AsyncGenerator<Buffer> {
  try {
    yield* path === "-" ? process.stdin : createReadStream(path);
  } catch (error) {
    throw unreadable(error);
  }
}

/** Refuses to wait for a record or a model to be typed. */
export function checkPiped(path: string): void {
  if (path !== "-" || !isatty(0)) return;
  throw new DeadtimeError("missing-file", "Nothing is piped in.", "Name a file, or pipe one in.");
}

/** All of a file, or of standard input for `-`. One of more than `limit` bytes is refused unread. */
export async function readBytes(path: string, limit: number = limits.bytes): Promise<Buffer> {
  const checkSize = (size: number): void => {
    if (size <= limit) return;
    throw new DeadtimeError(
      "too-large",
      `The file has more than ${limit.toLocaleString("en-US")} bytes, which is the limit.`,
      "Export only the columns and the stretch that hold the test.",
    );
  };
  checkPiped(path);
  const stats = statOf(path);
  if (stats?.isFile()) {
    checkSize(stats.size);
    try {
      return readFileSync(path === "-" ? 0 : path);
    } catch (error) {
      throw unreadable(error);
    }
  }
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of streamBytes(path)) {
    checkSize((size += chunk.length));
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Standard input can be read only once. */
export function checkOneStdin(paths: string[]): void {
  if (paths.filter((path) => path === "-").length < 2) return;
  throw new DeadtimeError("invalid-option", "Standard input (-) is named twice.", "Save one as a file.");
}
