import { describe, expect, it } from "vitest";
import {
  csvField,
  inspectTable,
  printable,
  readExperiment,
  readTable,
  usageCodes,
  writeCsv,
} from "../../src/index.js";
import { csv, expectRecord, expectRefusal, file, rows, workbook } from "./record.js";

const headed = (header: string) => csv.replace("time,u,y", header);
const twoSensors = file("Time,T1,T2,Q", ({ t, u, y }) => `${t},${y},${0.8 * y},${u}`);

describe("naming columns", () => {
  it.each(["Oven temp (°C)", "oven temp", "OVEN_TEMP", "oventemp [°C]", "3", 3])(
    "%j finds the column",
    (ref) => expectRecord(headed("time,valve,Oven temp (°C)"), { outputs: [ref] }),
  );

  it("tells t from T", () => expectRecord(headed("t,u,T"), { time: "t", outputs: ["T"] }));

  it("lists the columns and the flag on wrong use", async () => {
    await expectRefusal(csv, { inputs: ["Q"] }, "unknown-column", '1 "time", 2 "u", 3 "y"', "--input");
    await expectRefusal(headed("time,v,v"), { outputs: ["v"] }, "duplicate-column", "position");
    await expectRefusal(twoSensors, {}, "column-required", '3 "T2"', "Pass --output");
    await expectRefusal(csv, { inputs: ["u"], outputs: [2] }, "invalid-option", "twice");
    for (const options of [
      { dt: 0 },
      { dt: 1, time: 1 },
      { decimal: "x" },
      { encoding: "x" },
      { skip: -1 },
      { step: { size: 0 } },
    ]) {
      await expectRefusal(csv, options, "invalid-option");
    }
    expect(usageCodes).toEqual(
      expect.arrayContaining(["unknown-column", "duplicate-column", "column-required"]),
    );
  });

  it("shows the text that stands where numbers belong", () =>
    expectRefusal(
      file("time,u,y", ({ t, u }) => `${t},${u},warm`),
      { outputs: ["y"] },
      "not-numeric",
      '"warm"',
    ));

  it("leaves an input that never moves to the estimators", async () => {
    const { roles } = await readExperiment(file("time,u,y", ({ t, y }) => `${t},5,${y}`));
    expect(roles.inputs[0].name).toBe("u");
  });
});

describe("guessing columns", () => {
  it.each(["OP,PV", "CO,PV", "MV,CV", "CV,PV", "a,b", "Output(%),ScaledInput", "Output,Input"])(
    "%s are input and output",
    async (names) => {
      const { roles, notes } = await expectRecord(headed(`time,${names}`));
      expect(roles.inputs).toMatchObject([{ position: 2, guessed: true }]);
      expect(notes[0]).toMatch(/^Guessed time "time", input/);
    },
  );

  it("goes by behaviour, not by order", () =>
    expectRecord(file("time,a,b", ({ t, u, y }) => `${t},${y},${u}`)));

  it("does not take a coarse sensor for the input", async () => {
    const { roles } = await readExperiment(file("time,a,b", ({ t, u, y }) => `${t},${Math.round(y)},${u}`));
    expect(roles.inputs[0].name).toBe("b");
  });

  it("takes no flickering ambient reading for the input", () =>
    expectRefusal(
      file("time,y,ambient", ({ k, t, y }) => `${t},${y},${20 + ((k >> 3) % 2)}`),
      {},
      "column-required",
    ));

  it("asks when two signals wander", () =>
    expectRefusal(
      file("time,a,b", ({ t, y }) => `${t},${Math.sin(t / 9)},${y}`),
      {},
      "column-required",
    ));

  it("asks about Input and Output beside a set point", () =>
    expectRefusal(
      file("time,Setpoint,Input,Output", ({ t, u, y }) => `${t},${u},${y},${Math.sin(t / 9)}`),
      {},
      "column-required",
    ));
});

describe("inspectTable", () => {
  it("reports layout, ranges, sampling, skipped lines and the kind of test as plain JSON", async () => {
    const source = file(["Title", "time;u (%);y"], ({ t, u, y }) =>
      t > 100 && t < 120 ? [] : `${t};${u};${y}`,
    );
    const inspection = inspectTable(await readTable(Buffer.from(source)));
    expect(JSON.parse(JSON.stringify(inspection))).toEqual(inspection);
    expect(inspection).toMatchObject({
      layout: {
        container: "text",
        encoding: "utf-8",
        delimiter: ";",
        decimal: ".",
        headerLine: 2,
        firstLine: 3,
      },
      rows: 111,
      sampling: { from: 0, to: 238, period: 2, even: false, gaps: [{ from: 100, to: 120 }] },
      skipped: [{ reason: "above the table", count: 1, lines: [1] }],
      tests: [{ input: "u", kind: "step" }],
      problems: [],
    });
    expect(inspection.columns[1]).toMatchObject({ name: "u", unit: "%", min: 10, max: 35, role: "input" });
  });

  it("lists what is unknown and does not throw", async () => {
    const { problems, sampling, roles } = inspectTable(
      await readTable(file("a,b,c", ({ u, y }) => `${y},${y / 2},${u}`)),
    );
    expect(problems.map(({ code }) => code)).toEqual(["time-required", "column-required"]);
    expect([sampling, roles.inputs[0].name]).toEqual([undefined, "c"]);
  });

  it("lists every sheet", async () => {
    const { sheets } = inspectTable(
      await readTable(workbook({ Notes: [["none"]], Run: [["t", "y"], ...rows.map(({ t, y }) => [t, y])] })),
    );
    expect(sheets).toEqual([
      { name: "Notes", rows: 0, columns: [] },
      { name: "Run", rows: 120, columns: ["t", "y"] },
    ]);
  });
});

describe("names stay text", () => {
  it.each([
    ["=1+1", "'=1+1"],
    ["@x", "'@x"],
    ["\t-x", "' -x"],
    ["a;=b", '"a;\'=b"'],
    ['a"b', '"a""b"'],
    ["-1.5", "-1.5"],
    [NaN, ""],
  ])("csvField(%j)", (value, expected) => {
    expect(csvField(value)).toBe(expected);
  });

  it("writeCsv puts units in the header and leaves missing values empty", () => {
    expect(
      writeCsv([
        { name: "t", unit: "s", values: [0, 1] },
        { name: "+y", values: [NaN, -2] },
      ]),
    ).toBe("t (s),'+y\n0,\n1,-2\n");
  });

  it("printable drops escape sequences, control codes and direction overrides", () => {
    expect(printable("\u001b]0;x\u0007a\u001b[2Jb\u202ec\u0008\u009bmd\r\ne°")).toBe("abcd e°");
  });

  it("no control code reaches a name or a note", async () => {
    const { experiment, notes } = await readExperiment(headed("time,a\u001b[2J\u202e,b\u0007"));
    expect([experiment.inputs[0].name, experiment.outputs[0].name]).toEqual(["a", "b"]);
    expect(notes.map(printable)).toEqual(notes);
  });
});
