// Records of a closed loop that lack the controller's output.
import { createWarning, DeadtimeError, type Experiment, type Signal, type Warning } from "@deadtime/core";
import { createPid, extent, median, type PidLaw } from "@deadtime/signals";
import { hintOf } from "../pairs/hints.js";
import { quote } from "../text.js";
import type { Cast } from "./roles.js";

/** A loop holds its measurement within this share of the set point's range for most of the time. */
const TRACKING = 0.25;

/** A cast from which a controller's output can be rebuilt. One with no output is refused later, with its columns. */
export function checkedForPid<Found extends Cast>(cast: Found): Found {
  if (cast.outputs.length > 1 || (cast.outputs.length === 1 && cast.setpoints.length !== 1)) {
    throw new DeadtimeError(
      "column-required",
      "The controller's output is rebuilt from one set point and one measurement.",
      "Pass --setpoint and --output with a name or a position.",
    );
  }
  return cast;
}

/** What a controller made of the set point and the measurement. It holds its output where either is missing. */
export function rebuildInput(
  time: Float64Array,
  setpoint: Float64Array,
  measured: Float64Array,
  law: PidLaw,
): Signal {
  const control = createPid(law);
  let [target, last] = [NaN, NaN];
  const values = time.map((now, k) => {
    if (!Number.isNaN(setpoint[k])) target = setpoint[k];
    if (Number.isNaN(target + measured[k])) return NaN;
    const elapsed = now - last || 0;
    last = now;
    return control(target, measured[k], elapsed);
  });
  return { name: "controller output", values };
}

/** The warning for an input that is named like a set point, and that an output follows as a loop would. */
export function setpointWarnings({ inputs, outputs }: Experiment): Warning[] {
  return inputs.flatMap(({ name, values }) => {
    if (hintOf(name).setpoint === 0) return [];
    const [low, high] = extent(values);
    const follower = outputs.find(
      (output) =>
        median(Float64Array.from(values, (value, k) => Math.abs(value - output.values[k]))) <
        TRACKING * (high - low),
    );
    if (!follower) return [];
    return createWarning(
      "setpoint-as-input",
      `${quote(follower.name)} follows ${quote(name)}, which is named like a set point, so this model is of the whole loop and not of the plant. Do not tune with it.`,
      "Give the controller's output as --input, or the controller's settings as --pid KC,TI[,TD].",
    );
  });
}
