import {
  checkNumber,
  DeadtimeError,
  type ModelDocument,
  type OutputModel,
  type Source,
  type TransferFunction,
  type Warning,
} from "@deadtime/core";
import { checkModel, formatNumber, isStable, sampleModels } from "@deadtime/lti";
import { readConventions, type Conventions } from "./conventions.js";
import type { Names } from "./forms.js";
import { choosePair } from "./pair.js";
import { outline, type Outline } from "./sweep.js";
import type { LoopOptions, RelativeGainArray } from "./types.js";

/** Everything about a loop but its controller. */
export interface Loop {
  /** The model as given. */
  plant: Outline;
  /** The same with the controller's half sample of delay. */
  sampled: Outline;
  /** Draws from the model's uncertainty, without that half sample. */
  drawn: Outline[];
  conventions: Conventions;
  names: Names;
  source?: Source;
  interaction: RelativeGainArray | null;
  warnings: Warning[];
  notes: string[];
}

/** A plant with more delay. */
export function withDelay(plant: Outline, added: number): Outline {
  return { ...plant, model: { ...plant.model, delay: plant.model.delay + added } };
}

function readPlant(model: TransferFunction, { input, output }: Names): Outline {
  const plant = outline(checkModel(model));
  const path = input === null ? "The input has no" : `"${input}" has no`;
  const target = output === null ? "the output" : `"${output}"`;
  if (plant.gain === 0 || plant.integrators < 0) {
    throw new DeadtimeError(
      "no-effect",
      `${path} ${plant.gain === 0 ? "" : "lasting "}effect on ${target}, so no controller can hold a set point with it.`,
      "Choose another input or output, or test the plant again with a larger move.",
    );
  }
  // Only the approximant's poles are known, and they may not be all those on the right.
  if (plant.model.stateDelay && (plant.integrators > 0 ? plant.unstable > 0 : !isStable(plant.model))) {
    throw new DeadtimeError(
      "not-applicable",
      "The model has a state delay and is unstable.",
      "Identify a model with an input delay only, and tune that.",
    );
  }
  return plant;
}

function draw(output: OutputModel, index: number, options: LoopOptions): Outline[] {
  const count = checkNumber("draws", options.draws ?? 60, { min: 0, max: 10000, integer: true });
  const { input, parameters = {} } = output.channels[index];
  const { covariance } = output;
  const uncertain =
    Object.values(parameters).some(({ stdError }) => stdError) ||
    covariance?.parameters.some((row, i) => row.input === input && covariance.matrix[i]?.[i] > 0);
  if (!uncertain) return [];
  const channels = output.channels.map((channel) => ({ ...channel, parameters: channel.parameters ?? {} }));
  const models = sampleModels({ ...output, channels }, { count, seed: options.seed });
  return models.map((each) => outline(checkModel(each[index])));
}

function conventionNotes({ inputSpan, outputSpan, sampleTime }: Conventions): string[] {
  const notes = [
    inputSpan === null
      ? "Gains are in the signals' own units, and the proportional band holds only if both have the same span. " +
        "For a controller that works in percent, give --input-span and --output-span."
      : `Gains are in percent of an input span of ${inputSpan} per percent of an output span of ${outputSpan}.`,
  ];
  if (sampleTime) notes.push(`Sampling adds ${formatNumber(sampleTime / 2)} s, half a period, to the delay.`);
  return notes;
}

/** Checks a model and the options, and picks out the loop. */
export function readLoop(model: TransferFunction | ModelDocument, options: LoopOptions): Loop {
  const conventions = readConventions(options);
  const isDocument = typeof model === "object" && model !== null && "outputs" in model;
  const choice = isDocument ? choosePair(model, options) : undefined;
  const names = {
    input: choice?.channel.input ?? null,
    output: choice?.output.name ?? null,
    inputUnit: choice?.channel.inputUnit,
    outputUnit: choice?.output.unit,
  };
  const given = choice?.channel ?? (model as TransferFunction);
  const plant = readPlant(given, names);
  // A bare channel brings its own standard errors.
  const output = choice?.output ?? ({ name: "y", channels: [given] } as OutputModel);
  const notes = [...(choice?.notes ?? []), ...conventionNotes(conventions)];
  if (plant.model.stateDelay)
    notes.push("The responses use a Padé approximant of the state delay; the margins do not.");
  return {
    plant,
    sampled: withDelay(plant, (conventions.sampleTime ?? 0) / 2),
    drawn: draw(output, choice ? output.channels.indexOf(choice.channel) : 0, options),
    conventions,
    names,
    source: isDocument ? model.source : undefined,
    interaction: choice?.interaction ?? null,
    warnings: choice?.warnings ?? [],
    notes,
  };
}
