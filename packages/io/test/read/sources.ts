// The record of record.ts, as each program would write it.
import { parquetWriteBuffer } from "hyparquet-writer";
import { at, comma, file, rows, type Sample } from "./record.js";

export const column = (key: keyof Sample) => rows.map((row) => row[key]);

/** `u` every second and `y` every two, each beside its own milliseconds. */
export function twincat(delimiter = ";", number: (value: number) => string = String) {
  const head = [
    ["Name", "Scope Project"],
    ["File", "C:\\scope.csv"],
    ["Starttime of export", "133891054800000000", "Monday, 14 April 2025", "11:58:00.000"],
    [],
    ["Name", "fOut", "Name", "fAct"],
    ["SymbolComment", "drive\n2 of 3", "SymbolComment", ""],
    ["Data-Type", "REAL64", "Data-Type", "REAL64"],
    ["SampleTime[ms]", 1000, "SampleTime[ms]", 2000],
    ["SymbolName", "MAIN.fOut", "SymbolName", "MAIN.fAct"],
    ["Unit", "(None)", "Unit", "°C"],
    [],
  ];
  const body = Array.from({ length: 239 }, (_, t) => [
    1000 * t,
    rows[t >> 1].u,
    ...(rows[t] ? [1000 * rows[t].t, number(rows[t].y)] : [" ", " "]),
  ]);
  return [...head, ...body, [], ["EOF"]].map((cells) => cells.join(delimiter)).join("\r\n");
}

export const codesys = (flags = 16, perSecond = 1000) =>
  `[key]; [value]\nName; App.Trace\nFlags; ${flags}\n` +
  file(["0.Variable; Loop.y", "0.Size; 4", "0.Data; "], ({ t, y }) => `; ${perSecond * t}; ${comma(y)}`) +
  file(["1.Variable; Loop.u", "1.Data; "], ({ t, u }) => `; ${perSecond * t}; ${u}`);

export const klippy = (start = 5000) =>
  file(
    ["Starting Klippy...", "===== Config file =====", "[extruder]", "max_temp = 250"],
    ({ t, u, y }) =>
      `Stats ${start + t}.0: gcodein=0  mcu: mcu_awake=0.001 heater_bed: target=0 temp=21.9 pwm=0.000 sysload=0.2 extruder: target=200 temp=${y.toFixed(2)} pwm=${u}.000`,
  );

export const heattest = file(
  ["pwm: 5000.000 10.000", "pwm: 5020.000 35.000"],
  ({ t, y }) => `${5000 + t}.000 ${y.toFixed(3)}`,
).trim();

export const esphome = file("INFO Reading configuration rig.yaml...", ({ t, u, y }) => {
  const stamp = `\u001b[0;36m[${at(t, "2025-04-14T23:58:00Z").clock}]`;
  return [
    `${stamp}[D][sensor:094]: 'Plate 1': Sending state ${y.toFixed(5)} °C with 1 decimals of accuracy\u001b[0m`,
    `${stamp}[W][wifi:123]: Signal at 12 dB`,
    `${stamp}[D][number:012]: 'Heat': Sending state ${u}.000000`,
  ];
});

const samples = (key: "u" | "y", shift = 0) =>
  rows.map((row) => [at(row.t).ms / 1000, String(row[key] + shift)]);
export const prometheus = JSON.stringify({
  status: "success",
  data: {
    resultType: "matrix",
    result: [
      { metric: { __name__: "temp", job: "rig", zone: "b" }, values: samples("y", 5) },
      { metric: { __name__: "temp", job: "rig", zone: "a" }, values: samples("y") },
      { metric: { __name__: "heater", job: "rig" }, values: samples("u") },
    ],
  },
});

/** Four runs, in which the velocity in rotations is the record's output, forward or backward. */
export function sysid(sides: 1 | 2) {
  const run = (sign: number, count: number) =>
    rows
      .slice(0, count)
      .map(({ t, u, y }) => [
        t,
        ...[sign * u, t * y, sign * y].flatMap((x) => Array(sides).fill(x)),
        ...(sides > 1 ? [0, 0] : []),
      ]);
  const runs = {
    "fast-backward": run(-1, 50),
    "fast-forward": run(1, 60),
    "slow-backward": run(-1, 100),
    "slow-forward": run(1, 120),
  };
  return JSON.stringify({ ...runs, sysid: true, test: "Simple", units: "Meters", unitsPerRotation: 0.5 });
}

