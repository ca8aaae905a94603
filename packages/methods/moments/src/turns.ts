import { checkNumber } from "@deadtime/core";
import type { TestDescription } from "@deadtime/signals";
import type { Segment } from "./fit-response.js";
import { refuse, refuseInput } from "./forms.js";
import { pulseMoments, signalMoments } from "./moments.js";
import type { MomentsOptions } from "./types.js";

/** One input's time to be pulsed: rows `from` up to but not including `to`. */
export interface Turn {
  input: number;
  from: number;
  to: number;
  /** The row at which the input is back on its baseline for good. */
  back: number;
  /** The same turn cut before its second pulse, if it has one. */
  first?: Turn;
}

/** A train whose net area is under this share of its whole area is as good as a doublet. */
const MIN_AREA = 0.2;

/** The rows on each side of a pulse that may hold the foot of a slow or noisy edge. */
function margin(rows: number): number {
  return Math.ceil(rows / 20);
}

/** Splits a record where one input's pulses end and another's begin. */
export function findTurns({ experiment, inputs }: TestDescription): Turn[] {
  const rows = experiment.time.length;
  const pulses = inputs.flatMap(({ kind, summary, pulses }, input) => {
    const seen = `"${experiment.inputs[input].name}" ${summary}`;
    if (kind === "doublet")
      refuse(`${seen}, which has no area to divide the moments by.`, "Use --method pulse or output-error.");
    if (kind !== "constant" && pulses.length === 0) refuseInput(seen, kind === "step");
    return pulses.map(({ startRow, endRow }) => ({
      input,
      from: Math.max(0, startRow - margin(endRow - startRow)),
      to: rows,
      back: endRow,
    }));
  });
  const turns: Turn[] = [];
  for (const pulse of pulses.sort((a, b) => a.from - b.from)) {
    const turn = turns.at(-1);
    if (turn?.input === pulse.input) {
      turn.first ??= { ...turn, to: pulse.from + 1 };
      turn.back = pulse.back;
      continue;
    }
    if (turn && pulse.from < turn.back) {
      const [one, other] = [turn, pulse].map(({ input }) => experiment.inputs[input].name);
      refuse(
        `"${one}" and "${other}" are pulsed at the same time, and the method of moments needs them in turn.`,
      );
    }
    if (turn) turn.to = pulse.from + 1;
    turns.push(pulse);
  }
  return turns;
}

/** Cuts a turn out of the record, with its clock started at the pulse. */
export function segmentOf(
  { experiment, inputs }: TestDescription,
  { input: i, from, to, back }: Turn,
  output: Float64Array,
  { hold = "constant", pulse }: MomentsOptions,
): Segment & { start: number } {
  const { baseline, pulses } = inputs[i];
  const { start } = pulses.find(({ startRow }) => startRow >= from) ?? pulses[0];
  const time = experiment.time.slice(from, to).map((t) => t - start);
  // After the pulse the input is its baseline; the noise of a measured one would only add to its moments.
  const rows = back - from + margin(back - from);
  const input = experiment.inputs[i].values
    .slice(from, to)
    .map((u) => u - baseline)
    .fill(0, rows);
  const [t, u] = [time.subarray(0, rows + 1), input.subarray(0, rows + 1)];
  const inputMoments = pulse
    ? pulseMoments({
        ...pulse,
        start: checkNumber("start", pulse.start ?? experiment.origin + start) - experiment.origin - start,
      })
    : signalMoments(t, u, { hold });
  if (!(Math.abs(inputMoments[0]) > MIN_AREA * signalMoments(t, u.map(Math.abs), { hold })[0])) {
    refuse(`The pulses of "${experiment.inputs[i].name}" have next to no net area to divide the moments by.`);
  }
  return {
    time,
    input,
    output: output.subarray(from, to),
    width: experiment.time[back] - start,
    inputMoments,
    start,
  };
}
