import { spawnSync } from "node:child_process";
import { identify } from "@deadtime/identify";
import { addNoise, filteredNoise, prbs, sampleTimes } from "@deadtime/signals";
import { simulate } from "@deadtime/lti";
import { formatTime, markdownTable } from "../support/table.js";

/** Times the fits of one size, and prints them as JSON with the memory that they added to this process. */
export function measureSize(rows: number): void {
  const time = sampleTimes(rows, 3000 / rows);
  const input = prbs(time, { start: 100, clockPeriod: 100 });
  const clean = simulate({ numerator: [2], denominator: [2400, 110, 1], delay: 31.7 }, time, input);
  const white = addNoise(clean, { standardDeviation: 0.05 });
  const slow = filteredNoise(time, { bandwidth: 0.1, amplitude: 0.05 });
  const coloured = white.map((value, k) => value + slow[k]);
  const before = process.resourceUsage().maxRSS;
  const least = (output: Float64Array, model: "auto" | "sopdt"): number => {
    let best = Infinity;
    for (const end = performance.now() + 1500; performance.now() < end;) {
      const began = performance.now();
      identify({ time, input, output }, { model });
      best = Math.min(best, performance.now() - began);
    }
    return best;
  };
  const times = [least(white, "sopdt"), least(white, "auto"), least(coloured, "auto")];
  console.log(JSON.stringify({ times, megabytes: (process.resourceUsage().maxRSS - before) / 1024 }));
}

/** Cost and memory against the record's length, each size in a process of its own. */
export function scalingTable(): string {
  const rows = [1e3, 1e4, 1e5, 1e6].map((size) => {
    const { stdout } = spawnSync(process.execPath, [process.argv[1], "size", String(size)], {
      encoding: "utf8",
    });
    const { times, megabytes } = JSON.parse(stdout) as { times: number[]; megabytes: number };
    return [size.toLocaleString("en"), ...times.map(formatTime), `${Math.round(megabytes)} MB`];
  });
  return markdownTable(
    ["Samples", "sopdt", "Automatic", "Automatic, coloured noise", "Peak memory added"],
    rows,
  );
}
