// Simulated records with the traits of measured ones. Each comes with what must be true of its estimate.
import { fitOutputError } from "../src/index.js";
import { ACTUATORS } from "./look-alikes/actuators.js";
import { DISTURBED } from "./look-alikes/disturbed.js";
import { INPUTS } from "./look-alikes/inputs.js";
import { LINEAR } from "./look-alikes/linear.js";
import { LOOPS } from "./look-alikes/loops.js";
import { NEAR_WARNINGS } from "./look-alikes/near-warnings.js";
import { SENSORS } from "./look-alikes/sensors.js";

/** From a seed: the record, its checks and any options. */
export const LOOK_ALIKES = {
  ...LINEAR,
  ...DISTURBED,
  ...SENSORS,
  ...INPUTS,
  ...ACTUATORS,
  ...LOOPS,
  ...NEAR_WARNINGS,
};

/** Everything that is wrong with the estimate of one look-alike. */
export function faultsOf(name, seed) {
  const [data, checks, options] = LOOK_ALIKES[name](seed);
  const estimate = fitOutputError(data, options);
  return checks.map((check) => check(estimate)).filter(Boolean);
}
