import { createRandom } from "@deadtime/core";
import { simulate } from "@deadtime/lti";
import { addNoise, filteredNoise, prbs, sampleTimes } from "@deadtime/signals";
import { describe, expect, it } from "vitest";
import { fitSeparable } from "../src/index.js";
import { binary, codes, lag, record } from "./support.js";

const time = sampleTimes(1000, 0.2);
const plant = lag(2, 5, 7.3);
const rich = binary(time, 4, 1);
const step = time.map((t) => +(t >= 20));
const plain = record(time, [rich], [plant], 0.03);
const FOPDT = { model: "fopdt" };

function expectLag({ parameters }, gain = 2, timeConstant = 5, delay = 7.3) {
  expect(Math.abs(parameters.gain.value / gain - 1)).toBeLessThan(0.03);
  expect(Math.abs(parameters.timeConstant.value / timeConstant - 1)).toBeLessThan(0.06);
  expect(Math.abs(parameters.delay.value - delay)).toBeLessThan(0.04 * timeConstant);
}

function expectClean(estimate) {
  expectLag(estimate.model);
  expect(codes(estimate)).toEqual([]);
}

describe("records as people make them", () => {
  it.each([
    ["a step", step],
    ["a pulse", time.map((t) => +(t >= 20 && t < 30))],
    ["a binary sequence", rich],
  ])("needs no option for %s with offsets", (_, u) => {
    const y = record(time, [u], [plant], 0.02).outputs[0].values;
    const estimate = fitSeparable({ time, input: u.map((v) => v + 40), output: y.map((v) => v - 300) });
    expectClean(estimate);
    expect(estimate).toMatchObject({ method: "gsepniv", converged: true, model: { structure: "fopdt" } });
    expect(estimate.searches[0].start).toBe("rest");
  });

  it.each(["sepnls", "sepniv", "gsepnls", "gsepniv"])(
    "needs no start or bound for %s in either form",
    (method) => {
      for (const form of ["unit-free", "paper"])
        expectClean(fitSeparable(plain, { ...FOPDT, method, form, iterations: 50 }));
    },
  );

  it("does not depend on units or the origin, and leaves its input alone", () => {
    const copy = structuredClone(plain);
    const { gain, delay } = fitSeparable(plain).model.parameters;
    expect(plain).toEqual(copy);
    for (const unit of [60, 0.001]) {
      const output = plain.outputs[0].values.map((y) => 1e3 * y);
      const { parameters } = fitSeparable({
        time: time.map((t) => (t + 5e3) * unit),
        input: rich.map((u) => u / 1e3),
        output,
      }).model;
      expect(parameters.gain.value / 1e6).toBeCloseTo(gain.value, 4);
      expect(parameters.delay.value / unit).toBeCloseTo(delay.value, 3);
    }
  });

  it("resamples uneven stamps and fills a gap from the model", () => {
    const random = createRandom(2);
    const data = record(
      time.map((t) => t + 0.15 * random.uniform()),
      [rich],
      [plant],
      0.02,
    );
    data.outputs[0].values.fill(NaN, 400, 550).fill(NaN, 0, 5);
    const estimate = fitSeparable(data);
    expectClean(estimate);
    expect(estimate.notes[0]).toMatch(/resampled.*uneven.*155 of its values/);
  });

  it("notices a plant that was already moving, and obeys a stated start", () => {
    const late = {
      time: time.slice(313),
      input: rich.slice(313),
      output: plain.outputs[0].values.slice(313),
    };
    const estimate = fitSeparable(late);
    expectClean(estimate);
    expect(estimate.searches[0].start).toBe("free");
    expect(fitSeparable(late, { ...FOPDT, start: "rest" }).searches[0].start).toBe("rest");
  });

  it("takes a step at the first row from initialInput, and a linear hold", () => {
    const data = record(time, [time.map(() => 1)], [plant], 0.02);
    expectClean(fitSeparable(data, { initialInput: 0 }));
    const ramped = { time, input: rich, output: simulate(plant, time, rich, { hold: "linear" }) };
    expect(fitSeparable(ramped, { ...FOPDT, hold: "linear" }).model.delay).toBeCloseTo(7.3, 2);
  });

  it("fits every output to three inputs", () => {
    const inputs = [1, 2, 3].map((seed) => binary(time, 3 + seed / 3, seed));
    const truths = [
      [
        [2, 5, 7.3],
        [-1, 5, 0.9],
        [1.5, 5, 21],
      ],
      [
        [1, 2, 0],
        [3, 2, 12.5],
        [-2, 2, 4.1],
      ],
    ];
    const records = truths.map((row) =>
      record(
        time,
        inputs,
        row.map((p) => lag(...p)),
        0.03,
      ),
    );
    const estimate = fitSeparable(
      { ...records[0], outputs: records.map(({ outputs }) => outputs[0]) },
      FOPDT,
    );
    truths.forEach((row, i) => row.forEach((p, j) => expectLag(estimate.outputs[i].channels[j], ...p)));
    expect(codes(estimate)).toEqual([]);
  });

  it("fits a third order with a different numerator degree per input", () => {
    const denominator = [2, 4, 3.5, 1];
    const models = [
      { numerator: [3, 1], denominator, delay: 4.3 },
      { numerator: [-2], denominator, delay: 1.1 },
    ];
    const data = record(time, [binary(time, 1.4, 4), binary(time, 2.2, 5)], models, 0.01);
    fitSeparable(data, { poles: 3, zerosByInput: [1, 0] }).outputs[0].channels.forEach((channel, j) => {
      const actual = [...channel.numerator, ...channel.denominator, channel.delay];
      [...models[j].numerator, ...denominator, models[j].delay].forEach((value, i) =>
        expect(Math.abs(actual[i] / value - 1)).toBeLessThan(0.05),
      );
    });
  });

  it("keeps the gain when the second lag is faster than the sampling and the start is free", () => {
    const { outputs } = record(time, [rich], [{ numerator: [2], denominator: [0.3, 2.15, 1], delay: 0 }]);
    const late = { time: time.slice(333), input: rich.slice(333), output: outputs[0].values.slice(333) };
    expect(fitSeparable(late, { model: "sopdt" }).model.parameters.gain.value).toBeCloseTo(2, 1);
  });

  it("finds the delay under a smooth input and a smooth disturbance", () => {
    for (let seed = 1; seed <= 6; seed++) {
      const input = filteredNoise(time, { bandwidth: 1, order: 4, seed });
      const disturbance = filteredNoise(time, { bandwidth: 1, seed: 100 + seed });
      const output = simulate(lag(2, 1, 3), time, input).map((y, k) => y + 0.4 * disturbance[k]);
      expect(Math.abs(fitSeparable({ time, input, output }, FOPDT).model.delay - 3)).toBeLessThan(0.4);
    }
  });

  it("fits long records, whether the plant is fast or slow against them", () => {
    const long = sampleTimes(40000, 0.2);
    const options = { ...FOPDT, start: "rest" };
    expectClean(fitSeparable(record(long, [binary(long, 4, 1)], [plant], 0.1), options));
    const slow = record(long, [long.map((t) => +(t > 4000))], [lag(2, 500, 730)], 0.1);
    expectLag(fitSeparable(slow, options).model, 2, 500, 730);
  });

  it("covers random plants by its standard errors", () => {
    const random = createRandom(7);
    for (let seed = 0; seed < 12; seed++) {
      const truth = {
        gain: (seed % 2 ? 1 : -1) * 10 ** (4 * random.uniform() - 2),
        timeConstant: 2 + 10 * random.uniform(),
        delay: 25 * random.uniform(),
      };
      const data = record(
        time,
        [seed % 3 ? binary(time, 5, seed) : step],
        [lag(...Object.values(truth))],
        0.1,
        seed,
      );
      const estimate = fitSeparable(data, FOPDT);
      expect(codes(estimate)).toEqual([]);
      for (const [name, { value, stdError }] of Object.entries(estimate.model.parameters)) {
        expect(Math.abs(value - truth[name])).toBeLessThan(4 * stdError);
        expect(stdError).toBeLessThan(0.1 * Math.abs(name === "delay" ? truth.timeConstant : value));
      }
    }
  });
});

