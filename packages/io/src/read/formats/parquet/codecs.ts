import { decompress as unzstd } from "fzstd";
import { snappyUncompress } from "hyparquet";
import type { Limits } from "../../table-types.js";
import { damaged, viewOf } from "../format.js";
import { inflate } from "../inflate.js";
import { readVarInt } from "./header.js";

/** Unpacks a page to its stated size. */
export type Unpack = (page: Uint8Array, size: number) => Uint8Array;

/** How to unpack the pages of a codec, if it is one that is read. */
export function unpackerOf(codec: string, limits: Limits): Unpack | undefined {
  if (codec === "UNCOMPRESSED") return (page) => page;
  if (codec === "GZIP") return (page) => inflate(page, limits);
  if (codec === "ZSTD") return (page, size) => unzstd(page, new Uint8Array(size));
  return codec === "SNAPPY" ? unsnappy : undefined;
}

/**
 * The library takes the length of a very long literal for a negative one, and then goes round in circles. So the
 * elements are first walked through, by format_description.txt of google/snappy.
 */
function unsnappy(page: Uint8Array, size: number): Uint8Array {
  const cursor = { view: viewOf(page), offset: 0 };
  readVarInt(cursor);
  let at = cursor.offset;
  while (at < page.length) {
    const tag = page[at++];
    // A copy has an offset of 1, 2 or 4 bytes. A literal has its length in the tag, or in up to 4 bytes after it.
    if (tag & 3) at += 1 << ((tag & 3) - 1);
    else if (tag >> 2 < 60) at += (tag >> 2) + 1;
    else
      at +=
        (tag >> 2) -
        59 +
        page.subarray(at, at + (tag >> 2) - 59).reduceRight((length, byte) => 256 * length + byte, 0) +
        1;
  }
  if (at > page.length) throw damaged("Parquet file");
  const whole = new Uint8Array(size);
  snappyUncompress(page, whole);
  return whole;
}
