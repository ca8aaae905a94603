import { NAMES, TRUTH } from "../separable/example.js";
import { PRINTED, repeatTableOne, RUNS, type Summary } from "../separable/table-one.js";
import { markdownTable } from "../support/table.js";

function cells({ means, deviations }: Summary): string[] {
  return means.map((value, i) => `${value.toFixed(4)} ± ${deviations[i].toFixed(4)}`);
}

/** Table 1 of Yang et al. (2005) beside our own runs, as Markdown. */
export function section(): string {
  const rows = (["gsepnls", "gsepniv"] as const).flatMap((method) => [
    [`${method.toUpperCase()}, paper`, "", ...cells(PRINTED[method])],
    ...(["paper", "unit-free"] as const).map((form) => {
      const ours = repeatTableOne({ method, form }, 1);
      const name = form === "paper" ? "ours, printed form" : "ours, default";
      return [`${method.toUpperCase()}, ${name}`, `${ours.found} of ${RUNS}`, ...cells(ours)];
    }),
  ]);
  return [
    "## Two inputs, two delays (Yang, Iemura, Kanae and Wada, 2005)",
    "Table 1: ẍ + 3ẋ + 4x = 2u₁(t − 9.13) + u₂(t − 2.57), with 4000 rows at 0.05 s, 30 % noise, α = 0.4 and a start " +
      `at delays of (1, 1). Each cell is the mean ± standard deviation over those of ${RUNS} noise records in which both ` +
      "delays were found to within 0.1 s. Least squares is biased, and instrumental variables are not. The paper does " +
      "not give its inputs; ours are white noise through a second-order Butterworth filter at 4 rad/s.",
    markdownTable(["Method", "Found", ...NAMES.map((name, i) => `${name} = ${TRUTH[i]}`)], rows),
  ].join("\n\n");
}
