import { gzipSync, strToU8 } from "fflate";
import { describe, expect, it } from "vitest";
import { inspectTable, readExperiment, readTable } from "../../src/index.js";
import { matFile } from "./matlab-files.js";
import {
  at,
  comma,
  csv,
  expectRecord,
  expectRefusal,
  file,
  rows,
  workbook,
  workbookParts,
  zip,
} from "./record.js";
import {
  codesys,
  column,
  esphome,
  heattest,
  influx,
  klippy,
  parquet,
  prometheus,
  sysid,
  twincat,
} from "./sources.js";

const named = { inputs: ["u"], outputs: ["y"] };
const [t, u, y] = (["t", "u", "y"] as const).map(column);
const sheet = [["time", "u", "y"], ...rows.map((row) => [row.t, row.u, row.y])];

describe("each program's file gives the record", () => {
  const stamp = (time: number) => `14-Apr-25 ${at(time).clock}`;
  const cases: Record<string, [string | Uint8Array, object?]> = {
    "TwinCAT at two rates": [twincat()],
    "TwinCAT with tabs and decimal commas": [
      twincat("\t", comma),
      { inputs: ["MAIN.fOut"], outputs: ["fAct"] },
    ],
    "TwinCAT with one time column": [
      file(["Name\tu\ty", "SampleTime[ms]\t2000\t2000", ""], (row) => `${1000 * row.t}\t${row.u}\t${row.y}`),
    ],
    "settings and two rates from an unknown scope": [
      twincat()
        .replace(/Starttime.*|SymbolComment.*\n.*|SampleTime.*/g, "")
        .replaceAll("Data-Type", "Type")
        .replace(/^(Unit|SymbolName).*/gm, "Offset;0;Offset;0"),
      { inputs: ["fOut"], outputs: ["fAct"], timeUnit: "ms" },
    ],
    "TwinCAT with every cell in quotes": [
      twincat()
        .replace("\n2 of 3", "")
        .replace(/[^;\r\n]+/g, '"$&"'),
    ],
    "a stated period beside two time columns": [
      twincat()
        .replace(/Starttime.*|SymbolComment.*\n.*|Data-Type.*|(Symbol)?Name.*|Unit.*/g, "")
        .replace("SampleTime[ms]", "Sample time (ms)"),
    ],
    "CODESYS saved with tabs": [codesys().replaceAll(";", "\t")],
    "CODESYS in milliseconds": [codesys()],
    "CODESYS in microseconds": [codesys(32 + 4, 1e6), named],
    "a Klipper log": [klippy()],
    "ESPHome across midnight": [esphome],
    Prometheus: [prometheus, { inputs: ["heater"], outputs: ["a.temp"] }],
    "InfluxDB, where a tag and a field name a series": [influx, { inputs: ["u"], outputs: ["a.y"] }],
    "two sensors that take turns under one field": [
      file("time,field,sensor id,value", (row) => [
        `${row.t},u,1,${row.u}`,
        `${row.t},y,1,${row.y}`,
        `${row.t + 0.5},y,2,0`,
      ]),
      { inputs: ["u"], outputs: ["1.y"] },
    ],
    "a long table with a mode that changes once": [
      file("time,tag,value,mode", (row) =>
        ["u", "y"].map((key) => `${row.t},${key},${row[key]},${row.t < 20 ? "AUTO" : "MAN"}`),
      ),
    ],
    Ignition: [
      file('"path","value","quality","timestamp"', (row) => [
        `"A/CV",${row.u},192,${at(row.t).iso}`,
        `"A/PV",${row.y},192,${at(row.t).iso}`,
      ]),
    ],
    "PI DataLink": [
      file(["TIC.OP,,TIC.PV,", "Number of Values:,4,Number of Values:,120"], (row) => {
        const time = [0, 19, 20, 238][row.k];
        return `${time === undefined ? "," : `${stamp(time)},${time < 20 ? 10 : 35}`},${stamp(row.t)},${row.y}`;
      }),
    ],
    "MATLAB vectors": [matFile({ title: "rig", t, u, y })],
    "MATLAB, compressed": [matFile({ t, u, y, gains: [1, 2] }, { compressed: true })],
    "MATLAB, big-endian": [matFile({ t, u, y }, { little: false })],
    "a MATLAB matrix": [matFile({ data: [t, u, y] })],
    "a MATLAB matrix with a row per signal": [matFile({ data: rows.map((row) => [row.t, row.u, row.y]) })],
    "a MATLAB matrix beside its time": [
      matFile({ tout: t, yout: [u, y] }),
      { inputs: ["yout[1]"], outputs: ["yout[2]"] },
    ],
    "a MATLAB struct with a period": [matFile({ rig: { u, y, Ts: [2] } })],
    "MATLAB structs with their own times": [
      matFile({
        u: { time: [0, 20], signals: { values: [10, 35] } },
        y: { time: t, signals: { values: y } },
      }),
    ],
    Parquet: [parquet()],
    "Parquet in groups of rows, gzipped": [
      parquet({ rowGroupSize: 50, codec: "GZIP", compressors: { GZIP: gzipSync } }),
    ],
    "JSON series of pairs": [
      JSON.stringify({
        u: [
          [0, 10],
          [20, 35],
        ],
        y: rows.map((row) => [at(row.t).ms / 1000 - at(0).ms / 1000, row.y]),
      }),
      { time: 1 },
    ],
    "JSON series with their own times": [
      JSON.stringify([
        { name: "u", time: [0, 20], values: [10, 35] },
        { name: "y", time: t, values: y },
      ]),
    ],
    "JSON with its signals a level down": [JSON.stringify({ time: t, data: { u, y } }), named],
    "JSON records with deep fields": [
      JSON.stringify(rows.map((row) => ({ t: row.t, rig: { in: { u: row.u }, out: [row.y] } }))),
      { inputs: ["u"], outputs: ["rig.out[0]"] },
    ],
    "a zip with a README": [
      zip({
        "README.txt": "Rig 2\n1 2 3\n4 5 6\n",
        "photo.png": Uint8Array.of(0x89, 80, 78, 71),
        "run.csv": csv,
      }),
    ],
    "a workbook in a zip": [zip({ "notes.txt": "none", "run.xlsx": workbook({ Data: sheet }) })],
    "a gzipped MAT-file": [gzipSync(matFile({ t, u, y }))],
  };
  it.each(Object.entries(cases))("%s", (_, [source, options]) => expectRecord(source, options));

  it("keeps the units that the formats state", async () => {
    for (const source of [twincat(), klippy(), esphome])
      expect((await readExperiment(source)).experiment.outputs[0].unit).toBe("°C");
  });

  it("starts Klipper's heat test from a heater that is off", async () => {
    const { time, inputs, outputs } = (await readExperiment(heattest)).experiment;
    expect([time, inputs[0].values, outputs[0].values].map((values) => Array.from(values))).toEqual([
      [4999.999, ...t.map((x) => 5000 + x)],
      [0, ...u],
      [NaN, ...y],
    ]);
  });

  it("reads an ESPHome thermostat's lines, and not the commands to it", async () => {
    const source = file([], (row) =>
      [
        "'Box' - Setting",
        "  Target Temperature: 99.00",
        "'Box' - Sending state:",
        `  Action: ${row.u > 10 ? "HEATING" : "IDLE"}`,
        `  Current Temperature: ${row.y}°C`,
      ].map((text) => `[${at(row.t).clock}][D][climate:369]: ${text}`),
    );
    const { inputs, outputs, setpoint } = (await readExperiment(source)).experiment;
    expect([Array.from(inputs[0].values), Array.from(outputs[0].values), setpoint]).toEqual([
      u.map((x) => Number(x > 10)),
      y,
      undefined,
    ]);
  });

  it.each([1, 2] as const)(
    "reads all four runs of SysId with %i sides, in the file's unit",
    async (sides) => {
      const { runs, experiment } = await readExperiment(sysid(sides));
      expect(runs?.map(({ name, experiment }) => [name, experiment.time.length])).toEqual([
        ["slow-forward", 120],
        ["slow-backward", 100],
        ["fast-forward", 60],
        ["fast-backward", 50],
      ]);
      expect(experiment.outputs[0]).toMatchObject({
        unit: "meters/s",
        values: Float64Array.from(y, (x) => x / 2),
      });
      await expectRecord(sysid(sides), { inputs: [2], outputs: [2 + 2 * sides] });
    },
  );

  it("reads the lines as they stand when told where the rows begin", () =>
    expectRecord(
      file(["Name;u;y", "Data-Type;INT;REAL"], (row) => `${row.t};${row.u};${row.y}`),
      { skip: 2 },
    ));
});

