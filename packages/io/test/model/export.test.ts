import { createRandom } from "@deadtime/core";
import { fromRows, solve } from "@deadtime/linalg";
import { simulate } from "@deadtime/lti";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  exportDifference,
  exportFormats,
  exportModel,
  exportStateSpace,
  parseModel,
} from "../../src/model/index.js";
import { documentOf, expectResponse, plants, refusal, seeded } from "./support.js";

const code = (text: string) => text.split("\n").filter((line) => line.trim() && !/^\s*[#%]/.test(line));
const grids = fc
  .tuple(
    fc.integer({ min: 1, max: 2 }),
    fc.integer({ min: 1, max: 2 }),
    fc.array(plants, { minLength: 4, maxLength: 4 }),
  )
  .map(([rows, columns, all]) => Array.from({ length: rows }, (_, i) => all.slice(2 * i, 2 * i + columns)));
const suffix = (index: number, count: number) => (count > 1 ? index + 1 : "");

/** Works the exported assignments out, sample by sample. */
function run(text: string, signals: Record<string, number[]>, samples: number) {
  const equations = code(text).map((line) => {
    const [left, right] = line.split("[k] = ");
    signals[left] = [];
    return { left, terms: [...right.matchAll(/(-?) ?(?:([\d.]+(?:e[+-]\d+)?)\*)?(\w+)\[k(-\d+)?\]/g)] };
  });
  for (let k = 0; k < samples; k++) {
    for (const { left, terms } of equations) {
      signals[left][k] = terms.reduce(
        (sum, [, sign, size = 1, name, lag = 0]) =>
          sum + Number(sign + size) * (signals[name][k + Number(lag)] ?? 0),
        0,
      );
    }
  }
  return signals;
}

describe("difference", () => {
  test("the exported text reproduces simulate to 1e-9, with any fraction of a period's delay", () => {
    fc.assert(
      fc.property(grids, fc.constantFrom(0.5, 1, 2.3), (grid, period) => {
        const random = createRandom(3);
        const time = Array.from({ length: 200 }, (_, k) => k * period);
        const inputs = grid[0].map(() => time.map(() => 1 + random.normal()));
        const named = Object.fromEntries(inputs.map((values, j) => [`u${suffix(j, inputs.length)}`, values]));
        const signals = run(
          exportModel(documentOf(grid), { format: "difference", period }),
          named,
          time.length,
        );
        grid.forEach((row, i) => {
          const parts = row.map((model, j) => simulate(model, time, inputs[j]));
          const truth = time.map((_, k) => parts.reduce((sum, part) => sum + part[k], 0));
          const errors = signals[`y${suffix(i, grid.length)}`].map((value, k) => Math.abs(value - truth[k]));
          expect(Math.max(...errors)).toBeLessThan(1e-9 * Math.max(...truth.map(Math.abs)));
        });
      }),
      seeded,
    );
  });

  test("a first-order lag has the textbook coefficients", () => {
    const [channel] = exportDifference(parseModel("2exp(-2.25s)/(5s+1)"), { period: 1 }).outputs[0].channels;
    const [pole, part] = [Math.exp(-0.2), Math.exp(-0.15)];
    expect(channel.delay).toBe(2);
    expect(channel.numerator).toEqual(
      [0, 2 * (1 - part), 2 * (part - pole)].map((x) => expect.closeTo(x, 14)),
    );
    expect(channel.denominator).toEqual([1, expect.closeTo(-pole, 14)]);
  });

  test("the period defaults to the record's, and is otherwise asked for", () => {
    const document = parseModel("1/(s+1)");
    expect(exportDifference({ ...document, source: { samples: 9, period: 0.5 } }).period).toBe(0.5);
    expect(refusal(() => exportDifference(document))?.message).toContain("sample time");
  });

  test("a period too short for the order is warned of", () => {
    const document = parseModel("1/(100s+1)^4");
    expect(exportDifference(document, { period: 10 }).warnings).toEqual([]);
    expect(exportModel(document, { format: "difference", period: 0.01 })).toContain("ill-conditioned");
    expect(document.warnings).toEqual([]);
  });
});

test("the state-space text holds the data's matrices, which have the model's frequency response", () => {
  fc.assert(
    fc.property(grids, fc.constantFrom(0.03, 0.4, 5), (grid, w) => {
      const { a, b, c, d, inputs } = exportStateSpace(documentOf(grid));
      const text = code(exportModel(documentOf(grid), { format: "state-space" })).join("");
      const printed = text.split(/(?:[A-D]|delays) = /).slice(1);
      expect(printed.map((part) => JSON.parse(part))).toEqual([a, b, c, d, inputs.map(({ delay }) => delay)]);
      // (jwI − A) x = B v, as one real system in the real and imaginary parts of x.
      const diagonal = (i, value) => a.map((_, j) => (i === j ? value : 0));
      const negated = a.map((row) => row.map((value) => -value));
      const system = fromRows([
        ...negated.map((row, i) => [...row, ...diagonal(i, -w)]),
        ...negated.map((row, i) => [...diagonal(i, w), ...row]),
      ]);
      const dot = (row, values) => row.reduce((sum, value, k) => sum + value * values[k], 0);
      grid[0].forEach((_, j) => {
        const v = [Math.cos, Math.sin].map((part) =>
          inputs.map(({ index, delay }) => (index === j ? part(-w * delay) : 0)),
        );
        const x = solve(system, Float64Array.from(v.flatMap((part) => b.map((row) => dot(row, part)))));
        grid.forEach((row, i) =>
          expectResponse(
            row[j],
            w,
            dot(c[i], x) + dot(d[i], v[0]),
            dot(c[i], x.slice(a.length)) + dot(d[i], v[1]),
          ),
        );
      });
    }),
    seeded,
  );
});

describe("code", () => {
  const single = parseModel("2exp(-3s)/(5s+1)");
  const square = documentOf([
    ["2exp(-3s)/(5s+1)", "0"],
    ["1/s", "3exp(-s)/(s+1+0.5exp(-2s))"],
  ]);

  test("MATLAB has the exact delay, and Octave a stated approximation", () => {
    const text = exportModel(single, { format: "matlab", padeOrder: 3 });
    for (const part of [
      "G = tf([2], [5, 1]) * lag(3);",
      "tf(1, 1, 'InputDelay', L)",
      "padecoef(1, 3)",
      "order 3",
    ]) {
      expect(text).toContain(part);
    }
    expect(exportModel(square, { format: "matlab" })).toContain("G = [G1_1, G1_2; G2_1, G2_2];");
  });

  test("Python states the Padé order, and has no dot in a signal's name", () => {
    const outputs = [{ ...single.outputs[0], name: "TIC1.PV" }];
    const text = exportModel({ ...single, outputs }, { format: "python" });
    for (const part of ["PADE_ORDER = 5", "G = ct.tf([2.0], [5.0, 1.0]) * lag(3.0)", 'outputs=["TIC1_PV"]']) {
      expect(text).toContain(part);
    }
  });

  test("Julia closes a state delay by feedback, and joins only delay systems", () => {
    expect(code(exportModel(square, { format: "julia" })).slice(-2)).toEqual([
      "G2_2 = tf([3.0], [1.0]) * delay(1.0) * feedback(tf([1.0], [1.0, 1.0]), tf([0.5], [1.0]) * delay(2.0))",
      "G = [G1_1 DelayLtiSystem(ss(G1_2)); DelayLtiSystem(ss(G2_1)) G2_2]",
    ]);
  });

  test.each([
    ["2exp(-3s)/((5s+1)(s+1)^2)", String.raw`\dfrac{2\,e^{-3s}}{(5s+1)(s+1)^{2}}`],
    ["1.5e-7/(2e6s+1)", String.raw`\dfrac{1.5 \times 10^{-7}}{2 \times 10^{6}s+1}`],
    ["1/(s+1)^10", String.raw`\dfrac{1}{(s+1)^{10}}`],
    ["exp(-s)", "e^{-s}"],
  ])("LaTeX typesets %s", (expression, formula) => {
    expect(code(exportModel(parseModel(expression), { format: "latex" }))).toEqual([
      "\\[",
      `  G(s) = ${formula}`,
      "\\]",
    ]);
  });

  test.each(exportFormats)("%s keeps names and warnings as text", (format) => {
    const name = "a'b\"\\\nMARK\r\u2028%}\n=# coding: utf-7";
    const outputs = [{ ...single.outputs[0], name, unit: name }];
    const warnings = [{ code: "unsettled", message: `Too short.${name}` }];
    const text = exportModel({ ...single, outputs, warnings }, { format, period: 1 });
    const strings = {
      matlab: [`G.OutputName = {'a''b"\\ MARK %} =# coding: utf-7'};`],
      python: [
        String.raw`G = ct.tf(G.num, G.den, inputs=["u"], outputs=["a'b\"\\ MARK %} =# coding: utf-7"])`,
      ],
    };
    expect(code(text).filter((line) => line.includes("MARK"))).toEqual(strings[format] ?? []);
    expect(text).toMatch(/^[#%] Warning \(unsettled\): Too short/m);
    expect(text).not.toMatch(/[\r\u2028]/);
    expect(text.split("\n", 2).join()).not.toContain("coding");
  });

  test("wrong options, and forms that do not exist, are refused", () => {
    expect(refusal(() => exportModel(single, { format: "c" as never }))?.message).toContain("matlab, python");
    expect(refusal(() => exportModel(single, { format: "python", padeOrder: 0 }))?.code).toBe(
      "invalid-option",
    );
    expect(refusal(() => exportModel(square, { format: "state-space" }))?.code).toBe("not-applicable");
  });
});
