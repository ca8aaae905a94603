import { DeadtimeError } from "@deadtime/core";
import fc from "fast-check";
import { gzipSync, strToU8, zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { createRowReader, inspectTable, readTable, toExperiment, writeCsv } from "../../src/index.js";
import { at, csv, expectRecord, expectRefusal, file, rows, workbook } from "./record.js";

const seed = 7;
const value = fc
  .oneof(fc.integer({ min: -900, max: 900 }), fc.double({ min: -900, max: 1e12, noNaN: true }))
  .map((x) => x + 0);
const tables = fc
  .integer({ min: 1, max: 5 })
  .chain((width) =>
    fc.array(fc.array(value, { minLength: width, maxLength: width }), { minLength: 8, maxLength: 120 }),
  );
const withTime = (table: number[][]) => table.map((row, k) => [k / 4, ...row]);
const namesFor = (table: number[][]) => table[0].map((_, c) => (c === 0 ? "time" : `signal_${c}`));
const transposed = (table: number[][]) => table[0].map((_, c) => table.map((row) => row[c]));
const valuesOf = async (source: string | Uint8Array) =>
  (await readTable(source)).columns.map(({ values }) => Array.from(values));

describe("any table reads back equal", () => {
  it("from text, in any mix of delimiter, decimal mark, quoting, head, line end and encoding", () =>
    fc.assert(
      fc.asyncProperty(
        tables.map(withTime),
        fc.record({
          delimiter: fc.constantFrom(",", ";", "\t", "|", " ", "   ", ", "),
          mark: fc.constantFrom(".", ","),
          quoted: fc.boolean(),
          head: fc.constantFrom([], ["A title"], ["# run 12", ""], ["Gain: 2.5", "Date: 2025-04-14"]),
          named: fc.boolean(),
          end: fc.constantFrom("\n", "\r\n", "\r"),
          encoding: fc.constantFrom<BufferEncoding>("utf8", "utf16le"),
        }),
        async (table, { delimiter, mark, quoted, head, named, end, encoding }) => {
          const wrap = (cell: string) =>
            quoted || (mark === "," && delimiter[0] === ",") ? `"${cell}"` : cell;
          const cells = table.map((row) => row.map((x) => String(x).replace(".", mark)));
          const lines = [...(named ? [namesFor(table)] : []), ...cells].map((row) =>
            row.map(wrap).join(delimiter),
          );
          expect(await valuesOf(Buffer.from([...head, ...lines, ""].join(end), encoding))).toEqual(
            transposed(table),
          );
        },
      ),
      { seed, numRuns: 300 },
    ));

  it("from writeCsv, JSON and a workbook", () =>
    fc.assert(
      fc.asyncProperty(tables.map(withTime), async (table) => {
        const signals = transposed(table).map((values, c) => ({ name: namesFor(table)[c], values }));
        const json = JSON.stringify(Object.fromEntries(signals.map(({ name, values }) => [name, values])));
        for (const source of [writeCsv(signals), json, workbook({ Data: [namesFor(table), ...table] })]) {
          expect(await valuesOf(source)).toEqual(transposed(table));
        }
      }),
      { seed, numRuns: 30 },
    ));

  it("wherever the pieces of a long file part", async () => {
    const lines = Array.from({ length: 6000 }, (_, k) => `${k},"é\r\n€",${k % 7}\r\n`).join("");
    for (let shift = 0; shift < 18; shift++) {
      const table = await readTable(Buffer.from(`time,note,${"y".repeat(shift + 1)}\r\n${lines}`));
      expect([table.rows, table.lines[5999], table.columns[1].labels]).toEqual([6000, 12000, ["é\n€"]]);
    }
  });
});

describe("any bytes give a result or a DeadtimeError", () => {
  async function survive(source: Uint8Array | string) {
    const attempts = [
      async () => {
        const table = await readTable(source);
        const inspection = inspectTable(table);
        expect(JSON.parse(JSON.stringify(inspection)).rows).toBe(table.rows);
        const { time } = toExperiment(table).experiment;
        expect(Array.from(time).every((t, k) => Number.isFinite(t) && (k === 0 || t >= time[k - 1]))).toBe(
          true,
        );
      },
      async () => {
        const reader = createRowReader();
        for (const line of Buffer.from(source).toString().split("\n", 30)) reader.push(line);
        reader.end();
      },
    ];
    for (const attempt of attempts)
      await attempt().catch((error) => expect(error).toBeInstanceOf(DeadtimeError));
  }

  it("when random", () =>
    fc.assert(fc.asyncProperty(fc.uint8Array({ maxLength: 300, size: "max" }), survive), {
      seed,
      numRuns: 200,
    }));

  it("when made of the pieces that tables are made of", () => {
    const piece = fc.constantFrom(
      ...'0 1 25 1,234 -1e308 1e308 2.5 , , ; \t \n \n \n \r " # [ ] { } : time u y tag value NaN on 12:30 01/02/2025 23:59:59 -> %'.split(
        " ",
      ),
      " ",
    );
    return fc.assert(
      fc.asyncProperty(
        fc.array(piece, { maxLength: 120, size: "max" }).map((parts) => parts.join("")),
        survive,
      ),
      { seed, numRuns: 400 },
    );
  });

  it("when a good file is damaged", () => {
    const long = file("time,tag,value", ({ t, u, y }) => [`${at(t).iso},u,${u}`, `${at(t).iso},y,${y}`]);
    const files = [
      strToU8(csv),
      strToU8(long),
      strToU8(JSON.stringify(rows)),
      gzipSync(strToU8(csv)),
      workbook({ A: rows.map(Object.values) }),
    ];
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 6 });
    return fc.assert(
      fc.asyncProperty(fc.constantFrom(...files), edits, fc.option(fc.nat(3000)), (good, changes, length) => {
        const bytes = good.slice();
        for (const [place, byte] of changes) bytes[place % bytes.length] = byte;
        return survive(bytes.subarray(0, length ?? undefined));
      }),
      { seed, numRuns: 200 },
    );
  });
});

describe("limits", () => {
  it.each([{ bytes: 100 }, { rows: 119 }, { columns: 2 }, { cells: 359 }, { lineLength: 10 }])(
    "refuses a file past %j",
    (limits) => expectRefusal(csv, { limits }, "too-large", String(Object.values(limits)[0])),
  );

  it("accepts a file at the limits", () =>
    expectRecord(csv, { limits: { bytes: csv.length, rows: 120, columns: 3, cells: 360 } }));

  it("refuses an archive that unpacks past the limit, whatever size it declares", async () => {
    const zeros = new Uint8Array(300_000).fill(48);
    const honest = zipSync({ "xl/workbook.xml": zeros });
    const lying = Buffer.from(honest);
    lying.writeUInt32LE(10, lying.indexOf("PK\x01\x02") + 24);
    await expectRefusal(lying, { limits: { unpackedBytes: 100_000 } }, "damaged-file");
    for (const bomb of [honest, gzipSync(zeros), `[${"{},".repeat(5000)}{}]`])
      await expectRefusal(bomb, { limits: { unpackedBytes: 100_000 } }, "too-large");
  });

  it("refuses a sheet that one far cell makes vast", () =>
    expectRefusal(workbook({ A: [[1, { xml: '<c r="ZZ1048576"><v>1</v></c>' }]] }), {}, "too-large"));

  it("names formats that it cannot read", async () => {
    await expectRefusal(Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0, 0xa1), {}, "unsupported-format", ".xls");
    await expectRefusal(workbook({ A: [[1]] }).subarray(0, 200), {}, "damaged-file");
    await expectRefusal("", {}, "no-table", "empty");
  });
});
