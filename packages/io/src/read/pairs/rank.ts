// Ranks the pairs of input and output. Each pair gets points, and the one with the most leads:
//
//   points = what speaks for its input + what speaks for its output + what the two show together
//
// The data can give a pair 13 points: a command moves in steps, a measurement does not, and an output answers its input,
// and after it. A name that is not a controller's own term gives 2 at most. The weights are heuristic, and were set on
// public records of some fifty rigs.
import type { Candidate } from "./candidates.js";
import type { Evidence } from "./evidence.js";
import { areLinked } from "./hints.js";

/** An input and an output. The input is absent where it is not one of the file's columns. */
export interface Pair {
  input?: Candidate;
  output: Candidate;
  points: number;
  /** The share of the output's variance that the input explains. */
  fit: number;
}

const POINTS = {
  /** By the rank of a name's hint; the same is taken off for the other part. */
  name: [0, 0.75, 2, 6],
  /** For an input that steps; the same is taken off for an output that does, and twice that for an exact ramp. */
  steps: 3,
  /** Taken off for the weather or a flag, and for a state or an attribute. */
  aside: 4,
  /** For an output that its input explains wholly. */
  fit: 5,
  /** The most for an output that lags its input. It is reached at one decade. */
  order: 2,
  /** For names that belong together. */
  linked: 2,
  /** For an output that follows a set point. */
  controlled: 3,
  /** Taken off for a sensor that moves much less than another of its kind, as one further from a heater does. */
  weaker: 2,
};

/** A pair leads clearly by this many points. */
export const LEAD = 1.5;

/** An output answers an input that explains this share of its variance. */
export const ANSWERS = 0.6;

/** A sensor moves much less than another below this ratio. */
const WEAKER = 0.6;

/** Only the likeliest inputs and outputs are paired, and only the best pairs are tried the other way round. */
const MOST = { inputs: 8, outputs: 200, pairs: 16 };

function pointsAs(part: "input" | "output", candidate: Candidate): number {
  const [own, other] =
    part === "input" ? [candidate.input, candidate.output] : [candidate.output, candidate.input];
  return (
    POINTS.name[own] -
    POINTS.name[other] +
    (candidate.steps ? (part === "input" ? POINTS.steps : -POINTS.steps) : 0) -
    (candidate.ramps && part === "output" ? 2 * POINTS.steps : 0) -
    (candidate.bystander || (candidate.series.secondary && own < 3) ? POINTS.aside : 0)
  );
}

function likeliest(part: "input" | "output", among: Candidate[], most: number): Candidate[] {
  return among.toSorted((a, b) => pointsAs(part, b) - pointsAs(part, a)).slice(0, most);
}

/** Whether two signals measure the same quantity, going by their names and units. */
function alike(a: Candidate, b: Candidate): boolean {
  const [first, second] = [a.series.unit, b.series.unit];
  if (first !== second) return false;
  return a.quantity === b.quantity && (a.quantity !== undefined || first !== undefined);
}

/** The best pairs, best first. Without `inputs` it ranks the outputs alone, and without `evidence` by their names alone. */
export function rankPairs(
  inputs: Candidate[] | undefined,
  outputs: Candidate[],
  setpoints: Candidate[],
  evidence?: Evidence,
): Pair[] {
  // Of two signals, one may be so plainly the command that nothing the two show together could change the order.
  if (
    evidence &&
    inputs?.length === 2 &&
    new Set([...inputs, ...outputs]).size === 2 &&
    outputs.length === 2 &&
    setpoints.length === 0
  ) {
    const [first, second] = rankPairs(inputs, outputs, setpoints);
    if (first.input?.steps && first.points - second.points > POINTS.fit + 2 * POINTS.order + LEAD)
      return [first];
  }
  const measured = likeliest("output", outputs, MOST.outputs);
  const controlled = measured.filter((output) =>
    setpoints.some((target) => evidence?.follows(output, target)),
  );
  const pairs = (inputs ? likeliest("input", inputs, MOST.inputs) : [undefined]).flatMap((input) => {
    const own = measured.flatMap((output) =>
      output === input
        ? []
        : { input, output, fit: input?.moves && evidence ? evidence.fit(input, output) : 0 },
    );
    const answering = own.flatMap(({ output, fit }) => (fit >= ANSWERS && !output.bystander ? output : []));
    return own.map(({ output, fit }): Pair => {
      const weaker =
        evidence &&
        answering.some(
          (other) => alike(output, other) && evidence.spread(output) < WEAKER * evidence.spread(other),
        );
      const points =
        pointsAs("output", output) +
        (input
          ? pointsAs("input", input) + POINTS.linked * Number(areLinked(input.series, output.series))
          : 0) +
        POINTS.fit * fit +
        (controlled.includes(output) ? POINTS.controlled : weaker ? -POINTS.weaker : 0);
      return { input, output, fit, points };
    });
  });
  const byPoints = (a: Pair, b: Pair): number => b.points - a.points;
  const best = pairs.sort(byPoints).slice(0, MOST.pairs);
  for (const pair of best) {
    // An input that steps is known to come first, and a quicker sensor must not lose to a slower one for that.
    const order =
      !pair.input?.moves || !evidence
        ? 0
        : pair.input.steps && !pair.output.steps
          ? 1
          : evidence.order(pair.input, pair.output);
    pair.points += POINTS.order * Math.max(-1, Math.min(1, order));
  }
  return best.sort(byPoints);
}
