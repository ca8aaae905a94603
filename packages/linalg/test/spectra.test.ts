import { createRandom } from "@deadtime/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  createMatrix,
  eigenvalues,
  exponential,
  fromRows,
  identity,
  svd,
  symmetricEigen,
  transpose,
} from "../src/index.js";
import {
  awkwardMatrices,
  awkwardSquares,
  build,
  complex,
  diagonal,
  expectCode,
  expectNear,
  expectOrthonormal,
  expectSameMatrix,
  expectSameSet,
  forAll,
  gaussian,
  get,
  largest,
  orthogonal,
  seeds,
  times,
} from "./support.js";

const falling = (values) => values.slice().sort().reverse();
const conjugated = (a, seed) => times(orthogonal(a.rows, seed), a, transpose(orthogonal(a.rows, seed)));

function expectSvd(a) {
  const { u, values, v } = svd(a);
  expect(values).toHaveLength(Math.min(a.rows, a.columns));
  expect(values).toEqual(falling(values.map(Math.abs)));
  expectOrthonormal(u);
  expectOrthonormal(v);
  expectSameMatrix(times(u, diagonal(values), transpose(v)), a);
}

test("the SVD has orthonormal factors and falling values, and reproduces A", () => {
  forAll([awkwardMatrices], expectSvd, 600);
  expectSvd(gaussian(120, 41, 1));
  expectSvd(build(60, 60, () => 1));
});

test("singular values over twelve decades are found to rounding of the largest", () => {
  const values = [1, 1e-3, 1e-6, 1e-9, 1e-12];
  const a = times(
    orthogonal(9, 1),
    build(9, 5, (i, j) => (i === j ? values[j] : 0)),
    orthogonal(5, 3),
  );
  expectNear(svd(a).values, values, 1e-15);
});

test("a symmetric matrix is rebuilt from its eigenpairs, given its lower triangle", () => {
  forAll(
    [awkwardSquares],
    (a) => {
      const { values, vectors } = symmetricEigen(a);
      expect(values).toEqual(falling(values));
      expectOrthonormal(vectors);
      const symmetric = build(a.rows, a.rows, (i, j) => get(a, Math.max(i, j), Math.min(i, j)));
      expectSameMatrix(times(vectors, diagonal(values), transpose(vectors)), symmetric);
    },
    400,
  );
});

test("eigenvalues survive a similarity with wildly different units", () => {
  forAll([fc.nat(4), fc.nat(4), seeds], (pairs, reals, seed) => {
    const random = createRandom(seed);
    const n = 2 * pairs + reals;
    const blocks = createMatrix(n, n);
    const expected = [];
    for (let k = 0; k < n; k++) {
      const [x, y] = [1 + k + random.uniform(), 0.1 + random.uniform()];
      blocks.data[k * n + k] = x;
      if (k >= 2 * pairs) expected.push(complex(x));
      else {
        blocks.data[k * n + k + 1] = y;
        blocks.data.set([-y, x], (k + 1) * n + k++);
        expected.push(complex(x, y), complex(x, -y));
      }
    }
    const units = Array.from({ length: n }, () => 10 ** (60 * random.uniform()));
    const a = conjugated(blocks, seed);
    const found = eigenvalues(build(n, n, (i, j) => (get(a, i, j) * units[i]) / units[j]));
    expectSameSet(found, expected, 1e-12);
    expect(found.filter((z) => z.imaginary === 0)).toHaveLength(reals);
  });
});

test("the powers of the eigenvalues sum to the traces of the powers of A", () => {
  forAll(
    [awkwardSquares],
    (a) => {
      const size = largest(a.data) || 1;
      const unit = createMatrix(
        a.rows,
        a.rows,
        a.data.map((x) => x / size),
      );
      const trace = (b) => b.data.reduce((sum, x, k) => (k % (b.rows + 1) ? sum : sum + x), 0);
      const found = eigenvalues(a).map((z) => [z.real / size, z.imaginary / size]);
      const sum = (term) => found.reduce((total, [x, y]) => total + term(x, y), 0);
      expectNear(
        [sum((x) => x), sum((x, y) => x * x - y * y), sum((x, y) => x ** 3 - 3 * x * y * y)],
        [unit, times(unit, unit), times(unit, unit, unit)].map(trace),
        1e-10,
      );
    },
    600,
  );
});

test("a cyclic shift, which stalls the ordinary shifts, has the roots of unity", () => {
  for (let n = 1; n <= 20; n++) {
    const roots = Array.from({ length: n }, (_, k) => (2 * Math.PI * k) / n).map((t) =>
      complex(Math.cos(t), Math.sin(t)),
    );
    expectSameSet(eigenvalues(build(n, n, (i, j) => Number((i + 1) % n === j))), roots, 1e-13);
  }
});

test("a triangular matrix gives its diagonal exactly, in rising order", () => {
  const a = fromRows([
    [2, 0, 0],
    [1e30, 2, 0],
    [5, 1, -1e-30],
  ]);
  expect(eigenvalues(a)).toEqual([complex(-1e-30), complex(2), complex(2)]);
});

test("the exponential of a rotation's generator is the rotation, in any units", () => {
  for (const t of [0, 1e-9, 0.9, 3, 200]) {
    const { data } = exponential(
      fromRows([
        [0, t * 1e40],
        [-t / 1e40, 0],
      ]),
    );
    const [c, s] = [Math.cos(t), Math.sin(t)];
    expectNear([data[0], data[1] / 1e40, data[2] * 1e40, data[3]], [c, s, -s, c], 1e-15 * (1 + t));
  }
});

test("the exponential of a Jordan block holds the terms of the series", () => {
  const a = build(4, 4, (i, j) => [-7, 5][j - i] ?? 0);
  expectSameMatrix(
    exponential(a),
    build(4, 4, (i, j) => Math.exp(-7) * ([1, 5, 25 / 2, 125 / 6][j - i] ?? 0)),
  );
});

test("the exponential acts on the eigenvalues", () => {
  forAll([fc.nat(8), seeds], (n, seed) => {
    const values = gaussian(n, 1, seed + 2).data.map((x) => 5 * x);
    expectSameMatrix(
      exponential(conjugated(diagonal(values), seed)),
      conjugated(diagonal(values.map(Math.exp)), seed),
    );
  });
});

test("slow modes and tiny entries keep their relative accuracy in a stiff exponential", () => {
  for (const [p, q, b] of [
    [-1e12, -1, 1e12],
    [-300, -1e-3, 1],
    [1, -1, 1e15],
  ]) {
    const { data } = exponential(
      fromRows([
        [p, b],
        [0, q],
      ]),
    );
    const expected = [Math.exp(p), (b * (Math.exp(p) - Math.exp(q))) / (p - q), 0, Math.exp(q)];
    expected.forEach((value, k) => expectNear([data[k]], [value], 1e-12 * value));
  }
});

test("an exponential that is too large is an error, and one that is too small is zero", () => {
  expectCode(() => exponential(diagonal([1000, 1])), "overflow");
  expectSameMatrix(exponential(diagonal([-1e300, 0])), diagonal([0, 1]), 0);
  expectSameMatrix(exponential(createMatrix(3, 3)), identity(3), 0);
});
