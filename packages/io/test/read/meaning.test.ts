import { describe, expect, it } from "vitest";
import { createRowReader, readExperiment } from "../../src/index.js";
import { at, csv, expectRecord, expectRefusal, file, rows } from "./record.js";

const named = { inputs: ["u"], outputs: ["y"] };
const inputOf = async (source: string, options = {}) =>
  Array.from((await readExperiment(source, options)).experiment.inputs[0].values);
const levels = (low: number, high: number) => rows.map(({ u }) => (u > 10 ? high : low));
const switching = (low: string, high: string) =>
  file("time,u,y", ({ t, u, y }) => `${t},${u > 10 ? high : low},${y}`);

describe("what follows a number", () => {
  it.each([
    ["800", "1.60 K", 800, 1600],
    ["0", "2.5k", 0, 2500],
    ["900 K", "1.20 Mil", 9e5, 1.2e6],
    ["290 K", "300 K", 290, 300],
    ["290", "300 K", 290, 300],
    ["800 W", "1.5 kW", 800, 1500],
  ])("%s beside %s", async (low, high, ...values) =>
    expect(await inputOf(switching(low, high))).toEqual(levels(...values)),
  );

  it.each([
    ["800", "1.6 kW"],
    ["0.1", "35%"],
    ["0", "300 K"],
    ["1.6 kB", "800"],
  ])("%s beside %s is refused", (low, high) => expectRefusal(switching(low, high), named, "mixed-units"));

  it("leaves a cryostat in kelvin when its sensor drops to 0 once", async () =>
    expect(await inputOf(switching("4.2 K", "4.5 K").replace("4.2 K", "0"), named)).toEqual(
      levels(4.2, 4.5).with(0, 0),
    ));

  it("is read tag by tag", async () => {
    const source = file("time,metric,value", ({ t, u, y }) => [
      `${t},y,${y} K`,
      `${t},u,${u > 10 ? "1.6 K" : 800}`,
    ]);
    const { inputs, outputs } = (await readExperiment(source)).experiment;
    expect([Array.from(inputs[0].values), outputs[0].values[0]]).toEqual([levels(800, 1600), 20]);
  });

  it("is read in a live record too", () => {
    const reader = createRowReader();
    const live = switching("800", "1.6 K")
      .split("\n")
      .flatMap((line) => reader.push(line));
    expect(live.map(({ inputs }) => inputs[0])).toEqual(levels(800, 1600));
  });
});

describe("a thermostat", () => {
  it.each([
    ["idle", "heating", 0, 1],
    ["off", "heat", 0, 1],
    ["idle", "cooling", 0, 1],
    ["cooling", "heating", -1, 1],
  ])("goes from %s to %s", async (low, high, ...values) =>
    expect(await inputOf(switching(low, high), named)).toEqual(levels(...values)),
  );

  it("keeps a short spell of heat among many rows of off", async () =>
    expect(await inputOf(file("time,u,y", ({ k, t, y }) => `${t},${k === 9 ? "heat" : "off"},${y}`))).toEqual(
      rows.map(({ k }) => Number(k === 9)),
    ));

  const climate = file(
    "entity_id,state,last_changed,current_temperature,hvac_action,temperature",
    ({ t, u, y }) => `climate.room,heat,${at(t).iso},${y},${u > 10 ? "heating" : "idle"},${t < 10 ? 18 : 45}`,
  );
  it.each([
    ["alone", climate],
    ["beside another entity", climate + file([], ({ t }) => `sensor.door,closed,${at(t).iso}`)],
  ])("is driven by its action and not by its target, %s", async (_, source) => {
    const { inputs, outputs, setpoint } = (await readExperiment(source)).experiment;
    expect(
      [inputs[0], outputs[0], setpoint].map((signal) => signal?.name.replace("climate.room.", "")),
    ).toEqual(["hvac_action", "current_temperature", "temperature"]);
    expect(Array.from(inputs[0].values)).toEqual(levels(0, 1));
  });

  it("answers to its entity's name, alone or beside another whose states are words too", async () => {
    const options = { inputs: ["climate.room.hvac_action"], outputs: ["climate.room.current_temperature"] };
    for (const source of [
      climate,
      `${climate.replaceAll(",heat,", ",auto,")}climate.hall,auto,${at(0).iso},19,idle,\n`,
    ])
      expect(await inputOf(source, options)).toEqual(levels(0, 1));
  });

  it("does not outrank a number that steps", () =>
    expectRecord(
      file("time,phase,a,b", ({ t, u, y }) => `${t},${t < 99 ? "heating" : "cooling"},${u},${y}`),
    ));
});

