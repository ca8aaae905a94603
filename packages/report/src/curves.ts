// A channel's responses with their uncertainty, as numbers, so that the page and the report draw the same.
import type { Channel, OutputModel, TransferFunction } from "@deadtime/core";
import {
  frequencyGrid,
  frequencyResponse,
  poles,
  responseDuration,
  sampleModels,
  stepResponse,
} from "@deadtime/lti";
import { quantile, sampleTimes } from "@deadtime/signals";
import { shorten, withUnit } from "./units.js";

/** A response of a channel. */
export interface Curve {
  /** What `y` is, with its unit. */
  label: string;
  /** Seconds, or rad/s. */
  x: Float64Array;
  /** The model's response. */
  y: Float64Array;
  /** The lower and upper edges that hold 95 % of models drawn from the uncertainty; absent without standard errors. */
  band?: Float64Array[];
  /** The responses of the other plants that the record allows; absent if the model has none. */
  plausible?: Float64Array[];
}

const DRAWS = 200;

/** Whether anything is known of a channel's uncertainty. */
export function isUncertain({ covariance }: OutputModel, channel: Channel): boolean {
  const joint = covariance?.parameters.some(({ input }) => input === channel.input);
  return joint || Object.values(channel.parameters).some(({ stdError = 0 }) => stdError > 0);
}

/** The channel, its plausible plants, and then models drawn from its uncertainty. */
function withOthers(output: OutputModel, channel: Channel): TransferFunction[] {
  const draws = isUncertain(output, channel) ? sampleModels({ ...output, channels: [channel] }, { count: DRAWS }) : [];
  return [channel, ...(channel.plausible ?? []), ...draws.flat()];
}

function curveOf(channel: Channel, label: string, x: Float64Array, [y, ...others]: Float64Array[]): Curve {
  const plausible = others.slice(0, channel.plausible?.length ?? 0);
  const draws = others.slice(plausible.length);
  const columns = Array.from(x, (_, k) => draws.map((draw) => draw[k]));
  const edge = (share: number): Float64Array => Float64Array.from(columns, (values) => quantile(values, share));
  return { label, x, y, ...(draws.length > 0 && { band: [edge(0.025), edge(0.975)] }), ...(plausible.length > 0 && { plausible }) };
}

/** The response of one of an output's channels to a step of one unit, until it settles. */
export function stepCurve(output: OutputModel, channel: Channel): Curve {
  const duration = responseDuration(channel);
  const cycles = (duration * Math.max(0, ...poles(channel).map((pole) => pole.imaginary))) / (2 * Math.PI);
  const points = Math.round(Math.min(1400, Math.max(300, 16 * cycles)));
  const time = sampleTimes(points + 1, duration / points);
  const responses = withOthers(output, channel).map((model) => stepResponse(model, time));
  return curveOf(channel, withUnit(`Change in ${shorten(output.name, 30)}`, output.unit), time, responses);
}

/** The gain, and then the phase in degrees, of one of an output's channels against frequency. */
export function bodeCurves(output: OutputModel, channel: Channel): Curve[] {
  const grid = frequencyGrid(channel);
  // A sharp resonance would fall between the grid's points.
  const peaks = poles(channel).map((pole) => pole.imaginary);
  const x = Float64Array.from([
    ...grid,
    ...peaks.filter((w) => w > grid[0] && w < grid[grid.length - 1]),
  ]).sort();
  const responses = withOthers(output, channel).map((model) => frequencyResponse(model, x));
  const gains = responses.map(({ magnitude }) => magnitude);
  const phases = responses.map(({ phase }) => phase.map((angle) => (angle * 180) / Math.PI));
  const named = output.unit && channel.inputUnit && output.unit !== channel.inputUnit;
  const unit = named ? `${output.unit} per ${channel.inputUnit}` : "ratio";
  return [curveOf(channel, withUnit("Gain", unit), x, gains), curveOf(channel, "Phase (°)", x, phases)];
}
