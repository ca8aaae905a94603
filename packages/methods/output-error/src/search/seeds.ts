import { mean } from "@deadtime/signals";
import { extentOf } from "../data/spread.js";
import type { Track } from "../data/track.js";
import { type Dynamics, type Fit, type Shape, startsFree } from "../kernel/model.js";
import { residualsOf, responsesOf } from "../kernel/render.js";
import type { Search } from "./descend.js";
import { holdLag, poleGrid, recursionOf } from "./grid.js";
import { type Ridge, Scanner, type ScanProblem } from "./scan.js";

/** A peak is a seed if it explains this share of what the best does: the grid of poles costs up to the rest. */
const CONTENDER = 0.85;
const MAX_SEEDS = 8;

/** Two peaks are one hill unless the score dips by this share of the best between them. */
const PROMINENCE = 0.012;

/** Under coloured noise the scan sees its rows through $1 - \rho q^{-1}$. */
const RHO = 0.9;

/** Finds where to start the descent for one channel, for any shape of one or two poles. */
export class Seeder {
  private readonly track: Track;
  private readonly scanners: Scanner[];
  private readonly ridges = new Map<string, [Ridge, Ridge][]>();

  /** `current` holds the other channels, which are fitted beside this one. */
  constructor(
    search: Search,
    input: number,
    current: Fit | undefined,
    private readonly withZeros: boolean,
  ) {
    const { scan, dataset, baseline } = search;
    const merit = scan.map((track, i) => track.rows * Math.min(20, dataset.activity[i][input].moves));
    const record = merit.indexOf(Math.max(...merit));
    this.track = scan[record];
    const problem = problemOf(search, record, input, current);
    const problems = [problem];
    if (baseline.level && startsFree(baseline, input)) {
      // The plant may have rested at another level of the input, whose change at row 1 is then a move too.
      const u = problem.input;
      const [low, high] = extentOf(u);
      for (const level of [low, high, mean(u)].filter((value) => Math.abs(value) > 0.05)) {
        problems.push({ ...problem, input: u.map((value) => value - level), freeStart: false });
      }
    }
    this.scanners = problems.map((each) => new Scanner(search.noise ? differenced(each) : each));
  }

  /** The likeliest starts, best first. */
  seeds(shape: Shape): Dynamics[] {
    const { rows, step, lead } = this.track;
    const grid = poleGrid(shape, rows);
    const key = `${shape.poles} ${shape.integrator}`;
    const withZero = shape.zeros > 0 || (this.withZeros && shape.poles === 2);
    const ridges =
      this.ridges.get(key) ?? this.scanners.map((each) => each.scan(grid.map(recursionOf), withZero));
    this.ridges.set(key, ridges);
    return ridges.flatMap((pair, i) => {
      const { score, filter } = pair[Math.min(1, shape.zeros)];
      return peaks(score, i === 0 ? MAX_SEEDS : 2).map((lag) => ({
        shape,
        a: grid[filter[lag]].map((value, k) => value / step ** (shape.poles - k)),
        b: [],
        delay: (lag - holdLag(shape)) * step + lead,
      }));
    });
  }
}

function problemOf(search: Search, record: number, input: number, current: Fit | undefined): ScanProblem {
  const { scan, baseline, limits } = search;
  const { rows, step, lead, inputs, output, counts } = scan[record];
  const others = [new Float64Array(rows).fill(1)] as Float64Array[];
  if (baseline.drift) others.push(others[0].map((_, k) => k));
  let target = output;
  if (current?.channels.some(({ shape }, j) => j !== input && shape.poles > 0)) {
    const responses = responsesOf(current, scan)[record];
    others.push(...responses.filter((_, j) => j !== input));
    target = residualsOf(current, scan)[record].map((value, k) => responses[input][k] - value);
  }
  const [least, most] = limits[input].delay;
  const lastLag = Math.min(rows - 1, Math.ceil((most - lead) / step + 1.5));
  return {
    input: inputs[input],
    target,
    mask: counts?.map(Math.sign),
    others,
    freeStart: startsFree(baseline, input),
    firstLag: Math.max(0, Math.min(lastLag, Math.floor((least - lead) / step + 1))),
    lastLag,
  };
}

function differenced(problem: ScanProblem): ScanProblem {
  const difference = (x: Float64Array): Float64Array =>
    x.map((value, k) => value - (k > 0 ? RHO * x[k - 1] : 0));
  const { input, target, others, mask = new Float64Array(input.length).fill(1) } = problem;
  return {
    ...problem,
    input: difference(input),
    target: difference(target),
    others: others.map(difference),
    mask: mask.map((value, k) => (k > 0 ? value * mask[k - 1] : 0)),
  };
}

/** The lags of the highest hills, best first. There is always one. */
function peaks(score: Float64Array, count: number): number[] {
  let top = 0;
  for (let d = 1; d < score.length; d++) if (score[d] > score[top]) top = d;
  const dip = PROMINENCE * score[top];
  const found: number[] = [];
  let peak = 0;
  let valley = 0;
  let rising = true;
  for (let d = 0; d <= score.length; d++) {
    const value = d < score.length ? score[d] : -Infinity;
    if (!rising) {
      valley = Math.min(valley, value);
      if (value > valley + dip) [rising, peak] = [true, d];
    } else if (value > score[peak]) peak = d;
    else if (value < score[peak] - dip) {
      if (score[peak] >= CONTENDER * score[top]) found.push(peak);
      [rising, valley] = [false, value];
    }
  }
  // A periodic input has many equal hills, and then the first two, of either sign, are the likeliest.
  const first = count > 2 ? found.slice(0, 2) : [];
  return [...new Set([...found.sort((a, b) => score[b] - score[a]).slice(0, count), ...first])];
}