describe("the set point", () => {
  it("is never guessed as the input, but may be named as one", async () => {
    const source = csv.replace("u,y", "SP,PV");
    await expectRefusal(source, {}, "column-required", '"SP" is a set point');
    expect((await expectRecord(source, { inputs: ["SP"] })).experiment.setpoint).toBeUndefined();
  });

  it("is guessed by its name and its loop, or named", async () => {
    const source = file("time,B.SP,A.SP,A.OP,A.PV,aim", ({ t, u, y }) => `${t},1,${2 * u},${u},${y},7`);
    const { experiment, roles } = await expectRecord(source);
    expect([roles.setpoint, Array.from(experiment.setpoint!.values)]).toEqual([
      { name: "A.SP", position: 3, guessed: true },
      levels(20, 70),
    ]);
    expect((await expectRecord(source, { setpoint: "aim" })).experiment.setpoint?.values[0]).toBe(7);
  });

  it("holds between its own stamps, and adds no row", async () => {
    const source = `${file("time,tag,value", ({ t, u, y }) => [`${t},OP,${u}`, `${t},PV,${y}`])}0,SP,20\n19,SP,40\n`;
    expect(Array.from((await expectRecord(source)).experiment.setpoint!.values)).toEqual(levels(20, 40));
  });
});

describe("Input and Output", () => {
  /** A PI loop on a lag of 20 rows, whose set point steps at row 30. */
  function loop(): string {
    let [level, integral] = [0, 0];
    return file("Time,Input,Output", ({ k, t }) => {
      const measured = level + 0.02 * Math.sin(k * k);
      const error = (k < 30 ? 0 : 5) - measured;
      const drive = 2 * error + (integral += 0.1 * error);
      level += (drive - level) / 20;
      return `${t},${measured},${drive}`;
    });
  }

  it("are the controller's where Output kicks and opposes Input", async () =>
    expect((await readExperiment(loop())).roles).toMatchObject({
      inputs: [{ name: "Output" }],
      outputs: [{ name: "Input" }],
    }));

  it("are the plant's where Output follows", async () => {
    const source = file(
      "Time,Input,Output",
      ({ t }) => `${t},${Math.sin(t / 9)},${Math.sin(t / 9 - 1) + 0.1 * Math.sin(t * t)}`,
    );
    expect((await readExperiment(source)).roles.inputs[0].name).toBe("Input");
  });

  it("are asked about where Output only kicks", () =>
    expectRefusal(
      file(
        "Time,Input,Output",
        ({ k, t }) => `${t},${Math.sin(t / 30)},${Math.sin(t / 30 - 1) + (k === 50 ? 3 : 0)}`,
      ),
      {},
      "column-required",
    ));
});

describe("time with no unit", () => {
  const codes = async (header: string, step: number, options = {}) =>
    (
      await readExperiment(
        file(header, ({ k, u, y }) => `${1203 + k * step},${u},${y}`),
        { inputs: [2], outputs: [3], ...options },
      )
    ).warnings?.map(({ code }) => code);

  it.each([
    ["time,u,y", 50],
    ["time,u,y", 1000],
    ["time,u,y", 60000],
    ["time,pwm,temp", 300],
    ["time,pwm,rpm", 10],
  ])("is doubted under %s in steps of %i", async (header, step) =>
    expect(await codes(header, step)).toEqual(["time-unit"]),
  );

  it.each([
    ["time,u,y", 30],
    ["time,u,y", 300],
    ["time,u,y", 7200],
    ["time,u,y", 100.5],
    ["time,pwm,temp", 10],
    ["time (s),u,y", 1000],
  ])("is not under %s in steps of %d", async (header, step) =>
    expect(await codes(header, step)).toBeUndefined(),
  );

  it("is not once it is given", async () =>
    expect(await codes("time,u,y", 1000, { timeUnit: "s" })).toBeUndefined());
});

describe("a clock that goes back", () => {
  const timed = (stamp: (t: number) => number | string) =>
    file("time,u,y", ({ t, u, y }) => `${stamp(t)},${u},${y}`);

  it("by a few samples keeps its rows", async () => {
    const { experiment, notes } = await expectRecord(
      timed((t) => (t === 100 ? 97.99 : t)),
      {},
      2.001,
    );
    expect([experiment.time[50], notes.join()]).toEqual([98, expect.stringContaining("line 52")]);
    const lines = csv.split("\n");
    await expectRecord(lines.with(50, lines[51]).with(51, lines[50]).join("\n"));
    // A row that was written three rows late, and one that was written three rows early.
    await expectRecord(lines.toSpliced(50, 1).toSpliced(53, 0, lines[50]).join("\n"));
    await expectRecord(lines.toSpliced(53, 1).toSpliced(50, 0, lines[53]).join("\n"));
    // A clock that is set back by three samples leaves the rows in their order.
    await expectRecord(
      timed((t) => (t < 100 ? t : t - 8)),
      {},
      8.001,
    );
    await expectRefusal(
      timed((t) => (t === 100 ? 87 : t)),
      {},
      "time-goes-back",
    );
  });

  it("outside the window is passed over, on numbers and on dates", async () => {
    await expectRecord(`${csv}0,1,1\n2,1,1\n4,1,1\n`, { from: 10 });
    await expectRecord(`${csv}0,1,1\n2,1,1\n4,1,1\n`, { to: 200 });
    const { experiment, start } = await readExperiment(
      timed((t) => at(t < 200 ? t : t - 3600).iso),
      { from: 0, to: 150 },
    );
    expect([experiment.time.length, experiment.time[99], start]).toEqual([100, 198, "2025-04-14T11:58:00Z"]);
  });

  it("inside the window is refused", () =>
    expectRefusal(
      timed((t) => t % 120),
      { from: 10, to: 100 },
      "time-goes-back",
      "--from",
    ));
});

