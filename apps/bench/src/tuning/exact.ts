import type { TransferFunction } from "@deadtime/core";
import { tune, type Tuning } from "@deadtime/tuning";
import { markdownTable } from "../support/table.js";
import { byFamily, formatRange } from "./summary.js";

/** SIMC with its closed-loop time set, by bisection, to give this Ms. */
function simcAt(model: TransferFunction, ms: number): Tuning {
  const usual = tune(model, { rule: "simc" }).closedLoopTime ?? 1;
  let [fast, slow] = [usual / 4, usual * 4];
  for (let pass = 0; pass < 14; pass++) {
    const closedLoopTime = Math.sqrt(fast * slow);
    if (tune(model, { rule: "simc", closedLoopTime }).ms > ms) fast = closedLoopTime;
    else slow = closedLoopTime;
  }
  return tune(model, { rule: "simc", closedLoopTime: slow });
}

/** The optimum's load IAE over that of `rule`, at the Ms that the rule has. */
function iaeRatio(model: TransferFunction, rule: Tuning): number {
  return (tune(model, { ms: rule.ms }).load.iae ?? Infinity) / (rule.load.iae ?? 0);
}

/** The optimal PI against SIMC on the exact plants, as a Markdown table. */
export function compareWithSimc(): string {
  const groups = byFamily(({ model }) => ({
    usual: iaeRatio(model, tune(model, { rule: "simc" })),
    matched: iaeRatio(model, simcAt(model, 1.6)),
  }));
  return markdownTable(
    ["Family", "Plants", "IAE ratio at SIMC's own Ms", "IAE ratio at Ms 1.6", "Worse by over 0.01 %"],
    groups.map(({ family, results }) => [
      family,
      results.length,
      formatRange(
        results.map(({ usual }) => usual),
        5,
      ),
      formatRange(
        results.map(({ matched }) => matched),
        5,
      ),
      results.filter(({ usual, matched }) => Math.max(usual, matched) > 1.0001).length,
    ]),
  );
}
