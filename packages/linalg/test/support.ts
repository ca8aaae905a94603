import { createRandom } from "@deadtime/core";
import fc from "fast-check";
import { expect } from "vitest";
import { createMatrix, identity, transpose } from "../src/index.js";

export const seeds = fc.integer({ min: 0, max: 2 ** 31 - 1 });

export function forAll(arbitraries, check, numRuns = 150) {
  fc.assert(
    fc.property(fc.tuple(...arbitraries), (values) => void check(...values)),
    { seed: 1, numRuns },
  );
}

export function build(rows, columns, entry) {
  const at = (_, k) => entry(Math.floor(k / columns), k % columns);
  return createMatrix(rows, columns, Array.from({ length: rows * columns }, at));
}

export const get = (a, i, j) => a.data[i * a.columns + j];
export const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
export const diagonal = (values) => build(values.length, values.length, (i, j) => (i === j ? values[i] : 0));
export const gaussian = (rows, columns, seed) => build(rows, columns, createRandom(seed).normal);

/** The product by its definition, so that no check leans on the code under test. */
export function times(...factors) {
  return factors.reduce((a, b) =>
    build(a.rows, b.columns, (i, j) => {
      let sum = 0;
      for (let k = 0; k < a.columns; k++) sum += get(a, i, k) * get(b, k, j);
      return sum;
    }),
  );
}

/** A product of two reflections. */
export function orthogonal(n, seed) {
  const reflection = (v) => {
    const square = v.reduce((sum, x) => sum + x * x, 0);
    return build(n, n, (i, j) => Number(i === j) - (2 * v[i] * v[j]) / square);
  };
  return times(reflection(gaussian(n, 1, seed).data), reflection(gaussian(n, 1, seed + 1).data));
}

const kinds = {
  gaussian,
  hilbert: (m, n) => build(m, n, (i, j) => 1 / (i + j + 1)),
  zero: (m, n) => createMatrix(m, n),
  ones: (m, n) => build(m, n, () => 1),
  cycle: (m, n) => build(m, n, (i, j) => Number((i + 1) % n === j)),
  lowRank: (m, n, seed) => times(gaussian(m, 2, seed), gaussian(2, n, seed + 1)),
  sparse(m, n, seed) {
    const random = createRandom(seed);
    return build(m, n, () => Math.round(random.normal() / 2));
  },
  graded(m, n, seed) {
    const random = createRandom(seed);
    return build(m, n, (i, j) => random.normal() * 10 ** (-2 * (i + j)));
  },
  wild(m, n, seed) {
    const random = createRandom(seed);
    return build(m, n, () => random.normal() * 10 ** (-80 * random.uniform()));
  },
};

function awkward(shape) {
  return fc
    .tuple(fc.constantFrom(...Object.values(kinds)), shape, seeds, fc.constantFrom(1, 1e-180, 1e250))
    .map(([kind, [m, n], seed, scale]) =>
      createMatrix(
        m,
        n,
        kind(m, n, seed).data.map((x) => x * scale),
      ),
    );
}

/** Empty, ill-conditioned, rank-deficient and badly scaled matrices. */
export const awkwardMatrices = awkward(fc.tuple(fc.nat(14), fc.nat(14)));
export const awkwardSquares = awkward(fc.nat(12).map((n) => [n, n]));

export function expectNear(actual, expected, tolerance) {
  expect(actual.length).toBe(expected.length);
  expect(largest(Array.from(actual, (value, k) => value - expected[k]))).toBeLessThanOrEqual(tolerance);
}

export function expectSameMatrix(actual, expected, relative = 1e-13) {
  expect([actual.rows, actual.columns]).toEqual([expected.rows, expected.columns]);
  expectNear(actual.data, expected.data, relative * largest(expected.data));
}

export function expectOrthonormal(q) {
  expectSameMatrix(times(transpose(q), q), identity(q.columns));
}

/** Pairs each expected complex number with the nearest one found. */
export function expectSameSet(found, expected, tolerance) {
  expect(found).toHaveLength(expected.length);
  const left = [...found];
  for (const z of expected) {
    const distances = left.map((w) => Math.hypot(w.real - z.real, w.imaginary - z.imaginary));
    const nearest = Math.min(...distances);
    expect(nearest).toBeLessThanOrEqual(tolerance * Math.hypot(z.real, z.imaginary));
    left.splice(distances.indexOf(nearest), 1);
  }
}

export const complex = (real, imaginary = 0) => ({ real, imaginary });

export function expectCode(call, code) {
  expect(call).toThrow(expect.objectContaining({ name: "DeadtimeError", code }));
}
