import { createRandom } from "@deadtime/core";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { inspectTable, readExperiment, readTable } from "../../src/index.js";

const ROWS = 400;
const series = (value: (k: number) => number, length = ROWS) => Array.from({ length }, (_, k) => value(k));
function noisy(values: number[], size: number, seed = 1) {
  const random = createRandom(seed);
  return values.map((value) => value + size * (random.uniform() - 0.5));
}
/** The answer of a lag, with a delay of three rows, to an input that rested at its first value. */
function lagged(input: number[], gain: number, lag: number, offset = 20) {
  let state = 0;
  return input.map((_, k) => offset + gain * (state += (input[Math.max(0, k - 3)] - input[0] - state) / lag));
}
const command = series((k) => (k < 40 ? 10 : k < 220 ? 60 : 30));
const response = noisy(lagged(command, 0.5, 25), 0.2);
const wander = lagged(
  noisy(
    series(() => 0),
    30,
    2,
  ),
  1,
  6,
);

/** A PI loop on the same plant. */
function loop() {
  const target = series((k) => (k < 40 ? 20 : k < 220 ? 30 : 24));
  const [drive, measured] = [[] as number[], [] as number[]];
  let [state, integral] = [0, 0];
  target.forEach((level, k) => {
    const error = level - (measured[k] = 20 + 0.5 * state + 0.02 * Math.sin(k * k));
    drive[k] = 5 * (error + (integral += error / 25));
    state += ((drive[k - 3] ?? 0) - state) / 25;
  });
  return { target, drive, measured };
}

type Columns = Record<string, number[]>;
function text(columns: Columns, order = (rows: string[]) => rows) {
  const values = Object.values(columns);
  return [
    `time,${Object.keys(columns)}`,
    ...order(values[0].map((_, k) => `${k},${values.map((each) => each[k].toPrecision(8))}`)),
  ].join("\n");
}
async function choice(source: Columns | string, options = {}) {
  const { roles, pairs, notes, columns } = inspectTable(
    await readTable(typeof source === "string" ? source : text(source)),
    options,
  );
  return {
    taken: [...roles.inputs, ...roles.outputs].map(({ name }) => name).join(" → "),
    setpoint: roles.setpoint?.name,
    pairs: pairs.map(({ input, output }) => `${input} → ${output}`),
    notes: notes.join(" "),
    columns,
  };
}

describe("the data decides", () => {
  it("whatever the order, unit and offset of the columns", () =>
    fc.assert(
      fc.asyncProperty(
        fc.shuffledSubarray([0, 1, 2], { minLength: 3 }),
        fc.array(fc.tuple(fc.integer({ min: -3, max: 3 }), fc.integer({ min: -50, max: 50 })), {
          minLength: 3,
          maxLength: 3,
        }),
        async (order, units) => {
          const all = [
            command,
            response,
            noisy(
              series(() => 0),
              1,
              3,
            ),
          ].map((values, c) => values.map((value) => 10 ** units[c][0] * (value + units[c][1])));
          expect((await choice(Object.fromEntries(order.map((c) => ["abc"[c], all[c]])))).taken).toBe(
            "a → b",
          );
        },
      ),
      { seed: 1, numRuns: 15 },
    ));

  it("which of two smooth signals comes first, also with the newest row first", async () => {
    const columns = { a: lagged(wander, -2, 8), b: wander };
    expect((await choice(columns)).taken).toBe("b → a");
    expect((await choice(text(columns, (rows) => rows.reverse()))).taken).toBe("b → a");
  });

  it("which of two staircases comes first, where the lag is a few rows of thousands", async () => {
    const stairs = series((k) => Math.floor(k / 1000) % 5, 8000);
    expect((await choice({ a: noisy(lagged(stairs, 2, 4), 0.05), b: noisy(stairs, 0.02, 2) })).taken).toBe(
      "b → a",
    );
  });

  it("among tags that have their own stamps", async () => {
    const lines = [
      ...[0, 40, 220].map((k) => `${k},b,${command[k]}`),
      ...response.flatMap((value, k) => [`${k},a,${value}`, `${k},c,${wander[k]}`]),
    ];
    expect((await choice(["time,tag,value", ...lines].join("\n"))).taken).toBe("b → a");
  });

  it("among a hundred columns", async () => {
    const others = Array.from({ length: 98 }, (_, c) => [
      `n${c}`,
      noisy(
        series(() => c),
        1,
        c + 5,
      ),
    ]);
    expect((await choice({ ...Object.fromEntries(others), a: response, b: command })).taken).toBe("b → a");
  });

  it("for the nearer of two sensors, and names the other", async () => {
    const { taken, notes } = await choice({
      "far temp": lagged(command, 0.1, 60),
      "near temp": response,
      heater: command,
    });
    expect([taken, notes]).toEqual([
      "heater → near temp",
      expect.stringContaining('other guesses are "heater" → "far temp"'),
    ]);
  });

  it("for the first of two copies", async () =>
    expect((await choice({ a: command, b: response, c: response.map((value) => value + 1000) })).taken).toBe(
      "a → b",
    ));
});

