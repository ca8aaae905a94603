import { checkNumber, DeadtimeError } from "@deadtime/core";
import { describeLevels, describeShapes } from "./classify.js";
import type { InputDescription } from "./description.js";
import { movingMedian } from "./moving.js";
import { noiseLevel } from "./noise.js";
import { findRuns, MIN_HOLD, plateau, RIPPLE, staircase, twoLevels } from "./plateaus.js";
import { extent, median, standardDeviation } from "./statistics.js";
import { checkSeries } from "./time.js";

/** Options of {@link describeInput}. */
export interface DescribeInputOptions {
  /** The level before the first row, for a test that begins with the record. Default: the first level. */
  initialInput?: number;
}

/** Noise or ripple may reach this share of the range before it hides the levels. */
const MAX_BAND = 0.3;

/** The widest median filter that is tried on a noisy input. */
const MAX_WINDOW = 33;

/** White noise whose spread is under this share of its level is a reading of a constant, not a test. */
const STEADY = 0.02;

/**
 * Finds the test in a recorded input: its kind, baseline, moves and pulses. A set value is read
 * exactly. A measured one may have noise, ripple, small glitches and edges of up to 25 rows;
 * its moves under 5 % of the range go unseen. A missing value holds the one before it.
 *
 * @example
 * ```ts
 * import { addNoise, describeInput, pulse, sampleTimes } from "@deadtime/signals";
 *
 * const time = sampleTimes(200, 0.5);
 * const input = addNoise(pulse(time, { start: 10, width: 30, baseline: 4 }), { standardDeviation: 0.02 });
 * const { kind, pulses } = describeInput(time, input);
 * console.log(kind, pulses[0].start, pulses[0].end); // pulse 10 40
 * ```
 */
export function describeInput(
  time: ArrayLike<number>,
  values: ArrayLike<number>,
  options: DescribeInputOptions = {},
): InputDescription {
  checkSeries(time, values);
  const { initialInput } = options;
  const lead = initialInput === undefined ? 0 : MIN_HOLD;
  const stamps = new Float64Array(lead + time.length).fill(time[0]);
  stamps.set(time, lead);
  const x = new Float64Array(stamps.length).fill(checkNumber("initialInput", initialInput ?? 0));
  x.set(values, lead);
  let held = x.find(Number.isFinite);
  if (held === undefined) {
    throw new DeadtimeError(
      "too-few-rows",
      "The input has no numbers.",
      "Check that this is the right column.",
    );
  }
  for (let k = 0; k < x.length; k++) held = x[k] = Number.isFinite(x[k]) ? x[k] : held;

  const description = describe(stamps, x);
  for (const move of description.moves) move.row = Math.max(0, move.row - lead);
  for (const pulse of description.pulses) {
    pulse.startRow = Math.max(0, pulse.startRow - lead);
    pulse.endRow = Math.max(0, pulse.endRow - lead);
  }
  return description;
}

function describe(time: Float64Array, x: Float64Array): InputDescription {
  const [low, high] = extent(x);
  const range = high - low;
  const rounding = 8 * Number.EPSILON * Math.max(-low, high);
  if (range <= rounding) return { kind: "constant", baseline: x[0], moves: [], pulses: [] };
  if (x.every((value) => value === low || value === high)) return describeLevels(time, x, findRuns(x, 0), 0);
  const exact = isSetValue(x, range) && staircase(x, findRuns(x, rounding), rounding, 0);
  const switching = twoLevels(x);
  // Bits too short to be held levels would be taken for the ringing of an edge.
  if (exact && exact.length >= (switching?.length ?? 0)) {
    return describeLevels(time, x, exact, Math.max(rounding, 1e-3 * range));
  }
  if (switching) return describeLevels(time, x, switching, MAX_BAND * range);

  const noise = noiseLevel(x);
  const measured = describeMeasured(time, x, noise);
  if (measured) return measured;
  const level = median(x);
  const spread = standardDeviation(x);
  const steady = spread < 1.5 * noise && spread < STEADY * Math.abs(level);
  return { kind: steady ? "constant" : "varying", baseline: steady ? level : x[0], moves: [], pulses: [] };
}

/** Whether the signal mostly repeats itself exactly and never flickers: no small change is soon followed by another. */
function isSetValue(x: Float64Array, range: number): boolean {
  let changes = 0;
  for (let k = 1, lastSmall = -Infinity; k < x.length; k++) {
    if (x[k] === x[k - 1]) continue;
    if (k - lastSmall < MIN_HOLD) return false;
    if (Math.abs(x[k] - x[k - 1]) < RIPPLE * range) lastSmall = k;
    changes++;
  }
  return changes <= x.length / 2;
}

/** Looks for levels, then for pulses, through the narrowest median filter that lifts them out of the noise. */
function describeMeasured(
  time: Float64Array,
  raw: Float64Array,
  noise: number,
): InputDescription | undefined {
  // The largest of n normal values is about √(2 ln n).
  const reach = Math.sqrt(2 * Math.log(raw.length)) + 1;
  for (let window = 1; window <= Math.min(MAX_WINDOW, raw.length); window = 2 * window + 1) {
    const x = window === 1 ? raw : movingMedian(raw, window);
    const [low, high] = extent(x);
    const range = high - low;
    const spread = noise * Math.min(1, Math.sqrt(Math.PI / 2 / window));
    if (reach * spread > MAX_BAND * range) continue;
    const narrow = Math.max(reach * spread, RIPPLE * range);
    const ripple = typicalSwing(x);
    const bands =
      ripple > 0.5 * narrow && ripple < MAX_BAND * range
        ? [narrow, Math.max(narrow, 1.2 * ripple)]
        : [narrow];
    let found: InputDescription | undefined;
    for (const tolerance of bands.reverse()) {
      const runs = findRuns(x, tolerance);
      const plateaus = staircase(x, runs, tolerance, range)?.map(({ from, to }) => plateau(raw, from, to));
      if (plateaus && plateaus.length > 1) return describeLevels(time, x, plateaus, tolerance);
      const floor = Math.max(spread, 1e-6 * range);
      found ??= describeShapes(time, x, runs[runs.length - 1], tolerance, floor);
    }
    return found;
  }
  return undefined;
}

/** The median peak-to-peak swing of twelve stretches: the ripple, when most of them hold no move. */
function typicalSwing(x: Float64Array): number {
  const size = Math.ceil(x.length / 12);
  const swings: number[] = [];
  for (let from = 0; from < x.length; from += size) {
    const [low, high] = extent(x.subarray(from, from + size));
    swings.push(high - low);
  }
  return median(swings);
}
