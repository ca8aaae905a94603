/** What an input and an output show of a controller between them, with no model of the plant. */
import { autocorrelation, integrate, mean, median, type Move } from "@deadtime/signals";
import { regress } from "@deadtime/solvers";
import { THRESHOLDS } from "../thresholds.js";

const MAX_ROWS = 2048;
const FEWEST_ROWS = 50;

/** Whether a PID law accounts for nearly all that an input does: at one set point, unless a set point is given. */
export function isControlLaw(u: Float64Array, y: Float64Array, setpoint?: Float64Array): boolean {
  const row = y.map((_, k) => k);
  const terms = (x: Float64Array): Float64Array[] => [
    integrate(row, x),
    ...[0, 1, 2].map((rows) => x.map((_, k) => x[Math.max(0, k - rows)])),
  ];
  const { cost } = regress([row.map(() => 1), row, ...terms(y), ...(setpoint ? terms(setpoint) : [])], u);
  const centre = mean(u);
  return cost < THRESHOLDS.controlLaw * u.reduce((sum, value) => sum + (value - centre) ** 2, 0);
}

/**
 * Whether an input's changes follow the output's, noise and all, as only a computed signal can. Differences
 * hide the set point but for the rows of its steps, and the median passes over those and any saturation.
 */
export function isComputedFrom(u: Float64Array, y: Float64Array): boolean {
  const rows = Math.min(MAX_ROWS, u.length) - 4;
  if (rows < FEWEST_ROWS) return false;
  const change = (x: Float64Array, lag: number): Float64Array =>
    x.subarray(4, 4 + rows).map((_, k) => x[k + 4 - lag] - x[k + 3 - lag]);
  const target = change(u, 0);
  const columns = [change(u, 1), change(u, 2), change(y, 0), change(y, 1), change(y, 2)];
  const size = (x: Float64Array): number => median(x.map(Math.abs));
  const left = (used: Float64Array[]): number => {
    let errors: Float64Array = target;
    for (let round = 0; round < 3; round++) {
      const limit = 4 * size(errors);
      const { coefficients } = regress(used, target, {
        weights: errors.map((value, k) => Number(Math.abs(value) <= limit && target[k] !== 0)),
      });
      errors = target.map((value, k) =>
        used.reduce((rest, column, j) => rest - coefficients[j] * column[k], value),
      );
    }
    return size(errors);
  };
  if (size(target) === 0) return false;
  // A plant with little noise fits its own inverse as well, but it does so in the levels too, having no set point.
  const levels = [0, 1, 2].map((lag) => y.subarray(4 - lag, 4 - lag + rows));
  const inLevels = size(regress([target.map(() => 1), ...levels], u.subarray(4, 4 + rows)).residuals);
  return left(columns) < THRESHOLDS.computedInput * Math.min(left(columns.slice(0, 2)), inLevels);
}

/**
 * Whether an input is an on/off controller's: it has two levels, and leaves each as soon as the output passes
 * one threshold. In open loop the output would pass that value sooner in some stretch, by noise or by timing.
 */
export function isRelay(moves: Move[], y: Float64Array): boolean {
  const switches = moves.slice(1);
  if (
    switches.length < THRESHOLDS.relaySwitches ||
    switches.some(({ to }, i) => i > 1 && Math.abs(to - switches[i - 2].to) > THRESHOLDS.sameLevel)
  )
    return false;
  // A square wave that has settled into its cycle passes as well, so the stretches must not all be alike.
  const lengths = switches.map(({ row }, i) => row - moves[i].row);
  if (lengths.every((length, i) => Math.abs(length - lengths[i % 2]) <= 1)) return false;
  const obeys = (latency: number, side: number): boolean => {
    const stretches = switches.flatMap(({ row }, i) =>
      i % 2 === side ? [y.subarray(moves[i].row, row + 1 - latency)] : [],
    );
    const direction = Math.sign(mean(stretches.map((stretch) => stretch[stretch.length - 1] - stretch[0])));
    const reach = (stretch: Float64Array): number =>
      stretch.reduce((most, value) => (direction * value > most ? direction * value : most), -Infinity);
    const threshold = Math.max(...stretches.map((stretch) => reach(stretch.subarray(0, -1))));
    return stretches.every((stretch) => !(direction * stretch[stretch.length - 1] <= threshold));
  };
  return [0, 1].some((latency) => obeys(latency, 0) && obeys(latency, 1));
}

/** The period, in rows, of an oscillation that dominates a series; undefined if none does. */
export function cycleOf(x: Float64Array): { period: number; steady: boolean } | undefined {
  const likeness = autocorrelation(x, x.length >> 1).map((value, lag) => value / (1 - lag / x.length));
  const turn = (from: number, sign: number): number => {
    let lag = from;
    while (lag < likeness.length && sign * likeness[lag] <= 0) lag++;
    let top = lag;
    for (; sign * likeness[lag] > 0; lag++) if (sign * likeness[lag] > sign * likeness[top]) top = lag;
    return top;
  };
  const peaks: number[] = [];
  for (let lag = 0; peaks.length < 6 && (lag = turn(lag, peaks.length % 2 ? 1 : -1)) < likeness.length;)
    peaks.push(lag);
  if (peaks.length < 6 || peaks.slice(0, 4).some((lag) => Math.abs(likeness[lag]) < THRESHOLDS.cycleLikeness))
    return undefined;
  return { period: peaks[5] / 3, steady: likeness[peaks[5]] > 0.97 * likeness[peaks[1]] };
}