it("--time is not overruled by a nearer column of stamps", async () => {
  const source = file("PLC time,u,Server time,y", ({ t, u, y }) => `${at(t).iso},${u},${at(t + 7).iso},${y}`);
  expect((await expectRecord(source, { time: "PLC time" })).notes.join()).toContain('not by "Server time"');
});

describe("an input with its own stamps", () => {
  /** The input's points, and a lag of 10 s that `truth` drives, sampled every second. */
  async function read(points: number[][], truth: (t: number) => number, options = {}, tag = "tag") {
    let level = truth(0);
    const outputs = Array.from(
      { length: 601 },
      (_, t) => `${t},PV,${(level += (truth(t - 1) - level) / 10)}`,
    );
    const source = [`time,${tag},value`, ...points.map(([t, u]) => `${t},OP,${u}`), ...outputs, ""].join(
      "\n",
    );
    const { time, inputs } = (await readExperiment(source, options)).experiment;
    return Math.max(...Array.from(time, (t, k) => Math.abs(inputs[0].values[k] - truth(t))));
  }
  const segment = (points: number[][], t: number) =>
    Math.max(
      0,
      points.findLastIndex(([stamp]) => stamp <= t),
    );
  const held = (points: number[][]) => (t: number) => points[segment(points, t)][1];
  const joined = (points: number[][]) => (t: number) => {
    const [[t0, u0], [t1, u1] = [Infinity, u0]] = points.slice(segment(points, t));
    return u0 + ((u1 - u0) * Math.max(0, t - t0)) / (t1 - t0);
  };
  const kicked = [
    [0, 30],
    [99, 30.01],
    [100, 36],
    [114, 38],
    [265, 36.4],
    [399, 36.3],
    [400, 30],
    [420, 28],
    [600, 30],
  ];
  const ramps = [
    [0, 30],
    [100, 30],
    [200, 50],
    [350, 50],
    [420, 30],
    [600, 30],
  ];
  const curve = Array.from({ length: 41 }, (_, k) => 15 * k + (k % 2) * 7).map((t) => [t, Math.sin(t / 47)]);

  it.each(Object.entries({ kicked, ramps, curve }))(
    "is joined by lines when compressed: %s",
    async (_, points) => expect(await read(points, joined(points))).toBeLessThan(1e-9),
  );

  it.each(
    Object.entries({
      "logged on change": [
        [0, 30],
        [100, 31],
        [101, 50],
        [400, 45],
      ],
      "with a heartbeat": ramps,
      "a noisy meter": [
        [0, 0],
        [3, 0.2],
        [100, 1500],
        [104, 1498],
        [230, 0.1],
        [231, 0.3],
        [400, 1502],
      ],
      "a staircase": curve.map(([t], k) => [t, 2 * k]),
    }),
  )("holds when it is not: %s", async (_, points) => expect(await read(points, held(points))).toBe(0));

  it("holds in Home Assistant, which logs every change", async () =>
    expect(await read(kicked, held(kicked), {}, "entity_id")).toBe(0));

  it("does as it is told", async () => {
    expect(await read(kicked, held(kicked), { hold: "constant" })).toBe(0);
    const points = [
      [0, 30],
      [300, 60],
      [600, 30],
    ];
    expect(await read(points, joined(points), { hold: "linear" })).toBeLessThan(1e-9);
  });

  it("is joined across the empty cells of a wide table", async () => {
    const cell = (t: number) => kicked.find(([stamp]) => stamp === t)?.[1] ?? "";
    const source = `time,OP,PV\n${Array.from({ length: 601 }, (_, t) => `${t},${cell(t)},${Math.sin(t)}\n`).join("")}`;
    expect((await inputOf(source))[107]).toBeCloseTo(37, 9);
  });
});
