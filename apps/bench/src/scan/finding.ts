import { scan } from "@deadtime/scan";
import { median } from "@deadtime/signals";
import { type Event, operate } from "../../../../packages/scan/test/operate.js";
import { crossoverError } from "../accuracy/right.js";
import { markdownTable } from "../support/table.js";
import { drawOperation, TEST_KINDS } from "./logs.js";

const CASES: [name: string, kinds: Event["kind"][], wander: number, mode: boolean][] = [
  ["Step and return in manual, mode logged", ["bump"], 1, true],
  ["The same, mode not logged", ["bump"], 1, false],
  ["One step at the switch to manual", ["step"], 1, false],
  ["Set-point step and return", ["setpoint"], 1, false],
  ["Any of these, load of 3 %", TEST_KINDS, 3, false],
];

/** How many tests are found in ten-day logs, and how good the joint model is. */
export function findingTable(logs: number): string {
  const rows = CASES.map(([name, kinds, wander, mode]) => {
    const tally = { tests: 0, found: 0, false: 0, wrongFindings: 0 };
    const errors = Array.from({ length: logs }, (_, i) => {
      const operation = drawOperation(i + 1, kinds, wander);
      const log = operate(operation);
      const { tests, model, findings } = scan(log, mode ? { mode: { values: log.mode } } : {});
      const planted = (operation.events ?? []).filter(({ kind }) => TEST_KINDS.includes(kind));
      const holds = (moves: number[], { row, rows }: Event): boolean =>
        moves.some((time) => time >= row * operation.period && time <= (row + rows) * operation.period);
      tally.tests += planted.length;
      tally.found += planted.filter((event) => tests.some(({ moves }) => holds(moves, event))).length;
      tally.false += tests.filter(({ moves }) => !planted.some((event) => holds(moves, event))).length;
      tally.wrongFindings += Number(
        findings.some(({ code }) => !["frozen-sensor", "saturation"].includes(code)),
      );
      return model ? crossoverError(operation.plant, model.outputs[0].channels[0]) : Infinity;
    });
    return [
      name,
      `${tally.found} of ${tally.tests}`,
      tally.false,
      `${errors.filter((error) => error <= 0.25).length} of ${logs}`,
      `${(100 * median(errors)).toFixed(1)} %`,
      tally.wrongFindings,
    ];
  });
  return markdownTable(
    ["Tests", "Found", "False", "Model within 25 %", "Median error", "Logs with a false finding"],
    rows,
  );
}
