import adler from "adler-32";
import crc from "crc-32";
import { Gunzip, Unzlib } from "fflate";
import { checkLimit } from "../options.js";
import type { Limits } from "../table-types.js";
import { viewOf } from "./format.js";

/** Deflate packs at most 1032 to 1, so a slice this long unpacks to about 16 MB at worst. */
const SLICE = 1 << 14;

/** Gives bytes to one of fflate's streams, a slice at a time. */
export function feed(stream: { push(chunk: Uint8Array, last: boolean): void }, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length; at += SLICE)
    stream.push(bytes.subarray(at, at + SLICE), at + SLICE >= bytes.length);
}

/** Throws unless some bytes have the CRC-32 that was stored with them. fflate checks none. */
export function checkCrc(bytes: Uint8Array, stored: number): void {
  if (crc.buf(bytes) !== stored) throw new Error("The checksum differs.");
}

/** Unpacks gzip or zlib, and throws if a checksum differs. A first pass only measures, so that a bomb is refused before anything is kept. */
export function inflate(bytes: Uint8Array, limits: Limits): Uint8Array {
  const gzip = bytes[0] === 0x1f;
  let size = 0;
  /** Where each member of a gzip file ends, as packed and as unpacked. */
  const ends: [packed: number, unpacked: number][] = [];
  const measure = (piece: Uint8Array): void => checkLimit(limits, "unpackedBytes", (size += piece.length));
  feed(gzip ? new Gunzip(measure) : new Unzlib(measure), bytes);
  const whole = new Uint8Array(size);
  size = 0;
  const keep = (piece: Uint8Array): void => {
    whole.set(piece, size);
    size += piece.length;
  };
  const stream = gzip ? new Gunzip(keep) : new Unzlib(keep);
  if (stream instanceof Gunzip) stream.onmember = (offset) => ends.push([offset, size]);
  feed(stream, bytes);

  const view = viewOf(bytes);
  if (!gzip && adler.buf(whole) !== view.getInt32(bytes.length - 4)) throw new Error("The checksum differs.");
  if (gzip) ends.push([bytes.length, size]);
  ends.forEach(([packed, end], k) =>
    checkCrc(whole.subarray(ends[k - 1]?.[1] ?? 0, end), view.getInt32(packed - 8, true)),
  );
  return whole;
}
