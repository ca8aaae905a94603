// Files as NumPy, pandas and Arrow write them.
import { describe, expect, it } from "vitest";
import { readExperiment, readTable } from "../../src/index.js";
import { at, expectRecord, expectRefusal, rows, workbook, zip } from "./record.js";
import { column, countedParquet, durationParquet, npy, pandas, parquet } from "./sources.js";

const [t, u, y] = (["t", "u", "y"] as const).map(column);
const vector = (values: number[]) => npy("<f8", [values.length], Float64Array.from(values));
const archive = (more: Record<string, Uint8Array>) =>
  zip({ "u.npy": vector(u), "y.npy": vector(y), ...more });

describe("NumPy", () => {
  it("a matrix is read in either order", async () => {
    await expectRecord(npy("<f8", [120, 3], Float64Array.from(rows.flatMap((row) => [row.t, row.u, row.y]))));
    await expectRecord(npy("<f8", [120, 3], Float64Array.from([t, u, y].flat()), true));
  });

  it("an archive's time may be seconds, a period, durations or dates", async () => {
    await expectRecord(archive({ "t.npy": vector(t) }));
    await expectRecord(archive({ "dt.npy": npy("<f8", [], Float64Array.of(2)) }));
    await expectRecord(
      archive({
        "t.npy": npy(
          "<m8[ms]",
          [120],
          BigInt64Array.from(t, (x) => BigInt(1000 * x)),
        ),
      }),
    );
    const dates = BigInt64Array.from(t, (x) => BigInt(at(x).ms) * 1_000_000n);
    expect((await expectRecord(archive({ "t.npy": npy("<M8[ns]", [120], dates) }))).start).toBe(
      "2025-04-14T11:58:00",
    );
  });

  it("pickled objects are left out, and an array that was cut is refused", async () => {
    const { notes } = await expectRecord(
      archive({ "t.npy": vector(t), "meta.npy": npy("|O", [1], Float64Array.of(0)) }),
    );
    expect(notes.join()).toContain('Left out "meta"');
    await expectRefusal(archive({ "t.npy": vector(t).subarray(0, 208) }), {}, "damaged-file");
  });
});

describe("pandas' default JSON", () => {
  it("is timed by an index of dates or of fractions", async () => {
    for (const index of [(x: number) => at(x).ms, (x: number) => at(x).iso, (x: number) => x.toFixed(1)])
      await expectRecord(pandas((row) => index(row.t)));
  });

  it("asks about an index of small whole numbers, which may be rows, seconds or milliseconds", async () => {
    await expectRefusal(
      pandas((row) => row.k),
      {},
      "time-required",
    );
    await expectRefusal(
      pandas((row) => 1000 * row.t),
      {},
      "time-required",
    );
    await expectRecord(
      pandas((row) => 1000 * row.t),
      { time: "index", timeUnit: "ms" },
    );
  });
});

describe("a duration in a workbook", () => {
  const book = (time: (row: (typeof rows)[number]) => number) =>
    workbook({ A: [["time", "u", "y"], ...rows.map((row) => [time(row), row.u, row.y])] });

  it("is in days", () => expectRecord(book((row) => row.t / 86400)));

  it("is asked about where its step is no usual period", async () => {
    await expectRefusal(
      book((row) => (1.13 * row.t) / 86400),
      {},
      "ambiguous-time",
      "--time-unit d",
    );
  });

  it("is not suspected in round steps of a second", async () =>
    expect((await readExperiment(book((row) => row.k / 50_000))).experiment.time[1]).toBe(2e-5));
});

describe("Parquet", () => {
  it("a duration has the unit in Arrow's schema", () => expectRecord(durationParquet));

  it("a time of day runs across midnight", async () => {
    await expectRecord(countedParquet({ converted_type: "TIME_MICROS" }, {}, 86300));
    await expectRecord(
      countedParquet({ logical_type: { type: "TIME", isAdjustedToUTC: false, unit: "MICROS" } }),
    );
  });

  it("a schema with a negative number of children causes no endless search", () => {
    const bytes = Buffer.from(countedParquet({ field_id: 63 }));
    // Field 9 of the column, its id, becomes field 5, its number of children; 1 is −1 in zigzag form.
    bytes.set([0x15, 0x01], bytes.indexOf(Buffer.from("time\x55\x7e", "latin1")) + 4);
    return expectRecord(bytes, { timeUnit: "us" });
  });

  it("a literal whose length would wrap round to its own start is damage", () => {
    const SNAPPY = () => Uint8Array.of(8, 0xfc, 0xfa, 0xff, 0xff, 0xff, 0, 0);
    return expectRefusal(parquet({ compressors: { SNAPPY } }), {}, "damaged-file");
  });

  it("missing values keep their rows, in groups with holes and without", async () => {
    const data = y.map((value, k) => (k === 7 || k === 110 ? null : value));
    const { columns } = await readTable(
      parquet({ columnData: [{ name: "y", data, type: "DOUBLE" }], rowGroupSize: 50 }),
    );
    expect(Array.from(columns[0].values)).toEqual(data.map((value) => value ?? NaN));
  });
});
