import { DeadtimeError, type ModelDocument, type TransferFunction } from "@deadtime/core";
import { multiplyPolynomials } from "@deadtime/linalg";
import { frequencyResponse, toChannel } from "@deadtime/lti";
import fc from "fast-check";
import { expect } from "vitest";
import { parseExpression } from "../../src/model/index.js";

export const seeded = { seed: 7, numRuns: 200 };

const between = (low, high) => fc.integer({ min: low * 1000, max: high * 1000 }).map((n) => n / 1000);
const lag = between(0.5, 20).map((time) => [time, 1]);
const oscillator = fc.tuple(between(0.5, 5), between(0.1, 0.95)).map(([t, zeta]) => [t * t, 2 * zeta * t, 1]);

/** Plants up to fourth order, with lags, an oscillation, an integrator or a zero on either side. */
export const plants: fc.Arbitrary<TransferFunction> = fc
  .record({
    gain: between(-50, 50).filter((gain) => gain !== 0),
    lags: fc.array(lag, { maxLength: 2 }),
    other: fc.oneof(lag, oscillator, fc.constant([1, 0])),
    zero: fc.option(between(-5, 5).filter((time) => time !== 0)),
    delay: fc.oneof(between(0, 12), fc.nat(5)),
  })
  .map(({ gain, lags, other, zero, delay }) => ({
    numerator: zero === null ? [gain] : [gain * zero, gain],
    denominator: lags.reduce(multiplyPolynomials, other),
    delay,
  }));

/** A document with a row of models for each output. */
export function documentOf(rows: (TransferFunction | string)[][]): ModelDocument {
  const outputs = rows.map((row, i) => ({
    name: `out${i + 1}`,
    channels: row.map((model, j) =>
      toChannel(typeof model === "string" ? parseExpression(model) : model, { input: `in${j + 1}` }),
    ),
  }));
  return { format: "deadtime-model", version: 1, method: "expression", outputs, warnings: [], notes: [] };
}

export function expectResponse(model: TransferFunction, frequency: number, real: number, imaginary: number) {
  const truth = frequencyResponse(model, [frequency]);
  const error = Math.hypot(real - truth.real[0], imaginary - truth.imaginary[0]);
  expect(error).toBeLessThanOrEqual(1e-9 * truth.magnitude[0]);
}

/** The DeadtimeError that `run` throws, if any; any other error fails the test. */
export function refusal(run: () => unknown): DeadtimeError | undefined {
  try {
    run();
  } catch (error) {
    if (error instanceof DeadtimeError) return error;
    throw error;
  }
}