describe("warnings", () => {
  it("reports a delay on a bound, but not one that was fixed", () => {
    for (const bound of [{ maxDelay: 6 }, { minDelay: 8 }]) {
      const estimate = fitSeparable(plain, { ...FOPDT, ...bound });
      expect(estimate.model.delay).toBe(Object.values(bound)[0]);
      expect(codes(estimate)).toContain("on-bound");
    }
    const fixed = fitSeparable(plain, { ...FOPDT, minDelay: 7.3, maxDelay: 7.3 });
    expectClean(fixed);
    expect(fixed.model.parameters.delay).toEqual({ value: 7.3, stdError: 0 });
  });

  it("reports inputs that move together", () => {
    const data = record(time, [rich, rich.map((u) => 3 * u)], [plant, lag(1, 5, 2)], 0.03);
    expect(codes(fitSeparable(data, FOPDT))).toContain("collinear-inputs");
  });

  it("reports the rival delays of a periodic input that was already running", () => {
    const square = time.map((_, k) => +(k % 100 < 30));
    const y = record(time, [square], [plant], 0.03).outputs[0].values;
    const data = { time: time.slice(310), input: square.slice(310), output: y.slice(310) };
    expect(codes(fitSeparable(data, { ...FOPDT, maxDelay: 35 }))).toContain("rival-delay");
  });

  it("reports an output that ignores the input", () => {
    const output = addNoise(
      time.map(() => 0),
      { standardDeviation: 1 },
    );
    expect(codes(fitSeparable({ time, input: rich, output }))).toContain("low-excitation");
  });

  it("does not blame a late disturbance on the first value of a restless input", () => {
    const input = filteredNoise(time, { bandwidth: 5 }).fill(-3, 0, 1);
    const output = addNoise(simulate(lag(1, 10, 100), time, step), { standardDeviation: 0.02 });
    expect(codes(fitSeparable({ time, input, output }))).toContain("low-excitation");
  });

  it("reports an unstable plant, and a search that was cut short", () => {
    const data = record(time, [rich], [lag(-1, -60, 3)], 0.001);
    for (const method of ["gsepnls", "gsepniv"])
      expect(codes(fitSeparable(data, { ...FOPDT, method }))).toContain("unstable");
    const cut = fitSeparable(plain, {
      ...FOPDT,
      form: "paper",
      method: "sepnls",
      iterations: 0,
      initialDelays: [5],
      filterTimeConstant: 4,
    });
    expect(cut.converged).toBe(false);
    expect(codes(cut)).toContain("not-converged");
  });
});

