import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as linalg from "../src/index.js";
import { expectCode, expectNear, expectSameMatrix, forAll, gaussian, seeds, times } from "./support.js";

const { createMatrix, dot, fromColumns, fromRows, identity, multiply, multiplyVector, toRows, transpose } =
  linalg;

test("matrices are stored by rows, whichever way they are built", () => {
  const a = createMatrix(2, 3, [1, 2, 3, 4, 5, 6]);
  expect(
    fromRows([
      [1, 2, 3],
      [4, 5, 6],
    ]),
  ).toEqual(a);
  expect(fromColumns([[1, 4], Float64Array.of(2, 5), [3, 6]])).toEqual(a);
  expect(toRows(transpose(a))).toEqual([
    [1, 4],
    [2, 5],
    [3, 6],
  ]);
  expect([...identity(2).data]).toEqual([1, 0, 0, 1]);
  expect(fromRows([])).toEqual(createMatrix(0, 0));
});

test("createMatrix shares a Float64Array", () => {
  const data = new Float64Array(4);
  expect(createMatrix(2, 2, data).data).toBe(data);
});

test("products follow their definition at every shape", () => {
  forAll([fc.nat(21), fc.nat(21), fc.nat(21), seeds], (m, k, n, seed) => {
    const [a, b, x] = [gaussian(m, k, seed), gaussian(k, n, seed + 1), gaussian(k, 1, seed + 2)];
    expectSameMatrix(multiply(a, b), times(a, b));
    expectNear(multiplyVector(a, [...x.data]), times(a, x).data, 1e-13);
    expectNear([dot(x.data, [...x.data])], times(transpose(x), x).data, 1e-13);
  });
  const [a, b] = [gaussian(37, 301, 1), gaussian(301, 43, 2)];
  expectSameMatrix(multiply(a, b), times(a, b));
});

test("shapes that do not fit are refused", () => {
  const wide = createMatrix(2, 3);
  for (const call of [
    () => createMatrix(-1, 2),
    () => identity(1.5),
    () => createMatrix(2, 2, [1]),
    () => createMatrix(1e9, 1e9),
    () => fromRows([[1, 2], [3]]),
    () => fromRows([1, 2]),
    () => fromColumns([[1, 2], [3]]),
    () => multiply(wide, wide),
    () => multiplyVector(wide, [1, 2]),
    () => dot([1], [1, 2]),
    () => linalg.determinant(wide),
    () => linalg.solve(identity(2), [1]),
    () => linalg.leastSquares(wide, [1]),
    () => linalg.choleskySolve(identity(2), [1]),
  ]) {
    expectCode(call, "invalid-shape");
  }
});

test("a hole in a list of rows is not read as zero", () => {
  expectCode(() => linalg.svd(fromRows([[1, undefined]])), "not-finite");
});

describe.each([
  "cholesky",
  "choleskySolve",
  "determinant",
  "eigenvalues",
  "exponential",
  "inverse",
  "leastSquares",
  "lu",
  "qr",
  "solve",
  "svd",
  "symmetricEigen",
])("%s", (name) => {
  const takesVector = /solve|leastSquares/i.test(name);
  const call = (a, b = new Float64Array(a.rows ?? 0).fill(1)) =>
    takesVector ? linalg[name](a, b) : linalg[name](a);

  test("refuses NaN and infinity wherever they stand", () => {
    for (const bad of [NaN, Infinity, -Infinity]) {
      for (let k = 0; k < 9; k++) {
        const a = identity(3);
        a.data[k] = bad;
        expectCode(() => call(a), "not-finite");
      }
      if (takesVector) expectCode(() => call(identity(2), [1, bad]), "not-finite");
    }
  });

  test("refuses what is not a matrix", () => {
    expectCode(() => call([[1]]), "invalid-shape");
    expectCode(() => call({ rows: 2, columns: 2, data: new Float64Array(3) }), "invalid-shape");
  });

  test("takes the empty matrix, and leaves its arguments alone", () => {
    expect(() => call(createMatrix(0, 0))).not.toThrow();
    const given = [
      fromRows([
        [40, 1],
        [1, 3],
      ]),
      Float64Array.of(5, 7),
    ];
    const copy = structuredClone(given);
    call(...given);
    expect(given).toEqual(copy);
  });
});
