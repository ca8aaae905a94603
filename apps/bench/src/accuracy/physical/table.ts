// How the default estimator and the default tuning fare on the physical plants.
import type { ModelDocument, OutputModel } from "@deadtime/core";
import { identify } from "@deadtime/identify";
import { stepResponse } from "@deadtime/lti";
import { tune, type Tuning } from "@deadtime/tuning";
import { markdownTable } from "../../support/table.js";
import { percent } from "../solved.js";
import type { Linearised } from "./dynamics.js";
import { PLANTS } from "./plants.js";
import { type PhysicalTrial, physicalTrial, TESTS } from "./tests.js";

/** A step response is right within this share of the plant's, at its mean time and at three times that. */
const RIGHT = 0.3;

export interface Judgement {
  right: boolean;
  wrongSign: boolean;
  /** The events and actuators in the model that the plant lacks. */
  invented: string[];
  /** The default tuning's worst peak sensitivity on the plant. */
  ms: number;
}

function inventedIn(output: OutputModel, { plant, experiment }: PhysicalTrial): string[] {
  const found = {
    load: output.disturbance?.loads.length,
    tail: output.disturbance?.tails?.length,
    drift: output.drift,
    "earlier input": output.initialInputs?.[0] !== experiment.inputs[0].values[0],
    runaway: output.predictor,
  };
  return [
    ...Object.entries(found).flatMap(([name, present]) => (present ? [name] : [])),
    ...(output.channels[0].actuator ?? [])
      .map(({ kind }) => kind)
      .filter((kind) => !plant.actuators.includes(kind)),
  ];
}

/** Of a PI controller whose hold adds half a sample of delay; infinite if the Nyquist curve circles −1. */
function peakSensitivity(plant: Linearised, { kc, ti }: Tuning, period: number): number {
  let [peak, angle] = [1, -Math.PI / 2];
  for (let w = 0.01 / plant.meanTime; w < Math.PI / period; w *= 1.03) {
    const [a, b] = plant.frequencyResponse(w);
    const [gain, phase] = [
      kc * Math.hypot(a, b) * Math.hypot(1, 1 / (w * (ti ?? Infinity))),
      Math.atan2(b, a) - Math.atan(1 / (w * (ti ?? Infinity))) - (w * period) / 2,
    ];
    const [real, imaginary] = [1 + gain * Math.cos(phase), gain * Math.sin(phase)];
    const turn = Math.atan2(imaginary, real) - angle;
    angle += turn - 2 * Math.PI * Math.round(turn / (2 * Math.PI));
    peak = Math.max(peak, 1 / Math.hypot(real, imaginary));
  }
  return kc * plant.gain > 0 && Math.abs(angle) < Math.PI ? peak : Infinity;
}

export function judge(trial: PhysicalTrial, document: ModelDocument): Judgement {
  const { truths, period } = trial;
  const [output] = document.outputs;
  const [channel] = output.channels;
  const times = [1, 3].map((factor) => factor * truths[0].meanTime);
  const found = stepResponse(channel, times);
  const right = times.every((time, i) => {
    const ratios = truths.map((truth) => found[i] / truth.stepResponse(time));
    return Math.max(...ratios) > 1 - RIGHT && Math.min(...ratios) < 1 + RIGHT;
  });
  const tuning = channel.structure === "none" ? undefined : tune(document, { controller: "pi", draws: 0 });
  return {
    right,
    wrongSign: channel.parameters.gain.value * truths[0].gain < 0,
    invented: inventedIn(output, trial),
    ms: tuning ? Math.max(...truths.map((truth) => peakSensitivity(truth, tuning, period))) : Infinity,
  };
}

/** Each plant under each test, `count` times. */
export function physicalTable(count: number, firstSeed: number): string {
  const results = Object.entries(PLANTS).flatMap(([plant, plantOf], i) =>
    Object.entries(TESTS).flatMap(([test, testOf], j) =>
      Array.from({ length: count }, (_, k) => {
        const trial = physicalTrial(plantOf, testOf, firstSeed + 10_000 * i + 1000 * j + k);
        return { groups: [plant, test, "All"], ...judge(trial, identify(trial.experiment)) };
      }),
    ),
  );
  const rows = [...Object.keys(PLANTS), ...Object.keys(TESTS), "All"].map((name) => {
    const own = results.filter(({ groups }) => groups.includes(name));
    return [
      name,
      percent(own.map(({ right }) => right)),
      percent(own.map(({ wrongSign }) => wrongSign)),
      percent(own.map(({ invented }) => invented.length > 0)),
      percent(own.map(({ ms }) => ms > 2)),
    ];
  });
  return markdownTable(
    ["Plant or test", "Right", "Wrong sign", "Event or actuator that it lacks", "True Ms over 2"],
    rows,
  );
}
