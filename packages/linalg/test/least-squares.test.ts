import { createRandom } from "@deadtime/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { createMatrix, fromColumns, leastSquares, qr, transpose } from "../src/index.js";
import {
  awkwardMatrices,
  build,
  expectCode,
  expectNear,
  expectOrthonormal,
  expectSameMatrix,
  forAll,
  gaussian,
  get,
  largest,
  seeds,
  times,
} from "./support.js";

const residual = (a, x, b) => times(a, createMatrix(x.length, 1, x)).data.map((value, i) => b[i] - value);

test("QR gives an orthonormal Q and a triangular R whose product is A", () => {
  forAll(
    [awkwardMatrices],
    (a) => {
      const { q, r } = qr(a);
      expect(q.columns).toBe(Math.min(a.rows, a.columns));
      expectOrthonormal(q);
      expectSameMatrix(
        r,
        build(r.rows, r.columns, (i, j) => (j < i ? 0 : get(r, i, j))),
        0,
      );
      expectSameMatrix(times(q, r), a);
    },
    400,
  );
});

test("a straight line matches the textbook formulas", () => {
  const { solution, rank, residualNorm } = leastSquares(
    fromColumns([
      [1, 1, 1, 1],
      [1, 2, 3, 4],
    ]),
    [6, 5, 7, 10],
  );
  expectNear([...solution, rank, residualNorm], [3.5, 1.4, 2, Math.sqrt(4.2)], 1e-14);
});

test("the rank is found and the residual is orthogonal to the columns, at any shape", () => {
  const heights = fc.oneof(fc.nat(14), fc.integer({ min: 250, max: 1000 }));
  forAll([heights, fc.nat(12), fc.nat(12), seeds], (m, n, inner, seed) => {
    const a = times(gaussian(m, inner, seed), gaussian(inner, n, seed + 1));
    const b = gaussian(m, 1, seed + 2).data;
    const { solution, rank, residualNorm } = leastSquares(a, b);
    expect(rank).toBe(Math.min(m, n, inner));
    expect(solution.filter((x) => x !== 0)).toHaveLength(rank);
    const r = residual(a, solution, b);
    expectNear(times(transpose(a), createMatrix(m, 1, r)).data, new Float64Array(n), 1e-9);
    expect(residualNorm).toBeCloseTo(Math.hypot(...r), 9);
  });
});

test("the units of the columns change neither the rank nor the basic solution", () => {
  forAll([fc.integer({ min: 1, max: 6 }), seeds], (inner, seed) => {
    const random = createRandom(seed);
    const units = Array.from({ length: 6 }, () => 10 ** (500 * random.uniform() - 250));
    const a = times(gaussian(20, inner, seed + 1), gaussian(inner, 6, seed + 2));
    const b = gaussian(20, 1, seed + 3).data;
    const plain = leastSquares(a, b);
    const scaled = leastSquares(
      build(20, 6, (i, j) => get(a, i, j) * units[j]),
      b,
    );
    expect(scaled.rank).toBe(inner);
    expectNear(
      scaled.solution.map((x, j) => x * units[j]),
      plain.solution,
      1e-9 * largest(plain.solution),
    );
  });
});

test("a consistent system is fitted to rounding, however awkward its matrix", () => {
  forAll(
    [awkwardMatrices, seeds],
    (a, seed) => {
      const b = times(a, gaussian(a.columns, 1, seed)).data;
      const { solution } = leastSquares(a, b);
      expect(largest(residual(a, solution, b))).toBeLessThanOrEqual(
        1e-12 * largest(a.data) * (1 + largest(solution)),
      );
    },
    400,
  );
});

test("a degree-10 polynomial is recovered where the normal equations would lose every digit", () => {
  const a = build(1000, 11, (i, j) => (i / 1000) ** j);
  const ones = build(11, 1, () => 1);
  expectNear(leastSquares(a, times(a, ones).data).solution, ones.data, 1e-7);
});

test("columns that decay into underflow do no harm", () => {
  const a = build(5000, 2, (i, j) => Math.exp(-i / (j + 1)));
  expectNear(leastSquares(a, times(a, createMatrix(2, 1, [3, -2])).data).solution, [3, -2], 1e-13);
});

test("of parallel columns the first is kept, and a zero column gets zero", () => {
  const { solution, rank } = leastSquares(
    fromColumns([
      [0, 0, 0],
      [1, 2, 3],
      [7, 14, 21],
    ]),
    [2, 4, 6],
  );
  expectNear([...solution, rank], [0, 2, 0, 1], 1e-14);
});

test("the tolerance sets how nearly parallel columns may be", () => {
  const a = fromColumns([
    [1, 0],
    [1, 1e-6],
  ]);
  expect(leastSquares(a, [1, 1], { tolerance: 1e-7 }).rank).toBe(2);
  expect(leastSquares(a, [1, 1], { tolerance: 1e-5 }).rank).toBe(1);
  expectCode(() => leastSquares(a, [1, 1], { tolerance: -1 }), "invalid-option");
});

test("a value that is not finite is refused in any row of a long matrix", () => {
  forAll([fc.nat(2099), fc.constantFrom(NaN, Infinity), fc.boolean()], (at, bad, zero) => {
    const a = zero ? createMatrix(700, 3) : gaussian(700, 3, 1);
    a.data[at] = bad;
    expectCode(() => leastSquares(a, new Float64Array(700)), "not-finite");
  });
});

test("a solution beyond the range of a double is an error", () => {
  expectCode(() => leastSquares(fromColumns([[1e-200]]), [1e200]), "overflow");
});
