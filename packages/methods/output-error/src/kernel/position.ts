import { actuatorPosition } from "@deadtime/lti";
import { atRows, commandsIn } from "../record/commands.js";
import type { Track } from "../record/track.js";
import type { Model, Term } from "./model.js";

/** The step of the one-sided difference for a parameter that has no secant. */
const SMOOTH_STEP = 1e-6;

/** A channel's actuator terms, in the order in which they act. */
export function actuatorsOf({ terms }: Pick<Model, "terms">, input: number): Term[] {
  return terms
    .filter((term) => term.actuator && term.input === input)
    .sort((a, b) => Number(a.kind === "curve") - Number(b.kind === "curve"));
}

/** Writes the position of one track's actuator at each row, for given values of its terms' parameters. */
type Stroke = (values: number[][], out: Float64Array) => Float64Array;

function strokeOf(track: Track, input: number, terms: Term[]): Stroke {
  // Only a rate limit goes on moving while the command is held.
  const commands = commandsIn(track, input, !terms.some(({ kind }) => kind === "rate-limit"));
  const options = { time: commands.time, initialInput: track.levels[input], out: commands.work };
  return (values, out) => {
    const parts = terms.flatMap(({ actuator }, t) => actuator?.(values[t], track.record) ?? []);
    actuatorPosition(parts, commands.values, options);
    return atRows(commands, track, out);
  };
}

/** What drives a channel's linear part: its input, or the position of its actuator. */
export function positionOf(model: Model, track: Track, input: number): Float64Array {
  const terms = actuatorsOf(model, input);
  if (terms.length === 0) return track.inputs[input];
  const values = terms.map(({ parameters }) => parameters.map(({ value }) => value));
  return strokeOf(track, input, terms)(values, new Float64Array(track.rows));
}

/**
 * An actuator's position and its derivatives by the free parameters, kept up to date during a descent. The laws
 * have corners and jumps, so the derivatives are secants over each parameter's own step.
 */
export class Position {
  readonly values: Float64Array;
  readonly slopes: { term: number; place: number; step: number; values: Float64Array }[];
  private readonly stroke: Stroke;
  private readonly below: Float64Array;
  /** The parameters that `values` and `slopes` are for. */
  private readonly parameters: number[][];
  private computed = false;

  /** `starts` says where each term's parameters begin in `theta`. */
  constructor(
    track: Track,
    input: number,
    terms: Term[],
    private readonly starts: number[],
    withSlopes: boolean,
  ) {
    this.stroke = strokeOf(track, input, terms);
    this.values = new Float64Array(track.rows);
    this.slopes = terms.flatMap(({ parameters }, t) =>
      parameters.flatMap(({ range, secant = 0 }, i) =>
        withSlopes && range[0] < range[1]
          ? [{ term: t, place: starts[t] + i, step: secant, values: new Float64Array(track.rows) }]
          : [],
      ),
    );
    this.parameters = terms.map(({ parameters }) => parameters.map(({ value }) => value));
    this.below = new Float64Array(this.slopes.length && track.rows);
  }

  update(theta: number[]): void {
    const { stroke, starts, parameters } = this;
    const same = parameters.every((own, t) => own.every((value, i) => value === theta[starts[t] + i]));
    if (same && this.computed) return;
    this.computed = true;
    parameters.forEach((own, t) => own.forEach((_, i) => (own[i] = theta[starts[t] + i])));
    stroke(parameters, this.values);
    for (const { term, place, step, values } of this.slopes) {
      const moved = (change: number, out: Float64Array): Float64Array => {
        parameters[term][place - starts[term]] = theta[place] + change;
        stroke(parameters, out);
        parameters[term][place - starts[term]] = theta[place];
        return out;
      };
      moved(step || SMOOTH_STEP, values);
      const below = step ? moved(-step, this.below) : this.values;
      const scale = 1 / (2 * step || SMOOTH_STEP);
      for (let k = 0; k < values.length; k++) values[k] = (values[k] - below[k]) * scale;
    }
  }
}
