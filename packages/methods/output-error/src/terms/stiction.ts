/**
 * A valve that sticks until the command has crossed a band, and then jumps. Without the jump it is backlash.
 * An error in the jump adds up from slip to slip, so the cost has a narrow well among many shallow ones.
 */
import type { Slot } from "../kernel/model.js";
import { actuatorsOf } from "../kernel/position.js";
import { actuatorKind } from "./actuator-kind.js";
import { scanned, type Variant } from "./actuator-variant.js";
import { reverses, startsInPlay } from "./backlash.js";

const steps = (from: number, to: number, count: number): number[] =>
  Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));

export const stiction = actuatorKind("stiction", (commands, dataset, fit, input) => {
  const slots = (band: number, jump: number): Slot[] => [
    scanned(band, [-7, 0], 0.03),
    scanned(jump, [0, 1], 0.015),
    ...startsInPlay(dataset),
  ];
  // Its parameters are the logarithm of the band, and the jump's share of it.
  const over = (bands: number[], jumps: number[]): Variant => ({
    label: "stiction",
    grid: bands.flatMap((band) => jumps.map((jump) => slots(band, jump))),
    law([logarithm, share, ...starts], record) {
      const band = Math.exp(logarithm);
      return {
        parameters: { band, jump: share * band, initialOffset: (starts[record] * band * (1 + share)) / 2 },
      };
    },
  });
  const near = ([band]: number[]): Variant => ({
    ...over(steps(band - 0.3, band + 0.3, 13), steps(0.08, 1, 40)),
    rough: true,
  });
  // Backlash, if it has been found, tells the band roughly.
  const play = actuatorsOf(fit, input).find(({ kind }) => kind === "backlash")?.parameters[0].value;
  if (!reverses(commands)) return [];
  return [play ? near([Math.log(play)]) : { ...over(steps(-4.5, -0.7, 14), [0.05, 0.5, 1]), near }];
});
