import { expect, test } from "vitest";
import { agree } from "../src/agreement.js";
import { scan, type Scan } from "../src/index.js";
import { bump, codes, logOf, moveRows, PLANT, reasons } from "./logs.js";

const quick = (log: Parameters<typeof scan>[0]): Scan =>
  scan(log, { model: "fopdt", actuator: "none", maxFits: 1 });
const isClean = ({ tests, leftOut }: Scan): boolean => tests.length + leftOut.length === 0;

/** Whether two models agree whose gains differ by this factor, each with this relative error. */
function agrees(factor: number, uncertainty: number): boolean {
  const judged = (gain: number) => ({
    channel: { ...PLANT, numerator: [gain] },
    frequencies: [0.01],
    uncertainty,
  });
  return agree(judged(1), judged(factor));
}

test.each<[string, () => boolean]>([
  ["two missing rows are no gap", () => isClean(quick(logOf([{ kind: "gap", row: 500, rows: 2 }])))],
  ["a move of six rows is no test", () => isClean(quick(logOf([{ kind: "step", row: 500, rows: 6, size: 9 }])))],
  ["five equal readings are no frozen sensor", () => isClean(quick(logOf([{ kind: "frozen", row: 500, rows: 5 }])))],
  ["a bump downwards is no shutdown", () => moveRows(quick(logOf([bump(500, -8)]))).length === 2],
  ["a move within the controller's own is no test", () => isClean(quick(logOf([bump(500, 0.1)])))],
  ["a response within the noise is weak", () => reasons(quick(logOf([bump(500, 0.5)], { noise: 0.5, kc: 0.02 }))).includes("weak")],
  ["a test ends once it has settled", () => quick(logOf([{ kind: "step", row: 200, rows: 1700, size: 5 }])).tests[0].to < 6000],
  [
    "a test that leaves the plant open gives no model",
    () => {
      const log = logOf([{ kind: "step", row: 500, rows: 40, size: 1 }], { noise: 0.15, kc: 0.05, wander: [0, 1] });
      return scan(log, { model: "sopdt-zero" }).model === null;
    },
  ],
  ["precise models agree within a fifth, and not within a half", () => agrees(1.2, 0.001) && !agrees(1.5, 0.001)],
  ["models agree within their errors", () => agrees(1.6, 0.15)],
  [
    "a brief stay at a limit is no saturation",
    () => !codes(quick(logOf([], { load: (k) => (k > 500 && k < 530 ? -70 : 0), rows: 4000 }))).includes("saturation"),
  ],
  ["fine steps are no coarse sensor", () => !codes(quick(logOf([], { quantum: 0.01 }))).includes("coarse-sensor")],
])("%s", (_, holds) => {
  expect(holds()).toBe(true);
});
