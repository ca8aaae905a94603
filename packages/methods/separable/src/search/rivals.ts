import { clipDelays, createCriterion, type Criterion } from "../kernel/criterion.js";
import { durationOf } from "../kernel/frame.js";
import { respond, stabilize, toPlant } from "../kernel/plant.js";
import type { Recording } from "../record.js";
import type { Settings } from "../settings.js";
import { effectiveRows } from "../uncertainty.js";
import { polishFrom, type Candidate } from "./candidate.js";
import { negligible, type Fit } from "./polish.js";
import { scanDelay } from "./profile.js";

/** A model is ruled out when it is worse by this much in $\chi^2$. */
const RULED_OUT = 9;

/**
 * Polishes the other dips of the criterion, and returns those that the data does not rule out. The
 * unit-free global methods move to one that is clearly better; the others keep their own answer.
 */
export function weighRivals(
  recording: Recording,
  { criterion: searched, fit: found }: Candidate,
  settings: Settings,
): { fit: Fit; rivals: Fit[] } {
  const criterion = searched.design.free ? withUnknownPast(recording, searched) : searched;
  let fit = found;
  for (let round = 0; ; round++) {
    const own = fit;
    const scored = promisingDelays(recording, criterion, own.plant.delays)
      .map((delays) => toPlant(criterion.coefficients(delays), delays, criterion.design))
      .map((plant) => polishFrom(recording, searched, plant, settings))
      .map((rival) => ({ rival, excess: excessOf(rival, own, Math.max(rival.design.skip, own.design.skip)) }))
      .filter(({ excess }) => excess < RULED_OUT)
      .sort((a, b) => a.excess - b.excess);
    // To take over, a rival must also be better on the rows that its longer delay would skip.
    const better = scored.find(
      ({ rival, excess }) =>
        excess < -RULED_OUT &&
        rival.converged &&
        rival.stable &&
        excessOf(rival, own, own.design.skip) < -RULED_OUT,
    );
    if (!better || !settings.global || settings.paper || round > own.plant.delays.length) {
      return { fit, rivals: scored.map(({ rival }) => rival) };
    }
    fit = better.rival;
  }
}

/**
 * In a record that does not start at rest, a longer delay is not refuted by the opening rows, since
 * the input that it would need there is unknown. So rivals are sought without those rows.
 */
function withUnknownPast(recording: Recording, criterion: Criterion): Criterion {
  const { frame, design, alpha, lower } = criterion;
  const reach = Math.min(durationOf(frame) / 3, Math.max(...recording.upper));
  if (reach <= design.skip || !recording.isRich()) return criterion;
  const upper = criterion.upper.map((most, j) => Math.max(most, Math.min(reach, recording.upper[j])));
  return createCriterion(frame, { ...design, skip: reach }, alpha, lower, upper);
}

/** The dips along each delay, and the points where two inputs of like shape trade their responses. */
function promisingDelays({ firstMoves }: Recording, criterion: Criterion, found: number[]): number[][] {
  const delays = clipDelays(found, criterion);
  return delays.flatMap((delay, j) => {
    const { others, ceiling } = scanDelay(criterion, delays, j);
    const trades = delays.slice(0, j).map((other, i) => {
      const gap = firstMoves[j] - firstMoves[i];
      return clipDelays(delays.with(i, delay + gap).with(j, other - gap), criterion);
    });
    return [
      ...others.map((other) => delays.with(j, other)),
      ...trades.filter((point) => criterion.value(point) < ceiling),
    ];
  });
}

/** How much worse the rival is, in $\chi^2$, on the rows after `skip`. */
function excessOf(rival: Fit, own: Fit, skip: number): number {
  const { frame } = rival;
  const design = { ...own.design, skip };
  const [theirs, ours] = [rival, own].map(({ plant }) =>
    respond(frame, design, stabilize(plant, durationOf(frame))),
  );
  const floor = negligible(frame);
  return (
    effectiveRows(ours, own.alpha / frame.period) * Math.log((theirs.error + floor) / (ours.error + floor))
  );
}
