// The Monte-Carlo checks of Ollivier et al. (2007), and the tracker's endurance. Arguments choose among them.
import { endurance } from "./modulating/endurance.js";
import { type Checked, onlineExamples, table0, table1, table2 } from "./modulating/tables.js";
import { describeHardware } from "./support/hardware.js";

const CHECKS: Record<string, [title: string, run: () => Checked]> = {
  table0: ["Table 0: mean (standard deviation) of 100 runs", () => table0(100)],
  table1: ["Table 1: mean (standard deviation) of 100 runs", () => table1(100)],
  table2: ["Table 2: mean (standard deviation) of 100 runs", () => table2(100)],
  online: ["Examples 1, 4 and 5: RMS errors, mean of 20 runs", () => onlineExamples(20)],
  endurance: [`The tracker over ten million samples, on ${describeHardware()}`, endurance],
};

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !Object.hasOwn(CHECKS, name));
if (unknown !== undefined) {
  console.error(`No check "${unknown}". Choose among: ${Object.keys(CHECKS).join(", ")}.`);
  process.exit(2);
}
for (const name of asked.length > 0 ? asked : Object.keys(CHECKS)) {
  const [title, run] = CHECKS[name];
  const { table, misses } = run();
  console.log(
    `## ${title}\n\n${table}\n\n${misses.length > 0 ? `Missed: ${misses.join("; ")}.` : "All within tolerance."}\n`,
  );
  if (misses.length > 0) process.exitCode = 1;
}