describe("an open choice is asked about, with its pairs", () => {
  it("two quantities that both answer", async () => {
    const columns = { a: command, b: response, c: lagged(command, 40, 15) };
    const { taken, pairs } = await choice(columns);
    expect([taken, pairs.slice(0, 2).sort()]).toEqual(["a", ["a → b", "a → c"]]);
    await expect(readExperiment(text(columns))).rejects.toMatchObject({ code: "column-required" });
    expect((await choice(columns, { outputs: ["c"] })).taken).toBe("a → c");
  });

  it("one command in two units", async () =>
    expect((await choice({ a: command, b: command.map((value) => 2.55 * value), c: response })).taken).toBe(
      "c",
    ));

  it("two commands that both move the output, which belong in one model", async () => {
    const load = series((k) => Number(k % 130 > 90));
    const both = lagged(load, -8, 10).map((value, k) => value + response[k]);
    const { roles, pairs } = inspectTable(await readTable(text({ valve: command, b: load, c: both })));
    expect([roles.inputs, pairs[0]]).toEqual([[], { input: "valve", secondInput: "b", output: "c" }]);
  });

  it("two loops", async () => {
    const other = command.toReversed();
    const { taken, pairs } = await choice({
      "A.OP": command,
      "A.PV": response,
      "B.OP": other,
      "B.PV": lagged(other, 1, 20),
    });
    expect([taken, pairs.slice(0, 2).sort()]).toEqual(["", ["A.OP → A.PV", "B.OP → B.PV"]]);
  });

  it("two trends, which explain each other by chance", async () =>
    expect(
      (
        await choice({
          a: noisy(
            series((k) => 1 - Math.exp(-k / 90)),
            0.01,
          ),
          b: noisy(
            series((k) => Math.sqrt(k)),
            0.2,
            2,
          ),
        })
      ).taken,
    ).toBe(""));
});

describe("a set point is never the input", () => {
  const { target, drive, measured } = loop();

  it.each(["referencia", "Solltemperatur", "žiadaná hodnota", "consigne", "Tref", "уставка", "w"])(
    "when it is called %s",
    async (name) =>
      expect(await choice({ [name]: target, a: measured, b: drive })).toMatchObject({
        taken: "b → a",
        setpoint: name,
      }),
  );

  it("when it has no name, and is followed", async () => {
    const { taken, pairs, notes } = await choice({ a: target, b: measured, c: drive });
    expect([taken, pairs.filter((pair) => pair.startsWith("a")), notes]).toEqual([
      "c → b",
      [],
      expect.stringContaining('"b" follows "a"'),
    ]);
  });

  it("but a plant of gain 1 keeps its input, beside a sensor further on", async () => {
    const near = lagged(command, 1, 10, 10);
    expect((await choice({ a: command, b: near, c: lagged(near, 0.3, 40) })).pairs[0]).toMatch(/^a → /);
  });

  it("and a yaw rate called W is none", async () =>
    expect(await choice({ throttle: command, speed: response, "W (IMU)": wander })).toMatchObject({
      taken: "throttle → speed",
      setpoint: undefined,
    }));
});

describe("names are a hint", () => {
  it.each([
    ["Heizspannung", "Raumtemperatur"],
    ["válvula", "nível"],
    ["čerpadlo", "výška hladiny"],
    ["GasInput", "CO2"],
  ])("%s drives %s, though the record is too short to show it", async (input, output) =>
    expect((await choice({ [output]: [1, 3, 2, 5, 4], [input]: [2, 1, 4, 3, 5] })).taken).toBe(
      `${input} → ${output}`,
    ),
  );

  it("that clear data overrules", async () =>
    expect((await choice({ power: response, speed: command })).taken).toBe("speed → power"));
});

it("clocks and counters are no signals", async () => {
  const { taken, columns } = await choice({
    a: series((k) => 7 + k),
    b: command,
    c: response,
    d: noisy(
      series((k) => 50 * k),
      2,
    ),
  });
  expect([taken, columns.filter(({ clock }) => clock).map(({ name }) => name)]).toEqual([
    "b → c",
    ["time", "a", "d"],
  ]);
  expect(columns[2].outline?.filter((_, k) => k % 11 === 0)).toEqual([10, 60, 30]);
});
