import { standardDeviation } from "@deadtime/signals";
import { regress } from "@deadtime/solvers";
import type { Recording } from "./record.js";

/**
 * Whether the input is one steady sine, for which $u(t + d) + u(t - d)$ is proportional to $u(t)$.
 * It shows one gain and one phase, which many models share; standard errors miss this when a
 * spurious resonance has fitted the noise.
 */
export function isOneTone({ inputIntegral, from, to, busy }: Recording): boolean {
  const cells = 499;
  const u = inputIntegral.areas(from, (to - from) / cells, new Float64Array(cells));
  const follows = (d: number): boolean => {
    const middle = u.subarray(d, -d);
    const sides = middle.map((_, k) => u[k] + u[k + 2 * d]);
    return regress([middle, middle.map(() => 1)], sides).cost < cells * (0.05 * standardDeviation(u)) ** 2;
  };
  return busy && [7, 23, 61].every(follows);
}
