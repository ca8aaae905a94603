import { describe, expect, it } from "vitest";
import {
  experimentsOf,
  inspectTable,
  joinTables,
  readExperiment,
  readTable,
  toExperiment,
} from "../../src/index.js";
import { matFile } from "./matlab-files.js";
import { at, csv, expectRecord, expectRefusal, file, rows, zip } from "./record.js";
import { column, klippy } from "./sources.js";

const [t, u, y] = (["t", "u", "y"] as const).map(column);
const triples = rows.map((row) => [row.t, row.u, row.y]);
const outputsOf = (reading) => experimentsOf([reading]).map(({ outputs }) => Array.from(outputs[0].values));

describe("several runs", () => {
  const short = rows.slice(0, 50);
  it.each(
    Object.entries({
      "JSON under two keys": JSON.stringify({ b: triples.slice(0, 50), a: triples }),
      "a JSON list of runs": JSON.stringify({ runs: [triples, triples.slice(0, 50)] }),
      "two files in a zip": zip({
        "a.csv": csv,
        "b.csv": `time,y,u\n${short.map((row) => `${row.t},${row.y},${row.u}\n`).join("")}`,
      }),
      "two MATLAB structs": matFile({
        a: { t, u, y },
        b: { t: t.slice(0, 50), u: u.slice(0, 50), y: y.slice(0, 50) },
      }),
      "a column of run numbers":
        file("run,time,u,y", (row) => `1,${row.t},${row.u},${row.y}`) +
        short.map((row) => `2,${row.t},${row.u},${row.y}\n`).join(""),
      "a Klipper host that restarted": klippy() + klippy(100).split("\n", 54).join("\n"),
    }),
  )("are all read from %s", async (_, source) => {
    const reading = await expectRecord(source);
    expect(outputsOf(reading)).toEqual([y, y.slice(0, 50)]);
    expect(reading.notes.join()).toContain("2 runs");
    expect(experimentsOf([reading], { method: "area" })).toEqual([reading.experiment]);
    expect(inspectTable(structuredClone(await readTable(source))).runs).toHaveLength(2);
  });

  const source = JSON.stringify({
    up: triples,
    late: triples.slice(0, 50).map(([time, ...rest]) => [time + 1000, ...rest]),
  });

  it("give way to the one that is named", async () => {
    for (const run of ["LATE", 2])
      expect(outputsOf(await readExperiment(source, { run }))).toEqual([y.slice(0, 50)]);
    await expectRefusal(source, { run: "down" }, "unknown-run", '"up" (120 rows)');
    await expectRefusal(csv, { run: 2 }, "unknown-run");
  });

  it("are left out where the window misses them", async () => {
    const reading = await readExperiment(source, { from: 900 });
    expect([outputsOf(reading), reading.notes.join()]).toEqual([
      [y.slice(0, 50)],
      expect.stringContaining('Left out "up"'),
    ]);
  });

  it("take their columns from a run in which the input moves", async () => {
    const idle = [...triples, ...triples].map((_, k) => [k, 0, 20 + Math.sin(k)]);
    await expectRecord(JSON.stringify({ idle, test: triples }));
  });
});

describe("series in several files", () => {
  async function join(files: Record<string, string>, options = {}) {
    const tables = await Promise.all(
      Object.entries(files).map(async ([name, text]) => ({ name, table: await readTable(text) })),
    );
    return toExperiment(structuredClone(joinTables(tables)), options);
  }
  const expectJoined = ({ experiment: { time, inputs, outputs } }) =>
    expect(
      [time.map((x) => x - time[0]), inputs[0].values, outputs[0].values].map((values) => Array.from(values)),
    ).toEqual([t, u, y]);
  const series = (header: string, key: "u" | "y", stamp: (t: number) => unknown = String) =>
    file(header, (row) => `${stamp(row.t)},${row[key]}`);

  it.each(
    Object.entries({
      "different units": [series("time (ms),u", "u", (x) => 1000 * x), series("t,y", "y")],
      "dates and epoch time": [
        series("stamp,u", "u", (x) => at(x).iso),
        series("time,y", "y", (x) => at(x).ms),
      ],
      "a clock and dates": [
        series("clock,u", "u", (x) => at(x).clock),
        series("stamp,y", "y", (x) => at(x).iso.slice(0, -1)),
      ],
      "an input logged on change": ["time,u\n-5,10\n20,35\n", series("time,y", "y")],
      "PX4's microseconds": [
        series("timestamp,u", "u", (x) => 1e6 * x),
        series("timestamp,timestamp_sample,y", "y", (x) => [1e6 * x, 1e6 * x]),
      ],
    }),
  )("are aligned across %s", async (_, [a, b]) => {
    expectJoined(await join({ "a.csv": a, "b.csv": b }));
    expectJoined(await readExperiment(zip({ "a.csv": a, "b.csv": b })));
  });

  it("are named after their files where their own names say nothing, or clash", async () => {
    const files = { "logs/heater.csv": series("time,value", "u"), "oven.csv": series("time,value", "y") };
    expectJoined(await join(files, { inputs: ["heater"], outputs: ["oven"] }));
    expectJoined(
      await join(
        { "a.csv": series("time,x1", "u"), "b.csv": series("time,x1", "y") },
        { inputs: ["a.x1"], outputs: ["b.x1"] },
      ),
    );
  });

  it("are refused when they share no time", () =>
    expect(
      join({ a: series("time,u", "u", (x) => x + 9000), b: series("time,y", "y") }),
    ).rejects.toMatchObject({ code: "no-overlap" }));

  it("lose the rows for which a sampled input has no record", async () => {
    const { experiment, notes } = await join({
      a: series("time,u", "u").split("\n", 52).join("\n") + "\n",
      b: series("time,y", "y"),
    });
    expect([Array.from(experiment.time).at(-1), notes.join()]).toEqual([
      110,
      expect.stringContaining("Left out 64 rows"),
    ]);
  });
});
