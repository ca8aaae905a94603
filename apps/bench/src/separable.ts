// `npm run bench -- separable [table|reliability|race]`: the long checks of the separable methods.
// It exits with 1 if an accuracy or reliability figure misses its tolerance.
import { fitSeparable, type SeparableOptions } from "@deadtime/method-separable";
import { foundDelays, paperOptions, paperRecord, randomStart } from "./separable/example.js";
import { race } from "./separable/race.js";
import { PRINTED, repeatTableOne, RUNS } from "./separable/table-one.js";
import { markdownTable } from "./support/table.js";

const RECORDS = 40;

/** How far a mean of 20 runs may be from the paper's, on inputs that are not the paper's. */
const TOLERANCES = [0.08, 0.11, 0.06, 0.03, 0.012, 0.015];

function verdict(met: boolean): string {
  if (!met) process.exitCode = 1;
  return met ? "met" : "MISSED";
}

function table(): string {
  const rows = (["gsepnls", "gsepniv"] as const).flatMap((method) =>
    (["paper", "unit-free"] as const).flatMap((form) =>
      [1, 2, 3].map((input) => {
        const { found, means, deviations } = repeatTableOne({ method, form }, input);
        const printed = PRINTED[method];
        const gap = Math.max(...means.map((value, i) => Math.abs(value - printed.means[i]) / TOLERANCES[i]));
        const ratios = deviations.map((value, i) => value / printed.deviations[i]);
        const [low, high] = [Math.min(...ratios), Math.max(...ratios)];
        const spread = `${low.toFixed(2)} to ${high.toFixed(2)}`;
        return [
          method,
          form,
          input,
          `${found} of ${RUNS}`,
          gap.toFixed(2),
          spread,
          verdict(gap <= 1 && low >= 0.5 && high <= 2.6),
        ];
      }),
    ),
  );
  return markdownTable(
    [
      "Method",
      "Form",
      "Inputs",
      "Found",
      "Worst mean ÷ tolerance (≤ 1)",
      "Spread ÷ paper's (0.5 to 2.6)",
      "Table 1",
    ],
    rows,
  );
}

function reliability(): string {
  const row = (
    name: string,
    options: SeparableOptions,
    [least, most]: number[],
    time = 1,
    output = 1,
  ): (string | number)[] => {
    let found = 0;
    for (let seed = 0; seed < RECORDS; seed++) {
      const { outputs } = fitSeparable(paperRecord(seed, seed, time, output), {
        ...options,
        initialDelays: randomStart(seed, time),
        seed,
      });
      if (
        foundDelays(
          outputs[0].channels.map(({ delay }) => delay),
          time,
        )
      )
        found++;
    }
    return [
      name,
      time,
      output,
      found,
      least > 0 ? `≥ ${least}` : `≤ ${most}`,
      verdict(found >= least && found <= most),
    ];
  };
  const paper: SeparableOptions = { ...paperOptions(), form: "paper" };
  const scales = [
    [1, 1],
    [60, 1],
    [0.001, 1],
    [1, 1000],
    [60, 1000],
    [0.001, 1000],
  ];
  return markdownTable(
    ["From random starts", "Time ×", "Output ×", `Found, of ${RECORDS}`, "Target", ""],
    [
      ...scales.map(([time, output]) => row("gsepniv", paperOptions(time), [39, 40], time, output)),
      row("gsepniv, told only the start", {}, [39, 40]),
      row("gsepniv, told only the start", {}, [39, 40], 0.001, 1000),
      row("gsepniv, printed form", { ...paper, method: "gsepniv" }, [33, 40]),
      row("gsepnls, printed form", { ...paper, method: "gsepnls" }, [38, 40]),
      row("sepniv, printed form", { ...paper, method: "sepniv" }, [0, 10]),
      row("sepnls, printed form", { ...paper, method: "sepnls" }, [0, 10]),
    ],
  );
}

const parts: Record<string, () => string> = { table, reliability, race };
const asked = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);
if (!asked.every((name) => Object.hasOwn(parts, name))) {
  console.error(`Choose among: ${Object.keys(parts).join(", ")}.`);
  process.exit(2);
}
for (const name of asked) console.log(`${parts[name]()}\n`);
