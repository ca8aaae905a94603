import { gzipSync, strToU8, zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { readExperiment } from "../../src/index.js";
import { at, comma, csv, expectRecord, expectRefusal, file, rows, type Sample, workbook } from "./record.js";

const plain = ({ t, u, y }: Sample) => `${t},${u},${y}`;
const column = (key: keyof Sample) => rows.map((row) => row[key]);
const named = { inputs: ["u"], outputs: ["y"] };
const same = (cases: Record<string, string | Uint8Array>, options = {}) =>
  it.each(Object.entries(cases))("%s", (_, source) => expectRecord(source, options));

describe("the same record comes out of every container", () => {
  const sheet = [["time", "u", "y"], ...rows.map(({ t, u, y }) => [t, u, y])];
  same(
    {
      CSV: csv,
      TSV: csv.replaceAll(",", "\t"),
      semicolons: csv.replaceAll(",", ";"),
      "commas and spaces": csv.replaceAll(",", ", "),
      "space-aligned": file("  time     u       y", ({ t, u, y }) =>
        [t, u, y].map((x) => String(x).padStart(7)).join(""),
      ),
      "tabs that only pad": file("time\tu\ty", ({ t, u, y }) => `${t}\t\t${u}\t\t${y}`),
      "tabs and spaces mixed": file("time u y", ({ t, u, y }) => `${t} ${u}\t${y}`),
      "a Markdown table": file(
        ["| time | u | y |", "|---|---|---|"],
        ({ t, u, y }) => `| ${t} | ${u} | ${y} |`,
      ),
      "whole lines in quotes": file('"time,u,y"', (row) => `"${plain(row)}"`),
      "a line per signal": `time,${column("t")}\nu,${column("u")}\ny,${column("y")}\n`,
      "JSON columns": JSON.stringify({ time: column("t"), u: column("u"), y: column("y") }, null, 1),
      "JSON under a key": JSON.stringify({
        rig: "A",
        gains: [1, 2],
        data: { t: column("t"), u: column("u"), y: column("y") },
      }),
      "JSON records": JSON.stringify(rows.map(({ t, u, y }) => ({ t, u, y }))),
      "JSON lines": file([], ({ t, u, y }) => JSON.stringify({ t, u, y })),
      "JSON rows": JSON.stringify(sheet),
      "JSON from pandas": JSON.stringify({
        t: { ...column("t") },
        u: { ...column("u") },
        y: { ...column("y") },
      }),
      "JSON split": JSON.stringify({ columns: sheet[0], index: column("k"), data: sheet.slice(1) }),
      "JSON experiment": JSON.stringify({
        time: column("t"),
        inputs: [{ name: "u", values: column("u") }],
        outputs: [{ name: "y", values: column("y") }],
      }),
      gzip: gzipSync(strToU8(csv)),
      zip: zipSync({ "run.csv": strToU8(csv) }),
      xlsx: workbook({ Data: sheet }),
      "xlsx behind a cover sheet": workbook({
        Notes: [["Step test"], ["Gain", 2]],
        Data: [["Title"], [], ...sheet.map((row) => [null, ...row])],
      }),
      "xlsx styled far past its rows": workbook({ Data: [...sheet, [{ xml: '<c r="XFD122" s="1"/>' }]] }),
      "xlsx with a chart sheet": workbook({ Chart: [], Data: sheet }),
      "JSON under a comment": `// run 2\n${JSON.stringify(sheet)}`,
      "xlsx with dates": workbook({
        Data: [sheet[0], ...rows.map(({ t, u, y }) => [{ serial: at(t).serial }, u, y])],
      }),
      "xlsx with clocks": workbook({
        Data: [sheet[0], ...rows.map(({ t, u, y }) => [{ serial: at(t).serial % 1 }, u, y])],
      }),
      "xlsx with numbers as text": workbook({
        Data: [sheet[0], ...rows.map(({ t, u, y }) => [t, u, y].map(comma))],
      }),
      "xlsx with CSV in one column": workbook({
        Data: csv
          .trim()
          .split("\n")
          .map((line) => [line]),
      }),
    },
    named,
  );

  it("asks which sheet when two hold a table, unless the names or the option tell", async () => {
    const book = workbook({
      Other: [["time", "a", "b"], ...rows.map(({ t }) => [t, t % 3, t % 7])],
      Run: sheet,
    });
    await expectRefusal(book, {}, "ambiguous-sheet", '"Other" (120 rows)', "--sheet");
    await expectRefusal(book, { sheet: "x" }, "unknown-sheet", '"Run"');
    for (const options of [{ sheet: "run" }, { sheet: 2 }, { sheet: "2" }, named])
      await expectRecord(book, options);
  });
});

describe("every encoding keeps the units", () => {
  const text = file("time (s),u (µs),y (°C)", plain);
  const wide = (source: string) => Buffer.from(source, "utf16le");
  it.each(
    Object.entries({
      "UTF-8": Buffer.from(text),
      "UTF-8 with a BOM": Buffer.from(`\ufeff${text}`),
      "a string with a BOM": `\ufeff${text}`,
      "UTF-16 with a BOM": wide(`\ufeff${text}`),
      "UTF-16 without": wide(text),
      "big-endian UTF-16 with a BOM": wide(`\ufeff${text}`).swap16(),
      "big-endian UTF-16 without": wide(text).swap16(),
      "Windows-1252": Buffer.from(text, "latin1"),
      CRLF: text.replaceAll("\n", "\r\n"),
      CR: text.replaceAll("\n", "\r"),
      CRCRLF: text.replaceAll("\n", "\r\r\n"),
      "no last line break": text.trimEnd(),
      "padding from a memory card": `${text}\0\0\0\0\x1a`,
    }),
  )("%s", async (_, source) => {
    const { experiment } = await expectRecord(source, named);
    expect([experiment.inputs[0].unit, experiment.outputs[0].unit]).toEqual(["µs", "°C"]);
  });

  it("reads a Cyrillic code page, found or named", async () => {
    const cyrillic = file("время,положение клапана,температура воды на выходе", plain);
    const bytes = Uint8Array.from(cyrillic, (letter) => letter.charCodeAt(0) - (letter > "~" ? 0x350 : 0));
    for (const encoding of [undefined, "cp1251"])
      await expectRecord(bytes, { encoding, inputs: ["положение клапана"] });
  });
});

describe("numbers read the same however they are written", () => {
  same(
    {
      "decimal commas": file("time;u;y", ({ t, u, y }) => `${t};${u};${comma(y)}`),
      "decimal commas between blanks": file("time u y", ({ t, u, y }) => `${t},0 ${u},0 ${comma(y)}`),
      "quoted decimal commas": file("time,u,y", ({ t, u, y }) => `${t},${u},"${comma(y)}"`),
      "thousands commas": file(
        "time (ms),u,y",
        ({ t, u, y }) => `"${(1000 * t).toLocaleString("en")}",${u},${y}`,
      ),
      "thousands points": file(
        "time (ms);u;y",
        ({ t, u, y }) => `${(1000 * t).toLocaleString("de")};${u};${comma(y)}`,
      ),
      "thousands spaces": file(
        "time (ms);u;y",
        ({ t, u, y }) => `${(1000 * t).toLocaleString("fr")};${u};${comma(y)}`,
      ),
      "thousands apostrophes": file(
        "time (ms);u;y",
        ({ t, u, y }) => `${(1000 * t).toLocaleString("de-CH")};${u};${y}`,
      ),
      exponents: file("time,u,y", ({ t, u, y }) =>
        [t, u, y].map((x) => `+${x.toExponential(4).toUpperCase()}`).join(),
      ),
      "Fortran exponents": file("time u y", ({ t, u, y }) =>
        [t, u, y].map((x) => x.toExponential(4).replace("e", "D")).join(" "),
      ),
      "zero padding": file("time,u,y", ({ t, u, y }) =>
        [t, u, y].map((x) => String(x).padStart(8, "0")).join(),
      ),
      quotes: file('"time","u","y"', ({ t, u, y }) => `"${t}", "${u}",="${y}"`),
      "units in cells": file("time,u,y", ({ t, u, y }) => `${t} s,${u} %,${y}°C`),
      "units in cells between blanks": file("time u y", ({ t, u, y }) => `${t} s ${u} % ${y} °C`),
      "prefixes that change": file(
        "time,u,y",
        ({ t, u, y }) => `${t < 10 ? `${1000 * t} ms` : `${t} s`},${u},${y}`,
      ),
    },
    named,
  );

  it.each(["false/true", "OFF/ON", "No/Yes", "closed/open"])("takes %s as an input", async (words) => {
    const { experiment } = await readExperiment(
      file("time,relay,y", ({ t, u, y }) => `${t},${words.split("/")[Number(u > 10)]},${y}`),
    );
    expect(Array.from(experiment.inputs[0].values)).toEqual(rows.map(({ u }) => Number(u > 10)));
  });

  it("asks about 1,234 when nothing in the file settles it", async () => {
    const text = file("time;u;y", ({ t, u, y }) => `${t};${u};${comma(y).padEnd(6, y % 1 ? "0" : ",000")}`);
    await expectRefusal(text, {}, "ambiguous-decimal", "--decimal");
    await expectRecord(text, { decimal: "comma" });
    expect((await readExperiment(text, { decimal: "." })).experiment.outputs[0].values[0]).toBe(20000);
  });

  it("refuses commas that both part cells and mark numbers", async () => {
    await expectRefusal(
      file("time,u,y", ({ t, u, y }) => `${t},0,${u},0,${comma(y + 0.001)}`),
      named,
      "ragged-rows",
    );
    await expectRefusal(
      file("time,u,y", ({ t, u, y }) => `${t},${u},1,0${y}`),
      named,
      "ragged-rows",
    );
    await expectRefusal(
      file("time,u,y", ({ t, u, y }) => `${(10 * t).toLocaleString("en")},${u},${y}`),
      named,
      "ragged-rows",
    );
  });

  it("refuses a column in two unrelated units", () =>
    expectRefusal(
      file("time,u,y", ({ t, u, y }) => `${t},${u},${y} ${t < 99 ? "°C" : "°F"}`),
      named,
      "mixed-units",
      "°F",
    ));

  it("reads a lone column with decimal commas as one column", async () => {
    const { experiment } = await readExperiment(
      file("y", ({ y }) => comma(y)),
      { dt: 2, step: { size: 1, time: 20 } },
    );
    expect(Array.from(experiment.outputs[0].values)).toEqual(column("y"));
  });
});

describe("the names are found under any head", () => {
  same(
    {
      "a title": file(["Step test, rig 2", "", "time,u,y"], plain),
      "a dated title": file(["2025-04-14,Step test,Rig", "time,u,y"], plain),
      "a title padded to the table's width": file(["Step test,,", ",,", "time,u,y"], plain),
      "numbers in the preamble": file(["120,3,1", "Gain,2.5", "time,u,y"], plain),
      "a long preamble": file(
        [...Array.from({ length: 150 }, (_, k) => `Setting ${k},${k}`), "time,u,y"],
        plain,
      ),
      "sep=": file(["sep=;", "time;u;y"], (row) => plain(row).replaceAll(",", ";")),
      "# comments": file(["# made by a logger, version 2", "time,u,y", "# start, 1, 2"], plain),
      "% comments and a commented header": file(["% model 1", "% time u y"], (row) =>
        plain(row).replaceAll(",", " "),
      ),
      "a commented header": file("# time,u,y", plain),
      "a units row": file(["time,u,y", "ms,%,degC"], ({ t, u, y }) => `${1000 * t},${u},${y}`),
      "a bracketed units row": file(["time,u,y", "[ms],[-],[NTU]"], ({ t, u, y }) => `${1000 * t},${u},${y}`),
      "a row of descriptions": file(["time,u,y", ",Steam valve,Outlet", "s,%,°C"], plain),
      "more names than columns": file("time,u,y,P,I,D", plain),
      "fewer names than columns": file("time,u,y", (row) => `${plain(row)},0.5`),
      "trailing separators": file("time,u,y,", (row) => `${plain(row)},`),
      "line breaks in names": file('"time\n(s)","u\n(%)","y\n(°C)"', plain),
      "names with spaces over blanks": file("time [s]  u [%]  y [deg C]", (row) =>
        plain(row).replaceAll(",", " "),
      ),
      "names parted by dashes": file(" time [s] - u [%] - y [K]", (row) => plain(row).replaceAll(",", "\t")),
      "a pandas index": file(",time,u,y", (row) => `${row.k},${plain(row)}`),
      "row names from R": file('"time" "u" "y"', ({ k, t, u, y }) => `"${k + 1}" ${t} ${u} ${y}`),
      "an id column": file("id,Zeit,u,y", (row) => `${5000 + row.k},${plain(row)}`),
      "a status column": file("time,mode,u,y", ({ t, u, y }) => `${t},${t < 20 ? "AUTO" : "MAN"},${u},${y}`),
      "remarks with quotes and line breaks": file(
        "time,u,y,remark",
        (row) => `${plain(row)},${row.k === 9 ? '"valve, ""A""\nopened"' : row.k === 30 ? '"stray' : ""}`,
      ),
      "status lines under the names": file(
        ["time_ms,u,y", "Sensor ready", "Heater off, waiting"],
        ({ t, u, y }) => `${1000 * t},${u},${y}`,
      ),
      "a countdown among the signals": file(
        "Time,u,Time to go,y",
        ({ t, u, y }) => `${t},${u},${999 - t},${y}`,
      ),
      "a serial log that starts mid-line": file(["0,19.9", "boot ok", "time,u,y"], plain),
    },
    named,
  );

  same({
    "no header": file([], plain),
    "no header, and a cut first line": file(["5,20.01"], plain),
    "no header, and a counter": file([], (row) => `${row.k + 1},${plain(row)}`),
    "frames in brackets": file([], (row) => `<${plain(row)}>`),
    "names that cannot be parted": file(
      "Time (ms) Heater power Oven temp",
      ({ t, u, y }) => `${1000 * t} ${u} ${y}`,
    ),
    "0,1,2 for names": file("0,1,2", plain),
    "channel numbers for names": file("time,101,102", plain),
  });

  it("matches a name that is a number before a position", () =>
    expectRecord(file("time,3,2", plain), { inputs: ["3"], outputs: ["2"] }));
  it("keeps an index in brackets in the name", () =>
    expectRecord(file("time,Tag[1],Tag[1,2] (°C)", plain), { inputs: ["tag[1]"], outputs: ["Tag[1,2]"] }));
  it("obeys header and skip", async () => {
    await expectRecord(file(["1,2,3", "1,2,4", "7,15,25"], plain), {
      skip: 2,
      header: true,
      inputs: ["15"],
      outputs: ["25"],
    });
    await expectRefusal(csv, { header: false, ...named }, "unknown-column");
  });
});

describe("each source's own layout gives the record", () => {
  const stamp = (t: number) => `${at(t).D}.${at(t).M}.${at(t).Y} ${at(t).clock}`;
  const tags = { inputs: ["OP"], outputs: ["PV"] };
  const cases: Record<string, [string, object]> = {
    "a wide historian export": [
      file("Timestamp,TIC101.SP,TIC101.PV,TIC101.OP", ({ t, u, y }) => `${at(t).iso},${t},${y},${u}`),
      {},
    ],
    "a stamp beside each tag": [
      file("Time,OP,Time,PV", ({ t, u, y }) => `${at(t).iso},${u},${at(t).iso},${y}`),
      {},
    ],
    "tags over stamp and value": [
      file(
        ["OP,,PV,", "Timestamp,Value,Timestamp,Value"],
        ({ t, u, y }) => `${at(t).iso},${u},${at(t).iso},${y}`,
      ),
      tags,
    ],
    "a long historian export": [
      file("DateAndTime, Val, TagName", ({ t, u, y }) => [`${stamp(t)}, ${u}, OP`, `${stamp(t)}, ${y}, PV`]),
      {},
    ],
    "a long export with no header": [file([], ({ t, u, y }) => [`${t},OP,${u}`, `${t},PV,${y}`]), tags],
    "numbered tags and a column of milliseconds": [
      file("DateAndTime,Millitm,TagIndex,Val", ({ t, u, y }) => [
        `${stamp(t)},250,7,${u}`,
        `${stamp(t)},250,0,${y}`,
      ]),
      { inputs: ["7"], outputs: ["0"] },
    ],
    "Home Assistant": [
      file("entity_id,state,last_changed", ({ t, y }) => `sensor.boiler,${y},${at(t).iso}`) +
        `number.valve,10,${at(0).iso}\nnumber.valve,unavailable,${at(8).iso}\nnumber.valve,35,${at(20).iso}\n`,
      { inputs: ["number.valve"], outputs: ["boiler"] },
    ],
    WinCC: [
      file('"VarName";"TimeString";"VarValue";"Validity";"Time_ms"', ({ t, u, y }) =>
        [["OP", u, 1], ["PV", y, 1], ...(t === 50 ? [["$RT_OFF$", 0, 2]] : [])].map(
          ([tag, value, ok]) =>
            `"${tag}";"${stamp(t)}";${comma(Number(value))};${ok};${comma(at(t).serial * 1e6)}`,
        ),
      ),
      {},
    ],
    "a Siemens trace": [
      file(
        'Sample,X(ms) [14.04.2025 11:58:00 123 UTC],"DB".OP(%),"DB".PV(°C)',
        ({ k, t, u, y }) => `${k},${1000 * t},${u},${y}`,
      ),
      {},
    ],
    "a Rockwell trend": [
      file(
        [
          'Controller Name:,"Line 1"',
          "Trend Tags:,2",
          'Sample Period:,"2 s"',
          "Start Time:,4/14/2025,11:58:00;000",
          "",
          'Header:,Date,Time,"Loop.CV","Loop.PV"',
        ],
        ({ t, u, y }) => `Data,4/14/2025,${at(t).clock};${at(t + 0.05).f},${u},${y}`,
      ),
      {},
    ],
    LabVIEW: [
      file(
        [
          "LabVIEW Measurement\t",
          "Separator\tTab",
          "Decimal_Separator\t,",
          "Date\t2025/04/14",
          "Time\t11:58:00,5",
          "***End_of_Header***\t",
          "\t",
          "Channels\t2\t\t",
          "Samples\t120\t120\t",
          "Y_Unit_Label\tVolts\tVolts\t",
          "X0\t0,0E+0\t0,0E+0\t",
          "Delta_X\t2,000000\t2,000000\t",
          "***End_of_Header***\t\t\t",
          "X_Value\tVoltage_0\tVoltage_1\tComment",
        ],
        ({ t, u, y }) => `${t},000000\t${u},000000\t${comma(y)}`,
      ),
      { inputs: ["Voltage_0"], outputs: ["Voltage_1"] },
    ],
    "LabVIEW with no X values": [
      file(
        ["Delta_X\t2.000000\t2.000000\t", "***End_of_Header***\t\t\t", "X_Value\tu\ty\tComment"],
        ({ u, y }) => `\t${u}\t${y}`,
      ),
      {},
    ],
    Rigol: [
      file(["CH1,CH2,Start,Increment,", "Volt,Volt,-2.0e+01,2.000e+00"], ({ u, y }) => `${u},${y},`),
      {},
    ],
    "Rigol with a counter": [
      file(
        ["X,CH1,CH2,Start,Increment,", "Sequence,Volt,Volt,-2.0e+01,2.000e+00"],
        ({ k, u, y }) => `${k},${u},${y},`,
      ),
      {},
    ],
    Keysight: [
      file(["x-axis,1,2", "second,Volt,Volt"], ({ t, u, y }) => `${t - 20},${u},${y}`),
      { inputs: ["1"], outputs: ["2"] },
    ],
    Tektronix: [
      file(
        [
          "Model,MSO2014",
          "Firmware Version,1.35",
          "",
          "Horizontal Units,S,",
          "Sample Interval,2,",
          "Record Length,120,",
          "Vertical Units,V,V",
          "Vertical Scale,5,5",
          "Label,,",
          "TIME,CH1,CH2",
        ],
        plain,
      ),
      { inputs: ["CH1"] },
    ],
    "Tektronix with settings beside the rows": [
      file(
        [],
        (row) => `${["Record Length,120", "Sample Interval,2", "Source,CH1"][row.k] ?? ","},,${plain(row)},`,
      ),
      { time: 4, inputs: [5], outputs: [6] },
    ],
    "a Campbell logger": [
      file(
        [
          '"TOA5","rig","CR1000","1234"',
          '"TIMESTAMP","RECORD","u","y"',
          '"TS","RN","%","Deg C"',
          '"","","Smp","Avg"',
        ],
        ({ k, t, u, y }) => `"${stamp(t)}",${k},${u},${y}`,
      ),
      {},
    ],
    "the Arduino monitor": [
      file("11:57:59.100 -> u,y", ({ t, u, y }) => `${at(t).clock}.141 -> ${u},${y}`),
      named,
    ],
    "the Arduino monitor with its own clock": [
      file(
        "11:57:59.100 -> time u y",
        ({ k, t, u, y }) => `${at(t).clock}.1${k % 5}1 -> ${1000 * t} ${u} ${y}`,
      ),
      named,
    ],
    "labelled values": [
      file("Starting", ({ t, u, y }) => `${at(t).clock}.141 -> PWM:${u},Temp:${y}`),
      { inputs: ["pwm"], outputs: ["temp"] },
    ],
    "labelled values with units": [file([], ({ t, u, y }) => `t=${t} s  u=${u} %  y=${y} C`), named],
    "a labelled value per line": [file([], ({ u, y }) => [`>u:${u}`, `>y:${y}`]), { dt: 2 }],
    "a word before each value": [file([], ({ t, u, y }) => `time,${t},u,${u},y,${y}`), named],
    "Python's logging": [
      file([], ({ t, u, y }) => `2025-04-14 ${at(t).clock},250 - INFO - u=${u} y=${y}`),
      named,
    ],
    "milliseconds after a comma": [
      file("time,u,y", ({ t, u, y }) => `2025-04-14 ${at(t).clock},050,${u},${y}`),
      named,
    ],
    "devices that take turns": [
      file("time,device,u,y", ({ t, u, y }) => [`${t},a,0,${y + 5}`, `${t},b,${u},${y}`]),
      { inputs: ["b.u"], outputs: ["b.y"] },
    ],
    "a tag misspelled once": [
      file("time,tag,value", ({ k, t, u, y }) => [`${t},OP,${u}`, `${t},${k === 9 ? "pv" : "PV"},${y}`]),
      {},
    ],
    "a terminal's log": [file([], ({ t, u, y }) => `[2025-04-14 ${at(t).clock}.500] ${u}\t${y}`), {}],
  };
  it.each(Object.entries(cases))("%s", (_, [source, options]) => expectRecord(source, options));

  it("knows that Time_ms from WinCC is not milliseconds", () =>
    expectRecord(cases.WinCC[0], { time: "Time_ms" }, 2e-3));

  it("reads on and off among the numbers of other tags", async () => {
    const switches = `switch.heater,off,${at(-5).iso}\nswitch.heater,on,${at(20).iso}\nclimate.room,heat,${at(0).iso}\n`;
    const { experiment } = await readExperiment(
      file("entity_id,state,last_changed", ({ t, y }) => `sensor.room,${y},${at(t).iso}`) + switches,
    );
    expect(Array.from(experiment.inputs[0].values)).toEqual(rows.map(({ u }) => Number(u > 10)));
  });

  it("holds inputs and never interpolates outputs when tags have their own stamps", async () => {
    const long = "time,tag,value\n0,OP,1\n1,PV,10\n2,OP,1\n3,PV,11\n4,OP,5\n5,PV,12\n6,OP,5\n7,PV,14\n";
    const paired = "time,OP,time,PV\n0,1,1,10\n2,1,3,11\n4,5,5,12\n6,5,7,14\n";
    for (const [source, options] of [
      [long, {}],
      [paired, {}],
      [paired, { time: 1 }],
    ] as const) {
      const { time, inputs, outputs } = (await readExperiment(source, options)).experiment;
      expect(Array.from(time)).toEqual([1, 3, 4, 5, 7]);
      expect(Array.from(inputs[0].values)).toEqual([1, 1, 5, 5, 5]);
      expect(Array.from(outputs[0].values)).toEqual([10, 11, NaN, 12, 14]);
    }
  });
});