describe("workbooks", () => {
  const edited = (cells: typeof sheet, edit: (xml: string) => string) =>
    zip(
      Object.fromEntries(
        Object.entries(workbookParts({ Data: cells })).map(([path, xml]) => [path, edit(xml)]),
      ),
    );
  const styled = (format: string, value: (y: number) => number) =>
    edited([["time", "u", "y (%)"], ...rows.map((row) => [row.t, row.u, { serial: value(row.y) }])], (xml) =>
      xml
        .replace("<cellXfs>", `<numFmts><numFmt numFmtId="164" formatCode="${format}"/></numFmts><cellXfs>`)
        .replace('"22"', '"164"'),
    );

  it("reads a percentage as it is shown", async () => {
    await expectRecord(styled("0.00%", (x) => x / 100));
    for (const format of ["0.00&quot;%&quot;", "0.0\\%", "0.0 &quot;m/s&quot;", "[Red]0.00E+00"])
      await expectRecord(styled(format, (x) => x));
  });

  it("reads cells and rows with no address, and prefixed tags", async () => {
    await expectRecord(edited(sheet, (xml) => xml.replace(/ r="\w+"/g, "")));
    await expectRecord(edited(sheet, (xml) => xml.replace(/<(\/?)(row|c|v|is|t|sheet)\b/g, "<$1x:$2")));
  });

  it("takes NaN and errors for missing values", async () => {
    const holes = (xml: string) =>
      xml.replace(`"C2"><v>${y[0]}`, '"C2"><v>NaN').replace(`"C3"><v>${y[1]}`, '"C3" t="e"><v>#DIV/0!');
    const { experiment } = await readExperiment(edited(sheet, holes));
    expect(Array.from(experiment.outputs[0].values)).toEqual([NaN, NaN, ...y.slice(2)]);
  });

  it("reads shared and rich texts, and dates from 1904", async () => {
    const parts = workbookParts({
      Data: [
        [{ xml: '<c t="s"><v>0</v></c>' }, "u", "y"],
        ...rows.map((row) => [{ serial: at(row.t).serial - 1462 }, row.u, row.y]),
      ],
    });
    parts["xl/sharedStrings.xml"] =
      "<sst><si><r><t>R&amp;D </t></r><r><t>time</t></r><rPh><t>x</t></rPh></si></sst>";
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(
      "<sheets>",
      '<workbookPr date1904="1"/><sheets>',
    );
    expect(await expectRecord(zip(parts))).toMatchObject({
      start: "2025-04-14T11:58:00",
      roles: { time: { name: "R&D time" } },
    });
  });

  it("reads more rows than a call stack holds", async () => {
    const body = Array.from({ length: 150_000 }, (_, k) => `<row><c><v>${k}</v></c></row>`).join("");
    expect(
      (await readTable(edited([["time"]], (xml) => xml.replace("</sheetData>", `${body}$&`)))).rows,
    ).toBe(150_000);
  });
});

