import { once } from "node:events";
import { describe, expect, it } from "vitest";
import { hdf5File } from "../../../packages/io/test/read/matlab-files.js";
import { rows } from "../../../packages/io/test/read/record.js";
import { useCli } from "./harness.js";

const { json, read, run, start, write } = useCli();
const lines = (head: string, line: (row: (typeof rows)[number]) => unknown[]) =>
  `${head}\n${rows.map((row) => line(row).join()).join("\n")}\n`;

describe.concurrent("a script is refused once, with whole commands", () => {
  it("that hold the columns and the period, and that work", async () => {
    write(
      "open.csv",
      lines("valve,A,it's B", ({ u, y }) => [u, y, (200 - 3 * y).toFixed(2)]),
    );
    const { stderr, status } = await run("identify open.csv --model fopdt");
    const commands = stderr.split("\n").filter((line) => line.startsWith("  deadtime"));
    expect([status, commands.slice(0, 2).sort()]).toEqual([
      2,
      [`'it'\\''s B'`, "A"].map(
        (output) =>
          `  deadtime identify open.csv --model fopdt --input valve --output ${output} --dt SECONDS`,
      ),
    ]);
    const { outputs } = await json(
      commands
        .find((line) => line.includes("--output A"))!
        .replace("SECONDS", "2")
        .slice(11),
    );
    expect(outputs[0].channels[0].parameters.gain.value).toBeCloseTo(0.8, 1);
  });

  it("that hold the earlier level of an input that never moves", async () => {
    write(
      "on.csv",
      lines("voltage,speed", ({ y }) => [10, y]),
    );
    expect((await json("identify on.csv")).error.commands).toEqual([
      "deadtime identify on.csv --json --dt SECONDS --initial-input LEVEL",
    ]);
    expect((await json("identify on.csv --dt 2")).error.commands).toEqual([
      "deadtime identify on.csv --dt 2 --json --initial-input LEVEL",
    ]);
  });

  it("for each file of a batch", async () => {
    write(
      "alone.csv",
      lines("time,level", ({ t, y }) => [t, y]),
    );
    expect((await run("identify step.csv alone.csv")).stderr).toContain(
      "  deadtime identify alone.csv --output level --step SIZE@TIME\n",
    );
  });
});

it.concurrent("--step repeats", async () => {
  const rise = (t: number) => (t > 0 ? 1 - Math.exp(-t / 30) : 0);
  write(
    "pulse.csv",
    lines("time,y", ({ k, t }) => [
      t,
      (8 * rise(t - 26) - 4 * rise(t - 126) + 0.01 * Math.sin(k * k)).toFixed(3),
    ]),
  );
  const [{ parameters }] = (await json("identify pulse.csv --step 10@20 --step -5@120 --model fopdt"))
    .outputs[0].channels;
  expect([parameters.gain.value, parameters.delay.value]).toEqual([
    expect.closeTo(0.8, 2),
    expect.closeTo(6, 0),
  ]);
});

it.concurrent("a MAT-file of version 7.3 is read by the bundled command", async () => {
  const [t, u, y] = (["t", "u", "y"] as const).map((key) => rows.map((row) => row[key]));
  write("run.mat", await hdf5File({ t, u, y }));
  expect((await json("inspect run.mat")).pairs).toEqual([{ input: "u", output: "y" }]);
});

it.for([1, 2])("a batch on %i threads that is stopped keeps what it has finished", async (jobs) => {
  const files = Array(2000).fill("step.csv");
  const { child, done } = start([
    "identify",
    ...files,
    "--json",
    "--jobs",
    String(jobs),
    "--out",
    `kept-${jobs}.csv`,
  ]);
  await once(child.stdout, "data");
  child.kill("SIGINT");
  const { status, stdout, stderr } = await done;
  const finished = stdout.trim().split("\n").length;
  expect([status, read(`kept-${jobs}.csv`).trim().split("\n").length - 1]).toEqual([130, finished]);
  expect(stderr).toContain(`Stopped after ${finished} of 2000 files`);
});
