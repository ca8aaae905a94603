import { expect, it } from "vitest";
import { createRowReader } from "../../src/index.js";
import { at, comma, csv, file, rows } from "./record.js";

function feed(text: string, options: Parameters<typeof createRowReader>[0] = {}) {
  const reader = createRowReader(options);
  return [...text.split("\n").flatMap((line) => reader.push(line)), ...reader.end()];
}

const midnight = "2025-04-30T23:59:00Z";

it.each([
  ["CSV", csv, {}],
  [
    "a preamble, units and decimal commas",
    file(["Rig 2", "Zeit;OP;PV", "ms;%;°C"], ({ t, u, y }) => `${1000 * t};${u};${comma(y)}\r`),
    {},
  ],
  ["no header", file([], ({ u, y }) => `${y} ${u}`), { dt: 2, inputs: [2], outputs: [1] }],
  [
    "a monitor's stamps across midnight",
    file([], ({ t, u, y }) => `${at(t, midnight).clock}.000 -> u:${u},y:${y}`),
    {},
  ],
  [
    "dates across midnight",
    file(
      "date,time,u,y",
      ({ t, u, y }) => `${at(t, midnight).D}/${at(t, midnight).M}/2025,${at(t, midnight).clock},${u},${y}`,
    ),
    {},
  ],
  [
    "status lines and repeated headers",
    file("time,u,y", ({ k, t, u, y }) => [`${t},${u},${y}`, ...(k % 20 ? [] : ["ok", "time,u,y"])]),
    {},
  ],
])("reads %s as the file reader does", (_, text, options) => {
  expect(feed(text, options)).toEqual(rows.map(({ t, u, y }) => ({ time: t, inputs: [u], outputs: [y] })));
});

it("holds back five rows, then returns each as it comes", () => {
  const reader = createRowReader();
  expect(csv.split("\n", 8).map((line) => reader.push(line).length)).toEqual([0, 0, 0, 0, 0, 5, 1, 1]);
  expect(reader.roles?.outputs).toEqual([{ name: "y", position: 3, guessed: true }]);
});

it("holds a missing input and passes on a missing output", () => {
  expect(feed(`${csv}240,,Bad`).at(-1)).toEqual({ time: 240, inputs: [35], outputs: [NaN] });
});

it("makes the input of a given step", () => {
  const read = feed(
    file("time,y", ({ t, y }) => `${t},${y}`),
    { step: { size: 25, time: 20 } },
  );
  expect(read.map(({ inputs }) => inputs[0])).toEqual(rows.map(({ u }) => u - 10));
});

it("says where time goes back, and gives up on text with no rows", () => {
  expect(() => feed(`${csv}3,1,1`)).toThrow(/at line 122/);
  expect(() => feed("hello\n".repeat(2000))).toThrow(/no rows of numbers/);
});
