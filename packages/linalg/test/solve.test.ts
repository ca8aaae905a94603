import { createRandom } from "@deadtime/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  cholesky,
  choleskyInPlace,
  choleskySolve,
  choleskySolveInPlace,
  createMatrix,
  determinant,
  fromRows,
  inverse,
  lu,
  solve,
  toRows,
  transpose,
} from "../src/index.js";
import {
  awkwardSquares,
  build,
  diagonal,
  expectCode,
  expectNear,
  expectSameMatrix,
  forAll,
  gaussian,
  get,
  seeds,
  times,
} from "./support.js";

const sizes = fc.integer({ min: 1, max: 24 });

function definite(n, seed) {
  const root = gaussian(n, n + 5, seed);
  return times(root, transpose(root));
}

function randomUnits(n, seed) {
  const random = createRandom(seed);
  return Array.from({ length: n }, () => 10 ** (120 * random.uniform() - 60));
}

test("Cholesky recovers a known factor", () => {
  const factor = fromRows([
    [2, 0, 0],
    [6, 1, 0],
    [-8, 5, 3],
  ]);
  expect(toRows(cholesky(times(factor, transpose(factor))))).toEqual(toRows(factor));
});

test("Cholesky solves definite systems in any units", () => {
  forAll([sizes, seeds], (n, seed) => {
    const units = randomUnits(n, seed);
    const [a, x] = [definite(n, seed), gaussian(n, 1, seed + 1)];
    const factor = cholesky(times(diagonal(units), a, diagonal(units)));
    const found = choleskySolve(factor, times(diagonal(units), a, x).data);
    expectNear(
      found.map((value, i) => value * units[i]),
      x.data,
      1e-10,
    );
  });
});

test("the in-place routines touch only the lower triangle and the leading entries", () => {
  forAll([sizes, seeds], (n, seed) => {
    const [a, x] = [definite(n, seed), gaussian(n, 1, seed + 1)];
    const data = Float64Array.of(...build(n, n, (i, j) => (j > i ? Infinity : get(a, i, j))).data, Infinity);
    const vector = Float64Array.of(...times(a, x).data, 7);
    expect(choleskyInPlace(data, n, 1e-12)).toBe(true);
    choleskySolveInPlace(data, n, vector);
    expectNear(vector, [...x.data, 7], 1e-10);
    expect(data.filter((value) => value === Infinity)).toHaveLength((n * (n - 1)) / 2 + 1);
  });
});

test("the in-place tolerance is relative to each diagonal entry", () => {
  const nearlySingular = () => Float64Array.of(1, 0, 1e10, 1e20 * (1 + 1e-8));
  expect(choleskyInPlace(nearlySingular(), 2, 1e-9)).toBe(true);
  expect(choleskyInPlace(nearlySingular(), 2, 1e-7)).toBe(false);
});

test("an indefinite or non-finite matrix has no Cholesky factor", () => {
  expectCode(
    () =>
      cholesky(
        fromRows([
          [1, 2],
          [2, 1],
        ]),
      ),
    "not-positive-definite",
  );
  expectCode(() => cholesky(createMatrix(2, 2)), "not-positive-definite");
  forAll([sizes, fc.nat(), fc.nat(), fc.constantFrom(NaN, Infinity, -1e9)], (n, i, j, bad) => {
    const { data } = definite(n, 1);
    data[(i % n) * n + (j % ((i % n) + 1))] = bad;
    expect(choleskyInPlace(data, n)).toBe(false);
  });
});

test("LU reproduces the permuted rows, singular or not", () => {
  forAll(
    [awkwardSquares],
    (a) => {
      const { lower, upper, permutation } = lu(a);
      const n = a.rows;
      expect(new Set(permutation).size).toBe(n);
      expectSameMatrix(
        lower,
        build(n, n, (i, j) => (j < i ? get(lower, i, j) : Number(i === j))),
        0,
      );
      expectSameMatrix(
        upper,
        build(n, n, (i, j) => (j < i ? 0 : get(upper, i, j))),
        0,
      );
      expectSameMatrix(
        times(lower, upper),
        build(n, n, (i, j) => get(a, permutation[i], j)),
      );
    },
    400,
  );
});

test("solve is accurate whatever the units of the rows and columns", () => {
  forAll([sizes, seeds], (n, seed) => {
    const [rows, columns] = [randomUnits(n, seed), randomUnits(n, seed + 1)];
    const [a, x] = [gaussian(n, n, seed + 2), gaussian(n, 1, seed + 3)];
    const found = solve(times(diagonal(rows), a, diagonal(columns)), times(diagonal(rows), a, x).data);
    expectNear(
      found.map((value, j) => value * columns[j]),
      x.data,
      1e-8,
    );
  });
});

test("the Hilbert matrix has its known inverse and determinant", () => {
  const hilbert = build(3, 3, (i, j) => 1 / (i + j + 1));
  expectSameMatrix(
    inverse(hilbert),
    fromRows([
      [9, -36, 30],
      [-36, 192, -180],
      [30, -180, 180],
    ]),
  );
  expect(determinant(hilbert) * 2160).toBeCloseTo(1, 12);
});

test("singular matrices are refused, even when rounding hides the zero", () => {
  for (const a of [createMatrix(2, 2), build(3, 3, (i, j) => (3 * i + j + 1) / 10)]) {
    expectCode(() => solve(a, new Float64Array(a.rows)), "singular-matrix");
    expectCode(() => inverse(a), "singular-matrix");
  }
});

test("the determinant keeps its sign, and survives pivots whose running product would overflow", () => {
  expect(
    determinant(
      fromRows([
        [0, 2],
        [3, 0],
      ]),
    ),
  ).toBe(-6);
  expect(
    determinant(
      fromRows([
        [1, 2],
        [2, 4],
      ]),
    ),
  ).toBe(0);
  expect(determinant(createMatrix(0, 0))).toBe(1);
  expect(determinant(diagonal([1e200, 1e200, 1e-200, 1e-200]))).toBeCloseTo(1, 12);
});
