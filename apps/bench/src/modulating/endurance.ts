import { createTracker, type OnlineEstimator } from "@deadtime/method-modulating";
import { markdownTable } from "../support/table.js";
import type { Checked } from "./tables.js";

const PERIOD = 0.01;
/** The signals repeat after this many samples, so that they can be tabulated. */
const CYCLE = 4000;
const BLOCK = 1_000_000;
const PART = 20_000;

/** The steady response of 2 e^(−0.5s) / (s² + 1.2s + 0.35) to three tones, about an operating point. */
function signals(): [input: Float64Array, output: Float64Array] {
  const [input, output] = [new Float64Array(CYCLE).fill(40), new Float64Array(CYCLE).fill(300)];
  for (const harmonic of [3, 7, 12]) {
    const w = (2 * Math.PI * harmonic) / (CYCLE * PERIOD);
    const [real, imaginary] = [0.35 - w * w, 1.2 * w];
    for (let k = 0; k < CYCLE; k++) {
      input[k] += Math.sin(w * k * PERIOD);
      output[k] +=
        (2 / Math.hypot(real, imaginary)) * Math.sin(w * (k * PERIOD - 0.5) - Math.atan2(imaginary, real));
    }
  }
  return [input, output];
}

function feed(tracker: OnlineEstimator, input: Float64Array, output: Float64Array, from: number): void {
  for (let k = from; k < from + PART; k++) tracker.update(k * PERIOD, input[k % CYCLE], output[k % CYCLE]);
}

function memory(): number {
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** The tracker's cost and memory over ten million samples. The first million includes compilation. */
export function endurance(): Checked {
  const [input, output] = signals();
  const tracker = createTracker({ hold: "linear" });
  const blocks = Array.from({ length: 10 }, (_, block) => {
    let [fastest, allocated] = [Infinity, 0];
    for (let from = block * BLOCK; from < (block + 1) * BLOCK; from += PART) {
      const [before, start] = [memory(), performance.now()];
      feed(tracker, input, output, from);
      fastest = Math.min(fastest, performance.now() - start);
      allocated += Math.max(0, memory() - before);
    }
    globalThis.gc?.();
    return { cost: (1e6 * fastest) / PART, bytes: allocated / BLOCK, held: memory(), delay: tracker.delay };
  });
  const [early, late] = [blocks[1], blocks[9]];
  const checks: [string, boolean][] = [
    ["cost per sample", late.cost < 1.5 * early.cost],
    ["memory held", late.held - early.held < 100_000],
    ["allocation per sample", late.bytes < 1],
    ["delay", Math.abs(late.delay - 0.5) < 1e-3],
  ];
  const header = [
    "Samples",
    "ns per sample",
    "Bytes allocated per sample",
    "Process memory, kB",
    "Delay (true: 0.5)",
  ];
  const rows = blocks.map(({ cost, bytes, held, delay }, i) => [
    `${i + 1} million`,
    cost.toFixed(0),
    bytes.toFixed(2),
    (held / 1000).toFixed(0),
    delay.toFixed(5),
  ]);
  return {
    table: markdownTable(header, rows),
    misses: checks.filter(([, held]) => !held).map(([name]) => name),
  };
}
