// Where the input was stated and not recorded, a move may have been forgotten, such as switching a heater off. The
// estimator then explains the output by whatever it has, so this asks the output itself. Two accounts of it are fitted:
//
//   as stated       the stated steps through two poles, a zero and a delay, beside a drift
//   one more move   the same steps and a further one, through two poles, a zero and a delay
//
// The second has one more parameter, and is believed only if it leaves far less unexplained.
import { createWarning, type ExperimentLike, prepareExperiment, type Warning } from "@deadtime/core";
import { formatNumber, stepResponse } from "@deadtime/lti";
import { blockMeans, dropMissing, extent, noiseLevel, resample, sampleTimes } from "@deadtime/signals";
import { levenbergMarquardt, regress, type Regression } from "@deadtime/solvers";

/** The output is averaged down to this many points. With fewer than the second number there is nothing to tell by. */
const [POINTS, FEWEST_POINTS] = [160, 30];

/** Heuristic: the stated steps are enough if they leave under twice the noise, or under this share of the range. */
const ENOUGH = 0.004;

/** Heuristic: a further move must cut the squared error this many times, and be at least this share of the largest step. */
const [BETTER, SMALLEST] = [8, 0.15];

/** With more stated steps than this, the search is left out. */
const MOST_STEPS = 8;

/** The starts of the search: the lags' sum and the delay as shares of the record, and the lags' product over that sum squared. */
const [LAGS, DELAYS, SHAPES] = [
  [0.01, 0.05, 0.25, 2],
  [0.002, 0.04, 0.15, 0.4],
  [0.02, 0.25, 3],
];

/** A step, at a share of the record. */
interface Step {
  at: number;
  size: number;
}

/** The warning for an output that shows a move which the stated input lacks. */
export function undeclaredMoveWarnings(data: ExperimentLike): Warning[] {
  const { time, origin, inputs, outputs } = prepareExperiment(data, { allowConstant: true });
  const [input, span] = [inputs[0].values, time[time.length - 1]];
  const steps: Step[] = [];
  for (let k = 1; k < input.length; k++)
    if (input[k] !== input[k - 1]) steps.push({ at: time[k] / span, size: input[k] - input[k - 1] });
  const known = dropMissing(time, outputs[0].values);
  const block = Math.ceil(known.time.length / POINTS);
  const [stamps, means] = [known.time, known.values].map((values) => blockMeans(values, block));
  if (steps.length === 0 || steps.length > MOST_STEPS || stamps.length < FEWEST_POINTS) return [];
  const grid = sampleTimes(stamps.length, 1 / (stamps.length - 1));
  const [low, high] = extent(means);
  const output = resample(
    stamps,
    means,
    grid.map((share) => share * span),
    { hold: "linear" },
  ).map((value) => (value - low) / (high - low));
  const noise = noiseLevel(known.values) / Math.sqrt(block) / (high - low);

  const move = high > low ? findMove(grid, output, steps, Math.max(ENOUGH, 2 * noise)) : undefined;
  if (!move) return [];
  // The time is good to about a thousandth of the record.
  const digits = Math.max(0, Math.min(20, 3 - Math.floor(Math.log10(span) + 0.5)));
  const [when, size] = [
    Number((origin + move.at * span).toFixed(digits)),
    Number(formatNumber(move.size, 2)),
  ];
  return [
    createWarning(
      "inconsistent-moves",
      `"${outputs[0].name}" shows a move of about ${size} at about ${when} s that no --step states, so the model may be far off.`,
      `If you made it, add --step ${size}@${when}, with your own figures if you have them; otherwise stop before it, with --to ${when}.`,
    ),
  ];
}

/** The further move, if the stated steps leave more than `enough` and it explains that. Time and output run from 0 to 1. */
function findMove(grid: Float64Array, output: Float64Array, steps: Step[], enough: number): Step | undefined {
  const largest = Math.max(...steps.map(({ size }) => Math.abs(size)));
  const ones = grid.map(() => 1);

  /** The parameters are the logarithms of the lags' sum and shape, the delay, the time of the further move, and the zero over that sum. */
  function response(
    [lag, shape, delay]: Float64Array | number[],
    moves: Step[],
    numerator: number[] = [1],
  ): Float64Array {
    const denominator = [Math.exp(2 * lag + shape), Math.exp(lag), 1];
    const sum = new Float64Array(grid.length);
    for (const { at, size } of moves) {
      const unit = stepResponse({ numerator, denominator, delay: delay + at }, grid);
      for (let k = 0; k < sum.length; k++) sum[k] += (size / largest) * unit[k];
    }
    return sum;
  }
  const asStated = (x: Float64Array | number[]): Regression =>
    regress([ones, grid, response(x, steps), response(x, steps, [Math.exp(x[0]), 0])], output);
  function withMove(x: Float64Array | number[]): Regression {
    const numerator = [x[4] * Math.exp(x[0]), 1];
    return regress(
      [ones, response(x, steps, numerator), response(x, [{ at: x[3], size: largest }], numerator)],
      output,
    );
  }

  function best(account: typeof asStated, starts: number[][]): { cost: number; parameters: Float64Array } {
    const problem = {
      size: grid.length,
      residuals: (x: Float64Array, out: Float64Array) => out.set(account(x).residuals),
    };
    const limits = {
      lower: [-7, -7, 0, steps[0].at, -2].slice(0, starts[0].length),
      upper: [4, 6, 1, 1, 2].slice(0, starts[0].length),
    };
    return starts
      .map((start) => ({ start, cost: account(start).cost }))
      .sort((a, b) => a.cost - b.cost)
      .slice(0, 4)
      .map(({ start }) =>
        levenbergMarquardt(problem, start, { ...limits, maxIterations: 40, tolerance: 1e-4 }),
      )
      .reduce((a, b) => (b.cost < a.cost ? b : a));
  }

  const plants = LAGS.flatMap((lag) =>
    SHAPES.flatMap((shape) => DELAYS.map((delay) => [Math.log(lag), Math.log(shape), delay])),
  );
  const stated = best(asStated, plants);
  if (stated.cost <= grid.length * enough ** 2) return undefined;
  const times = Array.from({ length: 12 }, (_, k) => steps[0].at + ((1 - steps[0].at) * (k + 0.5)) / 12);
  const { cost, parameters } = best(
    withMove,
    plants.flatMap((plant) => times.map((at) => [...plant, at, 0])),
  );
  const [, gain, further] = withMove(parameters).coefficients;
  const [lag, shape, delay, at] = parameters;
  // The first search may have missed a plant that the second has found.
  const unexplained = Math.min(stated.cost, best(asStated, [[lag, shape, delay]]).cost);
  // Close behind a stated step, a move only reshapes its response.
  const apart = steps.every((step) => Math.abs(step.at - at) > Math.min(Math.exp(lag), 0.2));
  const ratio = Math.abs(further / gain);
  return BETTER * cost < unexplained && apart && ratio >= SMALLEST && ratio <= 1 / SMALLEST
    ? { at, size: (largest * further) / gain }
    : undefined;
}