export const influx = file(
  [
    "#group,false,false,true,true,false,false,true,true,true",
    "#datatype,string,long,dateTime:RFC3339,dateTime:RFC3339,dateTime:RFC3339,double,string,string,string",
    "#default,_result,,,,,,,,",
    ",result,table,_start,_stop,_time,_value,_field,_measurement,oven",
  ],
  () => [],
).concat(
  ...["u a", "y a", "y b"].map((key, table) => {
    const [field, oven] = key.split(" ") as ["u" | "y", string];
    return file(
      [],
      (row) =>
        `,,${table},${at(0).iso},${at(300).iso},${at(row.t).iso},${row[field] + (oven === "b" ? 5 : 0)},${field},rig,${oven}`,
    );
  }),
);

/** The record as a Parquet file whose time is a count of microseconds, with more said of it in `element` or `options`. */
export const countedParquet = (element: object, options = {}, start = 0) =>
  new Uint8Array(
    parquetWriteBuffer({
      columnData: [
        { name: "time", data: rows.map(({ t }) => BigInt(((start + t) % 86400) * 1e6)) },
        { name: "u", data: column("u") },
        { name: "y", data: column("y") },
      ],
      schema: [
        { name: "root", num_children: 3 },
        { name: "time", type: "INT64", repetition_type: "OPTIONAL", ...element },
        { name: "u", type: "DOUBLE", repetition_type: "OPTIONAL" },
        { name: "y", type: "DOUBLE", repetition_type: "REQUIRED" },
      ],
      ...options,
    }),
  );

/** The schema that apache-arrow writes for `time`, a duration in microseconds, and two doubles `u` and `y`. */
const ARROW_SCHEMA =
  "/////+AAAAAQAAAAAAAKABAADgAHAAgACgAAAAAAAAEQAAAAAAAEAAgACAAAAAQACAAAAAQAAAADAAAAdAAAADQAAAAEAAAAqP///xQAAAAAAAABFAAAAAAAAAMQAAAAAQAAAHkAAAAAAAAAkv///wAAAgDU////FAAAAAAAAAEUAAAAAAAAAxAAAAABAAAAdQAAAAAAAAC+////AAACABAAGAAEAAsAEwAUAAAADAAQAAAAFAAAAAAAAAEYAAAAAAAAEhwAAAAEAAAAdGltZQAAAAAAAAAAAAAGAAgABgAGAAAAAAACAA==";

export const durationParquet = countedParquet(
  {},
  { kvMetadata: [{ key: "ARROW:schema", value: ARROW_SCHEMA }] },
);

/** An array in NumPy's format. */
export function npy(type: string, shape: number[], data: Float64Array | BigInt64Array, fortran = false) {
  const line = `{'descr': '${type}', 'fortran_order': ${fortran ? "True" : "False"}, 'shape': (${shape.map((size) => `${size}, `).join("")}), }`;
  return Buffer.concat([
    Buffer.from(`\x93NUMPY\x01\0\x76\0${line.padEnd(117)}\n`, "latin1"),
    new Uint8Array(data.buffer),
  ]);
}

/** The record as pandas writes a data frame by default, on an index. */
export const pandas = (index: (row: Sample) => number | string) =>
  JSON.stringify(
    Object.fromEntries(
      (["u", "y"] as const).map((key) => [
        key,
        Object.fromEntries(rows.map((row) => [index(row), row[key]])),
      ]),
    ),
  );

export const parquet = (options = {}) =>
  new Uint8Array(
    parquetWriteBuffer({
      columnData: [
        { name: "stamp", data: rows.map(({ t }) => new Date(at(t).ms)) },
        { name: "u", data: column("u").map(BigInt) },
        { name: "y", data: column("y"), type: "DOUBLE" },
        { name: "mode", data: rows.map(() => "manual") },
      ],
      ...options,
    }),
  );
