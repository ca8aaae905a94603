/** An actuator that stops short of the logged command, at one end of its travel or at both. */
import type { Slot } from "../kernel/model.js";
import { actuatorKind } from "./actuator-kind.js";
import { scanned } from "./actuator-variant.js";

const SHARES = [0.05, 0.12, 0.2, 0.3, 0.45, 0.6];

export const limit = actuatorKind("limit", ({ low, high }) => {
  const upper = (share: number): Slot => scanned(high - share * (high - low), [low, high]);
  const lower = (share: number): Slot => scanned(low + share * (high - low), [low, high]);
  return [
    {
      label: "an upper limit",
      grid: SHARES.map((share) => [upper(share)]),
      law: ([top]) => ({ parameters: { high: top } }),
    },
    {
      label: "a lower limit",
      grid: SHARES.map((share) => [lower(share)]),
      law: ([bottom]) => ({ parameters: { low: bottom } }),
    },
    {
      label: "limits at both ends",
      grid: [0.1, 0.25, 0.4].flatMap((a) => [0.1, 0.25, 0.4].map((b) => [lower(a), upper(b)])),
      // A descent may take the two past each other.
      law: ([a, b]) => ({ parameters: { low: Math.min(a, b), high: Math.max(a, b) } }),
    },
  ];
});
