/** No motion until the command is some way from zero, as in a motor with friction. */
import type { Slot } from "../kernel/model.js";
import { THRESHOLDS } from "../thresholds.js";
import { actuatorKind } from "./actuator-kind.js";
import { scanned, type Variant } from "./actuator-variant.js";

const SHARES = [0.02, 0.05, 0.1, 0.17, 0.25, 0.35, 0.5];

export const deadZone = actuatorKind("dead-zone", ({ low, high }) => {
  const reach = Math.max(high, -low);
  const nearest = Math.max(low, -high, 0);
  const width = (share: number): Slot => scanned(nearest + share * (reach - nearest), [0, 0.9 * reach]);
  // Far from zero there is nothing to see of it.
  if (nearest > reach / 2) return [];
  const both = Math.min(high, -low) > reach / 10;
  const sides = both ? ["positive", "negative"] : [high > -low ? "positive" : "negative"];
  const even: Variant = {
    label: "a dead zone",
    // Whatever is driven both ways has friction, which matters to a loop long before it shows much in a test.
    expected: both,
    admissible: (_, { parameters: [{ value }], required = false }) =>
      required || value > THRESHOLDS.leastDeadZone,
    grid: SHARES.map((share) => [width(share)]),
    law: ([value]) => ({ parameters: Object.fromEntries(sides.map((side) => [side, value])) }),
  };
  const uneven: Variant = {
    label: "an uneven dead zone",
    grid: SHARES.map((share) => [width(share), width(share)]),
    law: ([positive, negative]) => ({ parameters: { positive, negative } }),
  };
  return both ? [even, uneven] : [even];
});
