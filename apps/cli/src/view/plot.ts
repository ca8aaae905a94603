import type { PredictedOutput, Prediction } from "@deadtime/identify";
import { formatNumber } from "@deadtime/lti";
import { colors, screenWidth } from "../system/terminal.js";
import { label, seconds } from "./text.js";

const HEIGHT = 12;
const BARS = "▁▂▃▄▅▆▇█";

/** A signal's least, mean and greatest value in each column of the screen; the mean is `NaN` where it has none. */
interface Columns {
  low: Float64Array;
  mean: Float64Array;
  high: Float64Array;
}

function toColumns(time: Float64Array, values: Float64Array, width: number): Columns {
  const [low, high, sum, count] = [Infinity, -Infinity, 0, 0].map((start) =>
    new Float64Array(width).fill(start),
  );
  const scale = width / (time[time.length - 1] - time[0]);
  for (let k = 0; k < time.length; k++) {
    const value = values[k];
    if (!Number.isFinite(value)) continue;
    const x = Math.min(width - 1, Math.floor((time[k] - time[0]) * scale));
    if (value < low[x]) low[x] = value;
    if (value > high[x]) high[x] = value;
    sum[x] += value;
    count[x]++;
  }
  return { low, high, mean: sum.map((total, x) => total / count[x]) };
}

/** Enough digits to tell the two ends of an axis apart. */
function axisEnds(low: number, high: number): string[] {
  const needed = 3 + Math.floor(Math.log10(Math.max(Math.abs(low), Math.abs(high)) / (high - low)));
  return [low, high].map((value) => formatNumber(value, Math.max(3, Math.min(12, needed || 3))));
}

function drawLine(grid: string[][], rows: number[]): void {
  const draw = (row: number, x: number, mark: string): void => void (grid[row][x] = colors.cyan(mark));
  let last = rows.find((row) => row >= 0);
  if (last === undefined) return;
  for (const [x, known] of rows.entries()) {
    const row: number = known >= 0 ? known : last;
    for (let y = Math.min(row, last) + 1; y < Math.max(row, last); y++) draw(y, x, "│");
    draw(last, x, row === last ? "─" : row < last ? "╯" : "╮");
    if (row !== last) draw(row, x, row < last ? "╭" : "╰");
    last = row;
  }
}

/** Some values as bars, one each. A missing one repeats the last. */
export function sparkline(mean: Float64Array): string {
  const known = mean.filter(Number.isFinite);
  const [low, high] = [Math.min(...known), Math.max(...known)];
  let last = known[0];
  const bars = Array.from(mean, (value) => {
    if (Number.isFinite(value)) last = value;
    return BARS[Math.round(((last - low) / (high - low)) * (BARS.length - 1)) || 0];
  });
  return bars.join("");
}

/** One output's data as dots and its model as a line, over a strip for each input, the set point and its disturbance. */
export function plot({ time, inputs, setpoint }: Prediction, output: PredictedOutput): string[] {
  const width = Math.min(screenWidth(), 100) - 16;
  const data = toColumns(time, output.measured, width);
  const model = toColumns(time, output.simulated, width);
  const [least, most] = [Math.min(...data.low), Math.max(...data.high)];
  if (!(most > least)) return [];
  // A model that runs away must not flatten the data.
  const bottom = Math.max(2 * least - most, Math.min(least, ...model.mean.filter(Number.isFinite)));
  const top = Math.min(2 * most - least, Math.max(most, ...model.mean.filter(Number.isFinite)));
  const rowOf = (value: number): number =>
    Math.max(0, Math.min(HEIGHT - 1, Math.round(((top - value) / (top - bottom)) * (HEIGHT - 1))));

  const grid = Array.from({ length: HEIGHT }, () => new Array<string>(width).fill(" "));
  for (let x = 0; x < width; x++) {
    if (Number.isNaN(data.mean[x])) continue;
    for (let y = rowOf(data.high[x]); y <= rowOf(data.low[x]); y++) grid[y][x] = "·";
  }
  drawLine(grid, Array.from(model.mean, rowOf));

  const [lowest, highest] = axisEnds(bottom, top);
  const margin = 2 + Math.max(lowest.length, highest.length);
  const blank = " ".repeat(margin + 2);
  const axis = (y: number): string => {
    const tick = y === 0 ? highest : y === HEIGHT - 1 ? lowest : "";
    return colors.dim(`${tick.padStart(margin)} ${tick ? "┤" : "│"}`);
  };
  const span = time[time.length - 1] - time[0];
  const [from, to] =
    time[0] > 1000 * span ? ["start", `+${seconds(span)}`] : [seconds(time[0]), seconds(time[0] + span)];
  return [
    `${blank}${label(output)}:  · data  ${colors.cyan("─")} ${output.predictor ? "stable predictor" : "model"}`,
    ...grid.map((row, y) => axis(y) + row.join("").trimEnd()),
    colors.dim(blank + from + to.padStart(width - from.length)),
    ...[
      ...inputs,
      ...(setpoint ? [setpoint] : []),
      ...(output.disturbance ? [{ name: "disturb.", values: output.disturbance }] : []),
    ].map((input) => {
      // The signals of one loop, such as TIC101.OP and TIC101.SP, differ only after the dot.
      const name = label({ name: input.name.replace(/^.*\.(?=\p{L})/u, "") }).slice(
        0,
        Math.max(1, 13 - margin),
      );
      return `${blank}${colors.dim(sparkline(toColumns(time, input.values, width).mean))} ${name}`;
    }),
  ];
}
