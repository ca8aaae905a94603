import { DeadtimeError, type TransferFunction } from "@deadtime/core";
import { addPolynomials, multiplyPolynomials } from "@deadtime/linalg";
import { pade } from "./pade.js";
import { lowest, originRoots, trim } from "./polynomial.js";

function invalid(reason: string, remedy: string): never {
  throw new DeadtimeError("invalid-model", reason, remedy);
}

function checkPolynomial(name: string, polynomial: number[]): number[] {
  const values = Array.from(polynomial ?? []);
  if (values.length === 0 || !values.every(Number.isFinite)) {
    invalid(`The model's ${name} is [${values.join(", ")}].`, "Give finite numbers, highest power first.");
  }
  return trim(values);
}

function checkDelay(name: string, delay: number): number {
  if (!(Number.isFinite(delay) && delay >= 0)) {
    invalid(`The model's ${name} is ${String(delay)}.`, "Give a finite number of seconds, 0 or more.");
  }
  return delay;
}

/**
 * Checks a model and returns a copy without leading zero coefficients.
 *
 * @throws `invalid-model` unless it is finite, proper and has no negative delay.
 */
export function checkModel(model: TransferFunction): TransferFunction {
  const numerator = checkPolynomial("numerator", model?.numerator);
  const denominator = checkPolynomial("denominator", model.denominator);
  const delay = checkDelay("delay", model.delay);
  if (denominator[0] === 0) invalid("The model's denominator is 0.", "Give it a non-zero coefficient.");
  if (numerator.length > denominator.length) {
    invalid(
      `The model has more zeros (${numerator.length - 1}) than poles (${denominator.length - 1}).`,
      "Add a fast lag for each extra zero.",
    );
  }
  if (!model.stateDelay) return { numerator, denominator, delay };
  const polynomial = checkPolynomial("delayed polynomial", model.stateDelay.polynomial);
  if (polynomial.length >= denominator.length) {
    invalid("The model's highest derivative is delayed.", "Delay only terms below the denominator's degree.");
  }
  const stateDelay = { polynomial, delay: checkDelay("state delay", model.stateDelay.delay) };
  return { numerator, denominator, delay, stateDelay };
}

/** The checked model with any state delay replaced by its Padé approximant. */
export function rationalize(model: TransferFunction, order: number = 6): TransferFunction {
  const { stateDelay, ...plain } = checkModel(model);
  if (!stateDelay) return plain;
  const lag = pade(stateDelay.delay, order);
  return {
    numerator: product(plain.numerator, lag.denominator),
    denominator: addPolynomials(
      product(plain.denominator, lag.denominator),
      product(stateDelay.polynomial, lag.numerator),
    ),
    delay: plain.delay,
  };
}

/** The checked model, which must have no state delay because `result` does not exist for one. */
export function checkRational(model: TransferFunction, result: string): TransferFunction {
  const checked = checkModel(model);
  if (!checked.stateDelay) return checked;
  throw new DeadtimeError(
    "not-applicable",
    `A model with a state delay has no ${result}.`,
    "Identify or reduce it to a model with an input delay only.",
  );
}

/** The product of any number of polynomials. */
export function product(...factors: number[][]): number[] {
  return factors.reduce(multiplyPolynomials, [1]);
}

/** The asymptote $K/s^i$ at low frequency; `integrators` is negative for zeros at the origin. */
export function asymptote(model: TransferFunction): {
  /** $K$; 0 when the input has no effect. */
  gain: number;
  /** $i$. */
  integrators: number;
} {
  const { numerator, denominator } = rationalize(model);
  const gain = lowest(numerator) / lowest(denominator);
  return { gain, integrators: gain === 0 ? 0 : originRoots(denominator) - originRoots(numerator) };
}

/** $G(0)$, the output's final change per unit of input: ±`Infinity` for an integrator. */
export function staticGain(model: TransferFunction): number {
  const { gain, integrators } = asymptote(model);
  return integrators === 0 ? gain : integrators > 0 ? gain * Infinity : 0;
}

/** The number of poles at the origin that no zero cancels. */
export function integratorCount(model: TransferFunction): number {
  return Math.max(0, asymptote(model).integrators);
}

/**
 * Models one after another: polynomials multiply and delays add.
 *
 * @throws `not-applicable` if more than one has a state delay.
 */
export function series(...models: TransferFunction[]): TransferFunction {
  const checked = models.map(checkModel);
  const looped = checked.find((model) => model.stateDelay);
  const others = checked
    .filter((model) => model !== looped)
    .map((model) => checkRational(model, "product with another such model").denominator);
  const result = {
    numerator: trim(product(...checked.map((model) => model.numerator))),
    denominator: product(...checked.map((model) => model.denominator)),
    delay: checked.reduce((sum, model) => sum + model.delay, 0),
  };
  if (!looped?.stateDelay) return result;
  const { polynomial, delay } = looped.stateDelay;
  return { ...result, stateDelay: { polynomial: product(polynomial, ...others), delay } };
}
