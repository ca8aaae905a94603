import { expect, test } from "vitest";
import { faultsOf, LOOK_ALIKES } from "./look-alikes.js";

// A record can be unlucky, so each kind is judged by a rate over the first seeds: three of three, or else eight of ten.
test.each(Object.keys(LOOK_ALIKES))("%s", (name) => {
  const faults = [];
  for (let seed = 1; seed <= (faults.length > 0 ? 10 : 3) && faults.length <= 2; seed++) {
    const found = faultsOf(name, seed);
    if (found.length > 0) faults.push(`seed ${seed}: ${found.join(", ")}`);
  }
  expect(faults.length, faults.join("; ")).toBeLessThanOrEqual(2);
});