describe("nothing is left out without a note", () => {
  it.each([
    ["README.txt", zip({ "README.txt": "Rig 2", "run.csv": csv })],
    ["gains", JSON.stringify({ t, u, y, gains: [1, 2] })],
    ["limits", JSON.stringify({ limits: { low: [1, 2], high: [3, 4] }, data: { t, u, y } })],
    ["Marker", file("time,tag,value,Marker", (row) => [`${row.t},u,${row.u},0`, `${row.t},y,${row.y},0`])],
    ["statistics", klippy()],
  ])("%s", async (word, source) => expect((await expectRecord(source)).notes.join()).toContain(word));

  it("drops values whose quality code is bad", async () => {
    const source = file("path,value,quality,t_stamp", (row) => [
      `OP,${row.u},192,${row.t}`,
      `PV,${row.k === 7 ? "0,516" : `${row.y},192`},${row.t}`,
    ]);
    expect(Array.from((await readExperiment(source)).experiment.outputs[0].values)).toEqual(y.with(7, NaN));
  });
});

describe("a file that is not read is refused by what it looks like", () => {
  it.each([
    ["save -v7", strToU8("Octave-1-L\0\x01")],
    ["ulog2csv", strToU8("ULog\x01\x12\x35")],
    ["WPILib", strToU8("WPILOG\0\x01")],
    [".ods", zip({ "content.xml": "<a/>", mimetype: "x" })],
    ["BROTLI", parquet({ codec: "BROTLI", compressors: { BROTLI: (bytes: Uint8Array) => bytes } })],
    ["within archives", [1, 2, 3, 4].reduce((bytes) => gzipSync(bytes), strToU8(csv))],
  ])("%s", (word, source) => expectRefusal(source, {}, "unsupported-format", word));

  it("names a broken member of an archive", () =>
    expectRefusal(zip({ "a.csv": csv, "b.json": '{"t": [1, 2' }), {}, "damaged-file", '"b.json"'));

  it("takes no line of settings for the names", async () => {
    const { columns } = inspectTable(
      await readTable(file("Gain;1;Gain;2", (row) => `${row.t};${row.u};${row.y};0`)),
    );
    expect(columns.map(({ name }) => name)).toEqual([1, 2, 3, 4].map((c) => `column ${c}`));
  });
});
