import { once } from "node:events";
import { describe, expect, it } from "vitest";
import { useCli } from "./harness.js";

const { run, json, start, read, write } = useCli();
const HEATER = "0.7*exp(-18s)/(140s+1)";

const lines = (text) => text.trim().split("\n");
const numbers = (csv) =>
  lines(csv)
    .slice(1)
    .map((line) => line.split(",").map(Number));

function expectChannel({ parameters }, truth) {
  for (const [name, value] of Object.entries(truth)) {
    expect(Math.abs(parameters[name].value / value - 1), name).toBeLessThan(0.05);
  }
}

describe.concurrent("identify", () => {
  it("shows the formula, units, fit, plot, guesses and next command, with no colour in a pipe", async () => {
    const { stdout, stderr, status } = await run("identify step.csv");
    expect([status, stderr]).toEqual([0, ""]);
    for (const part of [
      /G\(s\) = 0\.\d+\*exp\(-1[78]/,
      /gain +0\.\d+ ± 0\.\d+ °C\/%/,
      /Fit to T1: 98/,
      /─╯/,
      /Guessed.*"Q1"/,
      /deadtime tune /,
    ]) {
      expect(stdout).toMatch(part);
    }
    expect(stdout).not.toContain("\u001b");
  });

  it("saves a document that validate, tune and report take", async () => {
    const command = "identify step.csv --out heater.json --report heater.html --json";
    const document = JSON.parse((await run(command)).stdout);
    expect(document.source).toMatchObject({ file: "step.csv", samples: 901, command: `deadtime ${command}` });
    expect(document.notes.join()).toContain("Guessed");
    const [channel] = document.outputs[0].channels;
    expectChannel(channel, { gain: 0.7, timeConstant: 140, delay: 18 });
    expect(channel.delayProfile.delays.length).toBeGreaterThan(2);
    expect(JSON.parse(read("heater.json"))).toEqual(document);
    expect(read("heater.html")).toContain("PI control of T1 by Q1");

    const [validation, tuning] = await Promise.all([
      json("validate heater.json prbs.csv"),
      json("tune -", read("heater.json")),
      run("report heater.json prbs.csv --out other.html --controller pid"),
    ]);
    expect(validation.outputs[0].rmsError).toBeCloseTo(0.2, 1);
    expect(tuning).toMatchObject({ input: "Q1", output: "T1", action: "reverse" });
    expect(read("other.html")).toContain("PID control of T1 by Q1");
  });

  it("takes standard input, a negative step, and fixed and bounded parameters", async () => {
    const record = read("step.csv").replace(/,[^,\n]*,/g, ",");
    const { outputs } = await json(
      "identify - --step -50@60 --model fopdt --fix delay=18 --bound gain=:0",
      record,
    );
    expectChannel(outputs[0].channels[0], { gain: -0.7, timeConstant: 140 });
    expect(outputs[0].channels[0].parameters.delay).toMatchObject({ value: 18, fixed: true });
  });

  it("fits several inputs", async () => {
    const { outputs } = await json("identify two-inputs.csv --input Steam --input Feed --model fopdt");
    expectChannel(outputs[0].channels[0], { gain: 0.9, timeConstant: 60, delay: 15 });
    expectChannel(outputs[0].channels[1], { gain: -0.25, timeConstant: 25, delay: 5 });
  });

  it("merges records into one model", async () => {
    const { source, outputs } = await json("identify step.csv prbs.csv --merge --model fopdt");
    expect(source).toMatchObject({ files: ["step.csv", "prbs.csv"], samples: 1802 });
    expectChannel(outputs[0].channels[0], { gain: 0.7, timeConstant: 140, delay: 18 });
  });

  it("gives the same lines in the same order on one thread and on two, past a bad file", async () => {
    write("bad.csv", "");
    const command = "identify prbs.csv bad.csv step.csv --model fopdt --json --jobs";
    const [one, two] = await Promise.all([run(`${command} 1`), run(`${command} 2`)]);
    expect(two).toEqual(one);
    expect(two.status).toBe(1);
    expect(
      lines(two.stdout)
        .map((line) => JSON.parse(line))
        .map(({ source, error }) => [source.file, !error]),
    ).toEqual([
      ["prbs.csv", true],
      ["bad.csv", false],
      ["step.csv", true],
    ]);
  });

  it("keeps a file's names from acting in a spreadsheet or a terminal", async () => {
    write("=odd.csv", read("step.csv").replace("T1", "=2+\u001b[31m2"));
    const { stdout } = await run(
      "identify =odd.csv step.csv --input 2 --output 3 --model fopdt --csv --out models/",
    );
    expect(lines(stdout)[1]).toMatch(/^'=odd.csv,'=2\+2,Q1,fopdt,98\./);
    expect(JSON.parse(read("models/step.json")).source.file).toBe("step.csv");
  });
});

describe.concurrent("the other commands", () => {
  it("compare ranks by fit, and gives a reason for each method left out", async () => {
    const { results, skipped } = await json("compare prbs.csv --model fopdt");
    const fits = results.map(({ fit }) => fit);
    expect(fits).toEqual(fits.toSorted((a, b) => b - a));
    expect(results.map(({ method }) => method)).toContain("output-error");
    expect(skipped.find(({ method }) => method === "area").reason).toMatch(/step/);
  });

  it("inspect lists the columns even when their roles are not obvious", async () => {
    const { stdout, status } = await run("inspect two-inputs.csv");
    expect(status).toBe(0);
    expect(stdout).toMatch(/751 rows[^]*every 2 s[^]*Feed +L\/min +number +110 to 130[^]*--input/);
  });

  it("tune gives Skogestad's values at the top of its JSON", async () => {
    const { form, kc, ti, td, ms, gainMargin, phaseMargin } = await json("tune exp(-s)/(4s+1) --rule simc");
    expect([form, kc, ti, td]).toEqual(["ideal", 2, 4, 0]);
    expect([ms.toFixed(2), gainMargin.toFixed(2), phaseMargin.toFixed(1)]).toEqual(["1.59", "3.14", "61.4"]);
  });

  it("tune takes a negative gain, and labels the settings beside the rules", async () => {
    const { stdout } = await run("tune -exp(-60s)/(240s+1) --time-unit min");
    expect(stdout).toMatch(/Kc = -[^]*min per repeat[^]*ideal[^]*Direct acting[^]*SIMC +-2 +4 /);
  });

  it("tune shows the relative gain array of the Wood–Berry column", async () => {
    const channel = (input, gain, lag, delay) => ({ input, numerator: [gain], denominator: [lag, 1], delay });
    const outputs = [
      { name: "top", channels: [channel("reflux", 12.8, 16.7, 1), channel("steam", -18.9, 21, 3)] },
      { name: "bottom", channels: [channel("reflux", 6.6, 10.9, 7), channel("steam", -19.4, 14.4, 3)] },
    ];
    const model = JSON.stringify({ format: "deadtime-model", version: 1, outputs });
    const { stdout } = await run("tune - --output bottom --rule simc", model);
    expect(stdout).toMatch(/bottom +-1\.01 +\[2\.01\][^]*PI control of bottom by steam/);
  });

  it("report fits a record, and names the page after it", async () => {
    expect((await json("report prbs.csv --model fopdt")).report).toBe("prbs.html");
    for (const part of ["Data against model", "deadtime report prbs.csv"])
      expect(read("prbs.html")).toContain(part);
  });

  it("export takes its format from the file's name", async () => {
    await run(`export ${HEATER} --out plant.m`);
    expect(read("plant.m")).toMatch(/^% [^]*tf\(/);
  });

  it("simulate gives the exact step response", async () => {
    const { stdout } = await run(
      "simulate 2*exp(-2.5s)/(5s+1) --at 1 --dt 1 --duration 30 --amplitude -3 --offset 10",
    );
    expect(numbers(stdout)).toHaveLength(31);
    for (const [t, u, y] of numbers(stdout)) {
      expect(u).toBe(t < 1 ? 0 : -3);
      expect(y).toBeCloseTo(10 - 6 * (1 - Math.exp(Math.min(0, 3.5 - t) / 5)), 10);
    }
  });

  it.for(["step", "multisine"])("simulate's default %s reads back with no flags", async (signal) => {
    const { stdout } = await run(`simulate ${HEATER} --signal ${signal} --noise 0.5% --seed 3`);
    const { outputs, warnings } = await json("identify -", stdout);
    expectChannel(outputs[0].channels[0], { gain: 0.7, timeConstant: 140, delay: 18 });
    expect(warnings).toEqual([]);
  });

  it("track seeds itself and answers while its pipe is still open", async () => {
    const { stdout: record } = await run(
      "simulate 2*exp(-3s)/(5s+1) --signal prbs --dt 0.2 --samples 3000 --noise 0.5%",
    );
    const { child, done } = start("track --json");
    child.stdin.write(record);
    await once(child.stdout, "data");
    child.stdin.end();
    const estimates = lines((await done).stdout).map((line) => JSON.parse(line));
    expect(estimates).toHaveLength(3000);
    expect(estimates.at(-1).status).toBe("ok");
    expect(estimates.at(-1).delay).toBeCloseTo(3, 0);
  });
});
