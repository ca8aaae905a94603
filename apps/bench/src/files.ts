// The command line on one long file, workbook or Parquet file, and on many short ones: `npm run bench -- files [FILES [ROUNDS]]`.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parquetWriteBuffer } from "hyparquet-writer";
import { createRandom, type ModelDocument } from "@deadtime/core";
import { writeCsv } from "@deadtime/io";
import { simulate } from "@deadtime/lti";
import { addNoise, prbs, sampleTimes, step } from "@deadtime/signals";
import { describeHardware } from "./support/hardware.js";
import { formatTime, markdownTable } from "./support/table.js";
import { writeWorkbook } from "./support/workbook.js";

const [fileCount = 1000, rounds = 3] = process.argv.slice(2).map(Number);
const folder = mkdtempSync(join(tmpdir(), "deadtime-files-"));

/** Loaded before the CLI, to tell its peak memory in kilobytes as it ends. On Linux, `maxRSS` starts from the parent's. */
const PROBE = `const fs = require("node:fs");
const peak = () => process.platform === "linux"
  ? /VmHWM:\\s*(\\d+)/.exec(fs.readFileSync("/proc/self/status", "utf8"))[1]
  : process.resourceUsage().maxRSS;
if (require("node:worker_threads").isMainThread) process.on("exit", () => fs.writeSync(3, String(peak())));`;

interface Task {
  label: string;
  files: string[];
  flags: string[];
  /** A program that confines the CLI to some cores. */
  confine?: string[];
}

interface Run {
  milliseconds: number;
  megabytes: number;
  /** The models whose gain and delay are within 10 % of the plant's. */
  right: number;
}

const plants = new Map<string, { gain: number; delay: number }>();

/** Some columns in the format that a name's extension says. A Parquet file has one group of rows, as pandas would write. */
function contentOf(name: string, columns: { name: string; values: Float64Array }[]): string | Uint8Array {
  if (name.endsWith(".xlsx")) return writeWorkbook(columns);
  if (name.endsWith(".csv")) return writeCsv(columns);
  const columnData = columns.map((column) => ({
    name: column.name,
    data: column.values,
    type: "DOUBLE" as const,
    nullable: true,
  }));
  return new Uint8Array(parquetWriteBuffer({ columnData, rowGroupSize: columns[0].values.length }));
}

/** A first-order plant drawn from the seed, with 1 % noise: a binary test if `long`, else a step. `others` are columns of noise beside it. */
function writeRecord(name: string, rows: number, seed: number, long: boolean, others: number = 0): string {
  const random = createRandom(seed);
  const [gain, lag, delay] = [1, 40, 15].map((least) => least * (1 + random.uniform()));
  const time = sampleTimes(rows, 1);
  const input = long ? prbs(time, { start: 100, clockPeriod: 60, baseline: 50 }) : step(time, { start: 100 });
  const clean = simulate({ numerator: [gain], denominator: [lag, 1], delay }, time, input, {
    initialInput: input[0],
  });
  const output = addNoise(clean, { standardDeviation: gain / 100, seed }).map((value) =>
    Number(value.toFixed(4)),
  );
  const columns = Object.entries({ time, u: input, y: output }).map(([name, values]) => ({ name, values }));
  for (let c = 1; c <= others; c++)
    columns.push({ name: `c${c}`, values: time.map(() => Math.round(1e4 * random.uniform()) / 100) });
  writeFileSync(join(folder, name), contentOf(name, columns));
  plants.set(name, { gain, delay });
  return name;
}

function isRight(line: string): boolean {
  const { source, outputs } = JSON.parse(line) as Partial<ModelDocument>;
  const found = outputs?.[0].channels[0].parameters ?? {};
  const truth = Object.entries(plants.get(source?.file ?? "") ?? { gain: NaN });
  return truth.every(([name, value]) => Math.abs(found[name]?.value / value - 1) < 0.1);
}

function runOnce({ files, flags, confine = [] }: Task): Run {
  const cli = [process.execPath, "--require", "./probe.cjs", "cli/deadtime.js", "identify"];
  const [program, ...words] = [...confine, ...cli, ...files, "--json", ...flags];
  const began = performance.now();
  const { output, status } = spawnSync(program, words, {
    cwd: folder,
    encoding: "utf8",
    maxBuffer: 2 ** 30,
    stdio: ["ignore", "pipe", "inherit", "pipe"],
  });
  const milliseconds = performance.now() - began;
  if (status !== 0) throw new Error(`The CLI ended with status ${status}.`);
  const right = String(output[1]).trim().split("\n").filter(isRight).length;
  return { milliseconds, megabytes: (Number(output[3]) * 1024) / 1e6, right };
}

/** Prints each task's quickest run and highest memory, and `ratio` of its time and the first task's. */
function measure(heading: string, tasks: Task[], ratio: (time: number, first: number) => number): void {
  const runs = Array.from({ length: rounds }, () => tasks.map(runOnce));
  const times = tasks.map((_, k) => Math.min(...runs.map((round) => round[k].milliseconds)));
  const rows = tasks.map(({ label, files }, k) => [
    label,
    formatTime(times[k]),
    `${ratio(times[k], times[0]).toFixed(2)}×`,
    `${Math.max(...runs.map((round) => round[k].megabytes)).toFixed(0)} MB`,
    `${runs[0][k].right} of ${files.length}`,
  ]);
  console.log(
    `${markdownTable(["Run", "Time", heading, "Peak memory", "Gain and delay within 10 %"], rows)}\n`,
  );
}

try {
  execFileSync(process.execPath, [
    fileURLToPath(new URL("../../cli/build.js", import.meta.url)),
    join(folder, "cli"),
  ]);
  writeFileSync(join(folder, "probe.cjs"), PROBE);

  const long = [100_000, 10_000, 1_000_000].map((rows) => ({
    label: `${rows.toLocaleString("en-US")} rows`,
    files: [writeRecord(`rows-${rows}.csv`, rows, 1, true)],
    flags: [],
  }));
  measure("Relative time", long, (time, first) => time / first);
  const books = [100_000, 1_000_000].map((rows) => ({
    label: `A workbook of ${rows.toLocaleString("en-US")} rows`,
    files: [writeRecord(`rows-${rows}.xlsx`, rows, 1, true)],
    flags: [],
  }));
  measure("Relative time", books, (time, first) => time / first);
  const wide = ["csv", "parquet"].map((extension) => ({
    label: `1,000,000 rows of 43 columns, as .${extension}`,
    files: [writeRecord(`wide.${extension}`, 1_000_000, 1, true, 40)],
    flags: [],
  }));
  measure("Relative time", wide, (time, first) => time / first);

  const files = Array.from({ length: fileCount }, (_, k) => writeRecord(`${k}.csv`, 800, k, false));
  const pinned = spawnSync("taskset", ["-c", "0,1", "true"]).status === 0;
  const batch = (jobs: number, cores?: string): Task => ({
    label: `${fileCount} files, --jobs ${jobs}${cores ? `, on ${cores.length > 1 ? "two cores" : "one core"}` : ""}`,
    files,
    flags: ["--jobs", String(jobs)],
    confine: cores ? ["taskset", "-c", cores] : [],
  });
  // Even one job uses a second core, for V8's compiler and collector.
  const batches = pinned ? [batch(1, "0"), batch(1, "0,1"), batch(2, "0,1")] : [batch(1), batch(2)];
  measure("Speed-up", batches, (time, first) => first / time);
  console.log(
    `From file to automatic model, Node's start included; the best of ${rounds}. ${describeHardware()}`,
  );
} finally {
  rmSync(folder, { recursive: true, force: true });
}
