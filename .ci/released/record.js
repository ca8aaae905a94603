// Records what a release promises: `node .ci/released/record.js CHECKOUT`, for a built checkout of that release.
// The record is named by the release's version and commit.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { readManifest, root } from "../workspace.js";
import { fieldsOf, flagsOf } from "./command-line.js";

const checkout = resolve(process.argv[2]);
const commit = execFileSync("git", ["rev-parse", "--short=7", "HEAD"], { cwd: checkout, encoding: "utf8" });
const target = join(root, ".ci/released", `${readManifest(checkout).version}+${commit.trim()}`);
if (existsSync(join(target, "api"))) throw new Error(`${target} is already recorded.`);
const scratch = mkdtempSync(join(tmpdir(), "deadtime-release-"));
cpSync(join(checkout, "docs/samples"), scratch, { recursive: true });

const cli = join(checkout, "apps/cli/dist/deadtime.js");
const deadtime = (line) =>
  execFileSync(process.execPath, [cli, ...line.split(" ")], {
    cwd: scratch,
    encoding: "utf8",
    stdio: "pipe",
  });
const save = (name, value) => writeFileSync(join(target, name), `${JSON.stringify(value, null, 2)}\n`);

const HEATER = "0.7*exp(-18s)/(140s+1)";
const MOTOR = "25*exp(-0.03s)/(0.15s+1)";
const LAG = "2*exp(-3s)/(5s+1)";

/** Each document's true plant, a channel at a time; its record, or the flags that simulate one; and those that fit it. */
const DOCUMENTS = {
  "first-order": [[HEATER], "step.csv", ""],
  merged: [[HEATER], "step.csv prbs.csv", "--merge --model fopdt --fix delay=18"],
  "two-inputs": [
    ["0.9*exp(-15s)/(60s+1)", "-0.25*exp(-5s)/(25s+1)"],
    "two-inputs.csv",
    "--input Steam --input Feed",
  ],
  separable: [[HEATER], "prbs.csv", "--method gsepniv --poles 1"],
  explained: [[HEATER], "prbs.csv", "--explain"],
  actuator: [[MOTOR], "motor.csv", ""],
  area: [[HEATER], "step.csv", "--method area"],
  resonant: [["2*exp(-s)/(4s^2+s+1)"], "--signal prbs", ""],
  "inverse-response": [["(1-3s)*exp(-s)/((6s+1)*(2s+1))"], "--signal prbs", "--model sopdt-zero"],
  integrator: [["0.1*exp(-2s)/(s*(3s+1))"], "--signal doublet", "--model foipdt"],
  "third-order": [["exp(-s)/((5s+1)*(s^2+0.4s+1))"], "--signal prbs", "--poles 3"],
  moments: [[LAG], "--signal half-sine", "--method moments --model fopdt --refine"],
  pulse: [[LAG], "--signal pulse", "--method pulse --poles 1"],
  modulating: [[LAG], "--signal prbs", "--method modulating --poles 1"],
  "state-delay": [["exp(-2s)/(s+0.5+0.3*exp(-s))"], "--signal prbs", "--state-delay"],
};

/** Commands whose JSON is promised. They run beside the samples and the documents above. */
const COMMANDS = [
  "identify step.csv --input Q1 --output T1 --model fopdt",
  "identify absent.csv",
  "compare step.csv --model fopdt --to 600",
  "inspect step.csv",
  "validate first-order.json prbs.csv",
  "tune first-order.json --controller pid --ms 1.4 --form series --time-unit min",
  "tune first-order.json --for arduino",
  "tune actuator.json --for wpilib --full-output 12",
  "identify motor.csv --explain",
  "identify loop.csv",
  "scan historian.csv",
  "scan sticky.csv",
  "report two-inputs.json --rule simc",
  "export first-order.json --format state-space",
  "export first-order.json --format difference --dt 5",
  "simulate first-order.json --signal prbs --noise 1%",
  "track prbs.csv --cold --delay 18 --poles 1 --bandwidth 0.02 --every 900",
];

mkdirSync(join(target, "documents"), { recursive: true });
cpSync(join(checkout, ".ci/api"), join(target, "api"), { recursive: true });

for (const [name, [plants, record, flags]] of Object.entries(DOCUMENTS)) {
  const simulated = record.startsWith("--");
  if (simulated) deadtime(`simulate ${plants[0]} ${record} --noise 0.2% --out ${name}.csv`);
  deadtime(`identify ${simulated ? `${name}.csv` : record} --out ${name}.json ${flags}`.trim());
  cpSync(join(scratch, `${name}.json`), join(target, "documents", `${name}.json`));
}
save("plants.json", Object.fromEntries(Object.entries(DOCUMENTS).map(([name, [plants]]) => [name, plants])));
writeFileSync(join(target, "tuning.json"), deadtime("tune first-order.json --json"));

function jsonFields(line) {
  try {
    return fieldsOf(deadtime(`${line} --json`));
  } catch (failure) {
    return fieldsOf(failure.stdout);
  }
}
const names = [...new Set(COMMANDS.map((line) => line.split(" ")[0]))];
save("command-line.json", {
  flags: Object.fromEntries(names.map((name) => [name, flagsOf(deadtime(`${name} --help`)).join(" ")])),
  fields: Object.fromEntries(COMMANDS.map((line) => [line, jsonFields(line).join(" ")])),
  summaryColumns: deadtime("identify step.csv --model fopdt --csv").split("\n")[0],
});
rmSync(scratch, { recursive: true });
