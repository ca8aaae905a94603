// hyparquet believes the counts in a page, so one damaged byte can make it fill the memory or never return.
// They are checked here first, by the layout in Encodings.md of apache/parquet-format.
import type { ColumnMetaData } from "hyparquet";
import { checkLimit } from "../../options.js";
import type { Limits } from "../../table-types.js";
import { damaged, viewOf } from "../format.js";
import type { Unpack } from "./codecs.js";
import { readStruct, readVarInt } from "./header.js";

/** A flat column within one group of rows. */
export interface Chunk {
  meta: ColumnMetaData;
  rows: number;
  /** Whether values may be missing, in which case each page opens with a bit per row. */
  optional: boolean;
}

/** Writers pad the last run of packed values, some to a whole block. */
const PADDING = 1024;

function need(condition: boolean): void {
  if (!condition) throw damaged("Parquet file");
}

const within = (value: number | undefined, most: number): boolean =>
  Number.isInteger(value) && Number(value) >= 0 && Number(value) <= most;

/** The numbers of parquet.thrift's kinds of page, and of the encodings that hold runs. */
const [DATA_PAGE, DICTIONARY_PAGE, DATA_PAGE_V2] = [0, 2, 3];
const [PLAIN_DICTIONARY, RLE, RLE_DICTIONARY] = [2, 3, 8];

/** The encodings that hold differences, in blocks. */
const DELTAS = [5, 6, 7];

/**
 * Throws unless a chunk's pages hold as many values as it has rows. If no value is missing, it returns each page
 * unpacked and without its levels, as that of a required column would be.
 */
export function checkPages(
  file: Uint8Array,
  { meta, rows, optional }: Chunk,
  unpack: Unpack,
  limits: Limits,
): Uint8Array[] | undefined {
  const start = Number(meta.dictionary_page_offset || meta.data_page_offset);
  need(within(start, file.length) && within(Number(meta.total_compressed_size), file.length - start));
  const chunk = file.subarray(start, start + Number(meta.total_compressed_size));
  const cursor = { view: viewOf(chunk), offset: 0 };
  let pages: Uint8Array[] | undefined = [];
  for (let [left, unpacked] = [rows, 0]; left > 0;) {
    const { numbers, structs } = readStruct(cursor);
    const [, kind, size = NaN, packed = NaN] = numbers;
    need(within(packed, chunk.length - cursor.offset) && within(size, Infinity));
    checkLimit(limits, "unpackedBytes", (unpacked += size));
    const bytes = chunk.subarray(cursor.offset, (cursor.offset += packed));
    if (kind === DICTIONARY_PAGE) {
      need(within(structs[7]?.numbers[1], size));
      pages?.push(unpack(bytes, size));
      continue;
    }
    const [v1, v2] = [
      kind === DATA_PAGE && structs[5]?.numbers,
      kind === DATA_PAGE_V2 && structs[8]?.numbers,
    ];
    const [, count = NaN] = v1 || v2 || [];
    const [, , nulls = NaN, , , levels = NaN, repeats, compressed = 1] = v2 || [];
    const encoding = v2 ? v2[4] : v1 ? v1[2] : undefined;
    need(within(count, left) && (!v2 || (within(nulls, count) && repeats === 0)));
    left -= count;

    // The first version packs the levels with the values and after their length, and the second leaves them unpacked.
    const page = v2 ? bytes : unpack(bytes, size);
    const from = optional && !v2 ? 4 : 0;
    const to = v2 ? levels : optional ? 4 + viewOf(page).getUint32(0, true) : 0;
    need(within(to, page.length));
    const present = optional ? checkRuns(page.subarray(from, to), 1, count) : count;
    if (present < count || present === 0 || (v2 && (nulls > 0 || !compressed || size === to)))
      pages = undefined;
    if (present === 0) continue;
    const rest = page.subarray(to);
    const values = v2 && compressed ? unpack(rest, size - to) : rest;
    // The library wants a page to keep its stated size, so the levels' room goes to the end.
    pages?.push(v2 || to === 0 ? values : new Uint8Array(page).copyWithin(0, to));
    if (DELTAS.includes(encoding ?? NaN)) checkBlocks(values);
    if (![PLAIN_DICTIONARY, RLE, RLE_DICTIONARY].includes(encoding ?? NaN)) continue;
    const wanted = v2 ? count - nulls : present;
    need((meta.type === "BOOLEAN") === (encoding === RLE));
    if (meta.type === "BOOLEAN") checkRuns(values.subarray(4), 1, wanted);
    else if (v2 || values[0] > 0) checkRuns(values.subarray(1), values[0], wanted);
  }
  return pages;
}

/** Throws unless repeated and bit-packed runs hold `wanted` values, and none of them far more. For a width of 1, it counts the ones. */
function checkRuns(bytes: Uint8Array, width: number, wanted: number): number {
  const reader = { view: viewOf(bytes), offset: 0 };
  let ones = 0;
  for (let seen = 0; seen < wanted;) {
    const header = readVarInt(reader);
    const count = (header & 1 ? 8 : 1) * Math.floor(header / 2);
    need(within(count, wanted + PADDING) && within(width, 32));
    const used = width === 1 ? Math.min(count, wanted - seen) : 0;
    if (header & 1) for (let k = 0; k < used; k++) ones += (bytes[reader.offset + (k >> 3)] >> (k & 7)) & 1;
    else ones += used * (bytes[reader.offset] & 1);
    reader.offset += header & 1 ? (count * width) / 8 : Math.ceil(width / 8);
    seen += count;
  }
  return ones;
}

/** Throws unless differences open with the size of a block, and a number of parts into which that divides. */
function checkBlocks(bytes: Uint8Array): void {
  const cursor = { view: viewOf(bytes), offset: 0 };
  const [size, parts] = [readVarInt(cursor), readVarInt(cursor)];
  need(size > 0 && within(size, 2 ** 24) && size % parts === 0);
}
