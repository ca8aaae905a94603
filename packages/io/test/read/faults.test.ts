// Files that are in a known format, and hold something other than one clean record.
import { gzipSync, strToU8, zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { DeadtimeError } from "@deadtime/core";
import { readExperiment, readTable } from "../../src/index.js";
import { matFile } from "./matlab-files.js";
import { at, csv, expectRecord, expectRefusal, file, rows, workbook } from "./record.js";
import { column, twincat } from "./sources.js";

const lengthOf = async (source: string, options = {}) =>
  (await readExperiment(source, options)).experiment.time.length;

describe("one flipped bit", () => {
  const [t, u, y] = (["t", "u", "y"] as const).map(column);
  it.each([
    ["gzip", gzipSync(strToU8(csv), { mtime: 0 })],
    ["a zip", zipSync({ "a.csv": strToU8(csv) })],
    ["a zip that only stores", zipSync({ "a.csv": strToU8(csv) }, { level: 0 })],
    ["a compressed MAT-file", matFile({ t, u, y }, { compressed: true })],
  ])("in %s is damage, or changes nothing", async (_, good) => {
    const { columns } = await readTable(good);
    let refused = 0;
    for (let k = 0; k < 40; k++) {
      const place = 150 + Math.floor((k * (good.length - 260)) / 40);
      const bytes = Uint8Array.from(good, (byte, at) => (at === place ? byte ^ (1 << (k % 8)) : byte));
      const outcome = await readTable(bytes).catch((error: DeadtimeError) => error);
      if (outcome instanceof DeadtimeError) refused += Number(outcome.code === "damaged-file");
      expect(outcome).toMatchObject(
        outcome instanceof DeadtimeError ? { code: "damaged-file" } : { columns },
      );
    }
    expect(refused).toBeGreaterThan(30);
  });

  it("is not suspected in a gzip file of two members", () =>
    expectRecord(Buffer.concat([csv.slice(0, 500), csv.slice(500)].map((part) => gzipSync(strToU8(part))))));
});

describe("signals on different sheets", () => {
  const sheet = (name: string, key: "u" | "y") => [
    ["Time (s)", name],
    ...rows.map((row) => [row.t, row[key]]),
  ];

  it("are joined, under their own names or their sheets'", async () => {
    await expectRecord(workbook({ A: sheet("Valve", "u"), B: sheet("Temp", "y") }));
    await expectRecord(workbook({ Valve: sheet("Value", "u"), Temp: sheet("Value", "y") }), {
      inputs: ["Valve"],
      outputs: ["Temp"],
    });
  });

  it("are joined where the names that are asked for lie on two", () =>
    expectRecord(
      workbook({
        A: sheet("Valve", "u").map((row, k) => [...row, k ? k % 7 : "Fan"]),
        B: sheet("Temp", "y"),
      }),
      { inputs: ["Valve"], outputs: ["Temp"] },
    ));

  it("are asked about where they are the same signal", () =>
    expectRefusal(
      workbook({ A: sheet("Temp", "y"), B: sheet("Temp", "y") }),
      { step: { size: 1 } },
      "ambiguous-sheet",
    ));
});

describe("TwinCAT", () => {
  it.each([":", " "])("is read when %j parts its fields", async (delimiter) =>
    expect((await expectRecord(twincat(delimiter))).experiment.outputs[0]).toMatchObject({
      name: "fAct",
      unit: "°C",
    }),
  );

  it("is refused where blanks let one channel slip under another's name", () =>
    expectRefusal(
      file(
        ["Name a Name b", "Data-Type REAL64 Name REAL64"],
        ({ k, t, u, y }) => `${k < 60 ? `${2000 * t} ${u} ` : ""}${1000 * t} ${y}`,
      ),
      {},
      "ragged-rows",
    ));
});

describe("zeros that are no measurements", () => {
  const zeros = (line: (k: number) => string) =>
    Array.from({ length: 50 }, (_, k) => `${line(k)}\n`).join("");

  it("are cut from the end, whether or not time runs on", async () => {
    for (const tail of [zeros(() => "0,0,0"), zeros((k) => `${240 + 2 * k},0,0`), "240,0,0\n"])
      expect((await expectRecord(csv + tail)).notes.join()).toContain("from line 122");
  });

  it("are cut where the input was at 0 already", async () =>
    expect(
      await lengthOf(
        file("time,u,y", ({ t, u, y }) => `${t},${t < 200 ? u : 0},${y}`) +
          zeros((k) => `${240 + 2 * k},0,0`),
      ),
    ).toBe(120));

  it("are kept where a motor runs down to rest", async () =>
    expect(await lengthOf(csv + zeros((k) => `${240 + 2 * k},0,${Math.round(40 * Math.exp(-k / 3))}`))).toBe(
      170,
    ));

  it("are cut from the start of a clock that is then set", () =>
    expectRecord(
      file(["time,u,y", "0,10,20", "0,10,20", "0,10,20"], ({ t, u, y }) => `${at(t).ms},${u},${y}`),
    ));

  it("do not hide a clock with no name", async () => {
    const { roles, experiment } = await readExperiment(
      file(Array(6).fill("0,10,20"), ({ t, u, y }) => `${t},${u},${y}`),
    );
    expect([roles.time?.position, Array.from(experiment.time).slice(-119)]).toEqual([
      1,
      rows.slice(1).map(({ t }) => t),
    ]);
  });
});

describe("tests that lie hours apart", () => {
  const later = (from: number, level: (row: (typeof rows)[number]) => string) =>
    file([], (row) => (row.k < 100 ? `${from + row.t},${level(row)}` : []));
  const log = csv + later(30_000, ({ u, y }) => `${u},${y}`);

  it("are runs, among which the window chooses", async () => {
    const { runs } = await expectRecord(log);
    expect(runs?.map(({ experiment: { time } }) => [time[0], time.length])).toEqual([
      [0, 120],
      [30_000, 100],
    ]);
    const { experiment, runs: left } = await readExperiment(log, { from: 20_000 });
    expect([experiment.time[0], left]).toEqual([30_000, undefined]);
  });

  it("stay one record for a scan, or where the plant rested in between", async () => {
    expect(await lengthOf(log, { keepGaps: true })).toBe(220);
    expect(await lengthOf(csv + later(30_000, ({ u, y }) => `${45 - u},${(60 - y).toFixed(2)}`))).toBe(220);
  });
});

describe("a table of gain and phase", () => {
  const bode = (head: string[], frequency: (k: number) => number) =>
    file(head, ({ k }) => `${frequency(k)},${1 / Math.hypot(1, frequency(k))},${-Math.atan(frequency(k))}`);

  it("is refused by its names, or by frequencies on a logarithmic scale", async () => {
    for (const options of [{}, { dt: 1 }])
      await expectRefusal(
        bode(["Frequenz,Betrag,Phase"], (k) => k + 1),
        options,
        "frequency-response",
      );
    await expectRefusal(
      bode([], (k) => 0.01 * 1.08 ** k),
      {},
      "frequency-response",
    );
  });

  it("is not suspected of a drive's record", () =>
    expectRecord(file("time,u,y,frequency,phase", ({ k, t, u, y }) => `${t},${u},${y},${k / 2},${k % 3}`)));
});

describe("steps that were not recorded", () => {
  const source = file("time,y", ({ t, y }) => `${t},${y}`);
  const codes = async (text: string, step: { size: number; time?: number }) =>
    (await readExperiment(text, { step })).warnings?.map(({ code }) => code);

  it("add up, each at its own time", async () => {
    const steps = [
      { size: 25, time: 20 },
      { size: 5, time: 200 },
      { size: -10, time: 101 },
    ];
    const { time, inputs } = (await readExperiment(source, { steps })).experiment;
    expect(Array.from(inputs[0].values)).toEqual(
      Array.from(time, (t) => (t < 20 ? 0 : t < 101 ? 25 : t < 200 ? 15 : 20)),
    );
    expect(time).toContain(101);
    await expectRefusal(source, { steps: [{ size: 1 }, { size: 2 }] }, "invalid-option", "no time");
  });

  it("leave the delay unknown if the first has no time and the record opens at rest", async () => {
    expect(await codes(source, { size: 25 })).toEqual(["unknown-delay"]);
    expect(await codes(source, { size: 25, time: 20 })).toBeUndefined();
    expect(
      await codes(
        file("time,y", ({ t, y }) => (t < 26 ? [] : `${t},${y}`)),
        { size: 25 },
      ),
    ).toBeUndefined();
  });
});

it("a unit of time is refused for dates, to which it cannot apply", () =>
  expectRefusal(
    file("time,u,y", ({ t, u, y }) => `${at(t).iso},${u},${y}`),
    { timeUnit: "ms" },
    "invalid-option",
    "dates",
  ));
