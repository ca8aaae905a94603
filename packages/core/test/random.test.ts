import { expect, test } from "vitest";
import { createRandom } from "../src/index.js";

const COUNT = 100_000;
const draw = (next, length = COUNT) => Array.from({ length }, next);
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The mean is within four standard errors of what theory expects. */
function expectMean(values, expected, variance) {
  expect(Math.abs(mean(values) - expected)).toBeLessThan(4 * Math.sqrt(variance / values.length));
}

test("a stream depends only on its seed, which defaults to 1", () => {
  const [first, second] = [createRandom(), createRandom(1)];
  for (let k = 0; k < 10; k++) expect(first.normal()).toBe(second.normal());
});

test("seeds that differ in sign or only beyond 32 bits give different streams", () => {
  const seeds = [0, 1, -1, 2 ** 32 - 1, 2 ** 32, 2 ** 32 + 1, 2 ** 52];
  expect(new Set(seeds.map((seed) => createRandom(seed).uniform())).size).toBe(seeds.length);
});

test("uniform numbers fill [0, 1) evenly", () => {
  const values = draw(createRandom(2).uniform);
  expect(values.every((x) => x >= 0 && x < 1)).toBe(true);
  for (let bin = 0; bin < 10; bin++)
    expectMean(
      values.map((x) => Number(Math.floor(10 * x) === bin)),
      0.1,
      0.09,
    );
});

test("normal numbers have the moments of the standard normal and no serial correlation", () => {
  const values = draw(createRandom(3).normal);
  expectMean(values, 0, 1);
  expectMean(
    values.map((x) => x ** 2),
    1,
    2,
  );
  expectMean(
    values.map((x) => x ** 4),
    3,
    96,
  );
  expectMean(
    values.slice(1).map((x, k) => x * values[k]),
    0,
    1,
  );
});

test("neighbouring seeds start uncorrelated", () => {
  const firsts = draw((_, seed) => createRandom(seed).normal(), 10_000);
  expectMean(firsts, 0, 1);
  expectMean(
    firsts.slice(1).map((x, k) => x * firsts[k]),
    0,
    1,
  );
});

test.each([0.5, NaN, Infinity])("the seed %s is refused", (seed) => {
  expect(() => createRandom(seed)).toThrow(expect.objectContaining({ code: "invalid-option" }));
});
