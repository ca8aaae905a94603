import { createRandom } from "@deadtime/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  addPolynomials,
  binomial,
  differentiatePolynomial,
  evaluatePolynomial,
  evaluatePolynomialComplex,
  multiplyPolynomials,
  polynomialFromRoots,
  polynomialRoots,
} from "../src/index.js";
import { complex, expectCode, expectNear, expectSameSet, forAll, seeds } from "./support.js";

test("polynomials are written from the highest power down", () => {
  expect(multiplyPolynomials([1, 2], [3, 0, 4])).toEqual([3, 6, 4, 8]);
  expect(addPolynomials([1, 2], [3, 0, 4])).toEqual([3, 1, 6]);
  expect(differentiatePolynomial([3, 5, 4])).toEqual([6, 5]);
  expect(evaluatePolynomial([3, 5, 4], 2)).toBe(26);
  expect(evaluatePolynomialComplex([3, 5, 4], complex(1, 2))).toEqual(complex(0, 22));
  expect(polynomialFromRoots([complex(-1, 2), 3, complex(-1, -2)])).toEqual([1, -1, -1, -15]);
});

test("constants and the empty polynomial have no roots and no slope", () => {
  for (const p of [[], [0], [0, 5]]) expect(polynomialRoots(p)).toEqual([]);
  expect(differentiatePolynomial([5])).toEqual([0]);
  expect(multiplyPolynomials([], [1, 2])).toEqual([0]);
  expect(evaluatePolynomial([], 3)).toBe(0);
  expect(polynomialFromRoots([])).toEqual([1]);
});

test("leading zeros are ignored, and trailing zeros are exact roots", () => {
  expect(polynomialRoots([0, 2, 6, 0, 0])).toEqual([complex(-3), complex(0), complex(0)]);
});

test("quadratics are solved without cancellation or overflow", () => {
  expect(polynomialRoots([1, 2, 5])).toEqual([complex(-1, -2), complex(-1, 2)]);
  expect(polynomialRoots([1, 0, 4])).toEqual([complex(0, -2), complex(0, 2)]);
  expectSameSet(polynomialRoots([1, 1e200, 1]), [complex(-1e200), complex(-1e-200)], 1e-15);
  expectSameSet(polynomialRoots([1e-300, 0, -1e300]), [complex(-1e300), complex(1e300)], 1e-15);
});

test("two equal lags give a real double root", () => {
  forAll([fc.double({ min: 1e-6, max: 1e6, noNaN: true })], (lag) => {
    const roots = polynomialRoots([lag * lag, 2 * lag, 1]);
    expectSameSet(roots, [complex(-1 / lag), complex(-1 / lag)], 1e-15);
    expect(roots.map((z) => z.imaginary)).toEqual([0, 0]);
  });
});

test("every root is accurate to its own size, in any unit and however far apart they are", () => {
  const decades = fc.constantFrom(0.3, 2, 8);
  forAll(
    [fc.integer({ min: 1, max: 5 }), decades, fc.integer({ min: -10, max: 10 }), seeds],
    (count, gap, unit, seed) => {
      const random = createRandom(seed);
      const roots = Array.from({ length: count }, (_, k) => {
        const size = 10 ** (unit + gap * (k - count / 2 + random.uniform() / 2));
        const angle = 0.2 + 2.7 * random.uniform();
        if (random.uniform() < 0.5) return [complex(Math.sign(random.normal()) * size)];
        return [1, -1].map((sign) => complex(size * Math.cos(angle), sign * size * Math.sin(angle)));
      }).flat();
      const found = polynomialRoots(polynomialFromRoots(roots).map((c) => -3.7 * c));
      expectSameSet(found, roots, 1e-11);
      const real = (z) => z.imaginary === 0;
      expect(found.filter(real)).toHaveLength(roots.filter(real).length);
    },
    500,
  );
});

test("scattered multiple roots still multiply back to the polynomial", () => {
  forAll(
    [fc.array(fc.constantFrom(-1, -1.01, -0.01, -100, -1e-5), { maxLength: 12 })],
    (roots) => {
      const p = polynomialFromRoots(roots);
      const ratios = polynomialFromRoots(polynomialRoots(p)).map((c, k) => c / p[k]);
      expectNear(
        ratios,
        p.map(() => 1),
        1e-11,
      );
    },
    500,
  );
});

test("any coefficients give roots at which the polynomial vanishes to rounding", () => {
  forAll(
    [fc.integer({ min: 1, max: 14 }), fc.constantFrom(0, 3, 10), seeds],
    (degree, decades, seed) => {
      const random = createRandom(seed);
      const draw = (_, k) =>
        k > 0 && random.uniform() < 0.3 ? 0 : random.normal() * 10 ** (decades * random.uniform());
      const p = Array.from({ length: degree + 1 }, draw);
      const roots = polynomialRoots(p);
      expect(roots).toHaveLength(degree);
      for (const z of roots) {
        const value = evaluatePolynomialComplex(p, z);
        const terms = evaluatePolynomial(p.map(Math.abs), Math.hypot(z.real, z.imaginary));
        expect(Math.hypot(value.real, value.imaginary)).toBeLessThanOrEqual(1e-11 * terms);
      }
    },
    500,
  );
});

test("coefficients and roots that cannot be used are refused", () => {
  expectCode(() => polynomialRoots([1, NaN, 1]), "not-finite");
  expectCode(() => polynomialRoots([1e-300, 1e300]), "overflow");
  expectCode(() => polynomialFromRoots([Infinity]), "not-finite");
  expectCode(() => polynomialFromRoots([complex(1, 1), complex(1, 1)]), "invalid-option");
});

test("binomial coefficients are exact as long as a double can hold them", () => {
  let row = [1];
  for (let n = 0; n <= 56; n++) {
    expect(row.map((_, k) => binomial(n, k))).toEqual(row);
    row = [...row, 0].map((value, k) => value + (row[k - 1] ?? 0));
  }
  expect([binomial(3, 4), binomial(3, -1), binomial(1e15, 5e14)]).toEqual([0, 0, Infinity]);
  expectCode(() => binomial(2.5, 1), "invalid-option");
});
