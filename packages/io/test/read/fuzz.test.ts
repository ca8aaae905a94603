// Damages a file of each format at random. FUZZ_RUNS and FUZZ_SEED make a longer or another campaign.
import { createRandom, DeadtimeError } from "@deadtime/core";
import { gzipSync, strToU8 } from "fflate";
import { expect, it } from "vitest";
import { inspectTable, readTable, toExperiment } from "../../src/index.js";
import { hdf5File, level4File, Instance, matFile, octaveText, timeseries } from "./matlab-files.js";
import { at, csv, rows, workbookParts, zip } from "./record.js";
import {
  codesys,
  column,
  durationParquet,
  npy,
  pandas,
  esphome,
  heattest,
  influx,
  klippy,
  parquet,
  prometheus,
  sysid,
  twincat,
} from "./sources.js";

const runs = Number(process.env.FUZZ_RUNS ?? 40);
const seed = Number(process.env.FUZZ_SEED ?? 1);
const limits = { rows: 20_000, cells: 200_000, unpackedBytes: 4_000_000 };
const [t, u, y] = (["t", "u", "y"] as const).map(column);
const TOKENS = [
  "",
  "0",
  "-1",
  "1e999",
  "99999999999",
  "NaN",
  "null",
  "[]",
  "{}",
  '"',
  "\n",
  ";",
  ",",
  "<",
  "/>",
  "&",
  "__proto__",
  "\xff\xff\xff\x7f",
  "\0\0\0\0",
];

const book = workbookParts({
  A: [["time", "u", "y"], ...rows.map((row) => [{ serial: at(row.t).serial }, row.u, row.y])],
});
const structs = { a: { t, u, y }, b: { data: [t, u, y], note: "x" } };
const objects = {
  heater: timeseries("u", t, u, true),
  oven: timeseries("y", t, y, false),
  data: new Instance("iddata", { OutputData: y, InputData: u, Ts: [2] }, true),
  rec: {
    X: { Data: t },
    Y: [
      { Name: "a", Data: u },
      { Name: "b", Data: y },
    ],
  },
};
type Pack = (bytes: Uint8Array) => Uint8Array;
/** A good file, and how to pack it after the damage, so that the damage reaches the parser within. */
const SOURCES: Record<string, [string | Uint8Array, Pack?]> = {
  TwinCAT: [twincat()],
  CODESYS: [codesys()],
  "Klipper log": [klippy()],
  "Klipper heat test": [heattest],
  ESPHome: [esphome],
  Prometheus: [prometheus],
  SysId: [sysid(2)],
  InfluxDB: [influx],
  "nested JSON": [
    JSON.stringify({
      runs: [
        { name: "a", t, u, y },
        { name: "b", data: { t, u, y } },
      ],
    }),
  ],
  MATLAB: [matFile(structs)],
  "compressed MATLAB": [matFile(structs, { compressed: true })],
  "MATLAB objects": [matFile(objects)],
  "level-4 MATLAB": [level4File({ note: "x", data: [t, u, y] })],
  "MATLAB 7.3": [await hdf5File(objects)],
  "Octave's text": [octaveText({ ...structs, c: [{ t }, { t: "x" }] })],
  NumPy: [npy("<f8", [120, 3], Float64Array.from([t, u, y].flat()), true)],
  "NumPy durations": [
    npy("<m8[s]", [120], BigInt64Array.from(t, BigInt)),
    (bytes) => zip({ "t.npy": bytes, "y.npy": npy("<f8", [120], Float64Array.from(y)) }),
  ],
  pandas: [pandas((row) => at(row.t).ms)],
  "TwinCAT with blanks": [twincat(" ")],
  "Parquet durations": [durationParquet],
  Parquet: [parquet()],
  "uncompressed Parquet": [parquet({ codec: "UNCOMPRESSED" })],
  gzip: [gzipSync(strToU8(csv))],
  zip: [zip({ "a.csv": csv, "b.csv": csv, README: "x" })],
  ...Object.fromEntries(
    Object.entries(book).map(([path, xml]) => [path, [xml, (bytes) => zip({ ...book, [path]: bytes })]]),
  ),
};

function damage(good: Uint8Array, random: ReturnType<typeof createRandom>): Uint8Array {
  const below = (count: number) => Math.floor(random.uniform() * count);
  let bytes = Buffer.from(good);
  for (let edits = 1 + below(4); edits > 0; edits--) {
    // Headers and footers hold the structure, so they get most of the edits.
    const near = below(Math.min(400, bytes.length));
    const place = [near, bytes.length - 1 - near, below(bytes.length)][below(3)];
    const token = Buffer.from(TOKENS[below(TOKENS.length)], "latin1");
    const kind = below(8);
    if (kind < 3) bytes[place] = below(256);
    else if (kind < 5) token.copy(bytes, Math.max(0, place));
    else if (kind < 7)
      bytes = Buffer.concat([bytes.subarray(0, place), token, bytes.subarray(place + below(12))]);
    else bytes = Buffer.concat([bytes.subarray(0, place), bytes.subarray(below(2 * bytes.length))]);
  }
  return bytes;
}

it.each(Object.entries(SOURCES))(
  "damage to %s gives a sound result or a DeadtimeError",
  { timeout: 3000 * runs },
  async (_, [source, pack = (bytes) => bytes]) => {
    const random = createRandom(seed);
    const good = typeof source === "string" ? strToU8(source) : source;
    expect((await readTable(pack(good))).rows).toBeGreaterThan(100);
    for (let run = 0; run < runs; run++) {
      try {
        const table = await readTable(pack(damage(good, random)), { limits });
        inspectTable(table);
        const { time, inputs, outputs } = toExperiment(
          table,
          run % 2 ? {} : { inputs: [2], outputs: [3] },
        ).experiment;
        expect(Array.from(time).every((stamp, k) => Number.isFinite(stamp) && !(stamp < time[k - 1]))).toBe(
          true,
        );
        for (const { values } of [...inputs, ...outputs]) expect(values).toHaveLength(time.length);
      } catch (error) {
        if (!(error instanceof DeadtimeError))
          throw new Error(`Run ${run} of seed ${seed}`, { cause: error });
      }
    }
  },
);
