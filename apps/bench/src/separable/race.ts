import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Experiment } from "@deadtime/core";
import { fitSeparable, separableCriterion } from "@deadtime/method-separable";
import { median } from "@deadtime/signals";
import { describeHardware } from "../support/hardware.js";
import { runPythonPeer } from "../support/python.js";
import { formatRatio, formatTime, markdownTable } from "../support/table.js";
import { timeInterleaved } from "../support/timing.js";
import { foundDelays, MAX_DELAY, paperOptions, paperRecord, PERIOD, randomStart } from "./example.js";

interface Run {
  delays: number[];
  milliseconds: number;
}

type PeerRuns = Record<"direct" | "tabulated", (Run & { cost: number })[]>;

const RECORDS = 40;

function runPeer(records: Experiment[]): PeerRuns | undefined {
  const folder = mkdtempSync(join(tmpdir(), "deadtime-bench-"));
  try {
    const file = join(folder, "records.json");
    const task = {
      period: PERIOD,
      alpha: paperOptions().filterTimeConstant,
      first: Math.round(MAX_DELAY / PERIOD) + 1,
      maxDelay: MAX_DELAY,
      records: records.map(({ inputs, outputs }) => ({
        inputs: inputs.map(({ values }) => Array.from(values)),
        output: Array.from(outputs[0].values),
      })),
    };
    writeFileSync(file, JSON.stringify(task));
    return runPythonPeer<PeerRuns>("scipy_separable.py", [file]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The whole of `fitSeparable` against SciPy's search alone, on the same records and criterion. */
export function race(): string {
  const records = Array.from({ length: RECORDS }, (_, seed) => paperRecord(seed, seed));
  const fits = records.map(
    (record, seed) => () =>
      fitSeparable(record, { ...paperOptions(), initialDelays: randomStart(seed), seed }),
  );
  const times = timeInterleaved(Object.fromEntries(fits.entries()), { rounds: 10, milliseconds: 0 });
  const ours = fits.map((fit, k) => ({
    delays: fit().outputs[0].channels.map(({ delay }) => delay),
    milliseconds: times[k],
  }));
  const typical = (runs: Run[]): number => median(runs.map(({ milliseconds }) => milliseconds));
  const row = (name: string, runs: Run[]): string[] => [
    name,
    `${runs.filter(({ delays }) => foundDelays(delays)).length} of ${RECORDS}`,
    formatTime(typical(runs)),
    runs === ours ? "" : formatRatio(typical(ours), typical(runs)),
  ];
  const rows = [row("GSEPNIV, with standard errors and checks", ours)];
  const lines = [describeHardware()];
  const peer = runPeer(records);
  if (peer) {
    rows.push(row("differential_evolution, vectorised", peer.direct));
    rows.push(row("the same, also reading from correlations", peer.tabulated));
    const gaps = records.flatMap((record, k) => {
      const { value } = separableCriterion(record, {
        ...paperOptions(),
        form: "paper",
        method: "sepnls",
        initialDelays: [0, 0],
      });
      return [peer.direct[k], peer.tabulated[k]].map(({ delays, cost }) =>
        Math.abs(cost / value(delays) - 1),
      );
    });
    lines.unshift(
      `SciPy's criterion and ours differ by at most ${Math.max(...gaps).toExponential(0)} of their value.`,
    );
  }
  return [markdownTable(["Search", "Both delays found", "Median time", "GSEPNIV is"], rows), ...lines].join(
    "\n\n",
  );
}
