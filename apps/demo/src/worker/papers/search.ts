import {
  fitSeparable,
  separableCriterion,
  type SeparableCriterion,
  type SeparableEstimate,
  type SeparableOptions,
} from "@deadtime/method-separable";
import { addNoise, filteredNoise, quantile, sampleTimes, standardDeviation } from "@deadtime/signals";
import { contours } from "d3-contour";
import { respond } from "../examples.js";
import type { PaperResult } from "./types.js";

const DELAYS = [9.13, 2.57];
const MAX_DELAY = 10;
const CELLS = 100;

/** Each contour encloses this share of the box. */
const SHARES = [0.9, 0.75, 0.6, 0.45, 0.3, 0.2, 0.12, 0.06, 0.02, 0.005];

/** What the paper takes as known, and its start. */
const KNOWN: SeparableOptions = {
  model: "sopdt",
  filterTimeConstant: 0.4,
  maxDelay: MAX_DELAY,
  initialDelays: [1, 1],
  start: "rest",
  initialInput: 0,
  offset: false,
};

function contoursOf(criterion: SeparableCriterion): string[] {
  const cell = MAX_DELAY / CELLS;
  const axis = sampleTimes(CELLS, cell).map((delay) => delay + cell / 2);
  const depths = Array.from(criterion.grid([axis, axis]), (cost) => -cost);
  const levels = SHARES.map((share) => quantile(depths, 1 - share));
  // The second delay changes fastest in the grid, so it is the first coordinate of each ring.
  const point = ([second, first]: number[]): string =>
    `${(first * cell).toFixed(3)},${(second * cell).toFixed(3)}`;
  return contours()
    .size([CELLS, CELLS])
    .thresholds(levels)(depths)
    .map(({ coordinates }) =>
      coordinates
        .flat()
        .map((ring) => `M${ring.map(point).join("L")}Z`)
        .join(""),
    );
}

function parameters({ outputs: [{ channels }] }: SeparableEstimate): number[] {
  const [lead, a1, a2] = channels[0].denominator;
  const coefficients = [a1, a2, ...channels.map(({ numerator }) => numerator[0])];
  return [...coefficients.map((value) => value / lead), ...channels.map(({ delay }) => delay)];
}

/** The example of Yang, Iemura, Kanae and Wada (2005). */
export function searchExample(noise: number, seed: number): PaperResult {
  const time = sampleTimes(4000, 0.05);
  const drives = [1, 2].map((stream) => filteredNoise(time, { bandwidth: 4, seed: -stream }));
  const plants = [2, 1].map((b, j) => ({ numerator: [b], denominator: [1, 3, 4], delay: DELAYS[j] }));
  const exact = respond(plants, time, drives);
  const record = {
    time,
    inputs: drives.map((values, j) => ({ name: `u${j + 1}`, values })),
    outputs: [
      { name: "y", values: addNoise(exact, { standardDeviation: noise * standardDeviation(exact), seed }) },
    ],
  };
  const [local, biased, global] = (["sepnls", "gsepnls", "gsepniv"] as const).map((method) =>
    fitSeparable(record, { ...KNOWN, method, seed }),
  );
  const pathOf = ({ searches }: SeparableEstimate): number[][] =>
    searches[0].path.map(({ delays }) => delays);
  return {
    figures: [],
    map: {
      maxDelay: MAX_DELAY,
      contours: contoursOf(separableCriterion(record, KNOWN)),
      global: pathOf(global),
      local: pathOf(local),
      truth: DELAYS,
    },
    columns: ["a₁", "a₂", "b₁", "b₂", "τ₁ (s)", "τ₂ (s)"],
    rows: [
      { label: "Plant", values: [3, 4, 2, 1, ...DELAYS] },
      { label: "GSEPNIV (global)", values: parameters(global) },
      { label: "GSEPNLS (global)", values: parameters(biased) },
      { label: "SEPNLS (local)", values: parameters(local) },
    ],
    warnings: global.warnings,
  };
}
