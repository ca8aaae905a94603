// The Åström–Hägglund batch: `npm run bench -- tuning [exact | identified [SEED]]`.
import { compareWithSimc } from "./tuning/exact.js";
import { tuneFromTests } from "./tuning/identified.js";

const [part, seed = "1"] = process.argv.slice(2);
if (part !== undefined && !(["exact", "identified"].includes(part) && /^\d+$/.test(seed))) {
  console.error('Give "exact", or "identified" and a whole seed, or nothing for both.');
  process.exit(2);
}
if (part !== "identified") {
  console.log(`Load IAE of the optimal PI over SIMC's, on the exact plants\n\n${compareWithSimc()}\n`);
}
if (part !== "exact") {
  console.log(`PI at Ms 1.6 from a step test with 1 % noise\n\n${tuneFromTests(Number(seed))}\n`);
}