describe("errors", () => {
  it.each([
    [{ model: "ipdt" }, "not-applicable"],
    [{ poles: 2, zeros: 2 }, "not-applicable"],
    [{ minDelay: 500 }, "not-applicable"],
    [{ model: "fopdt", poles: 3 }, "invalid-option"],
    [{ method: "area" }, "invalid-option"],
    [{ minDelay: 2, maxDelay: 1 }, "invalid-option"],
    [{ initialInput: [0, 0] }, "invalid-option"],
    [{ filterTimeConstant: NaN }, "invalid-option"],
  ])("refuses %j", (options, code) => {
    expect(() => fitSeparable(plain, options)).toThrow(expect.objectContaining({ code }));
  });

  it("refuses an input that stays at its earlier level", () => {
    const data = { time, input: time.map(() => 3), output: rich };
    expect(() => fitSeparable(data, { initialInput: 3 })).toThrow(
      expect.objectContaining({ code: "constant-input" }),
    );
  });
});

it.each([6, 8, 9])("a slow misfit does not overrule first rows that show rest (seed %i)", (seed) => {
  // A heater with a second, slow path to its sensor, which one lag cannot follow.
  const time = sampleTimes(2400, 0.1);
  const input = prbs(time, { start: 5, clockPeriod: 12, seed }).map((u, k) => (time[k] < 5 ? 0 : 2 + u));
  const heater = { numerator: [2 * 150 + 2 * 15, 4], denominator: [150 * 15, 165, 1], delay: 2.5 };
  const output = addNoise(simulate(heater, time, input), { standardDeviation: 0.03, seed });
  expect(fitSeparable({ time, input, output }, { model: "fopdt" }).searches[0].start).toBe("rest");
});
