import type { TransferFunction } from "@deadtime/core";
import { multiplyPolynomials } from "@deadtime/linalg";
import { checkModel } from "@deadtime/lti";

/** One plant of the batch. */
export interface BatchPlant {
  /** Its family's formula. */
  family: string;
  /** Its parameters, as text. */
  label: string;
  model: TransferFunction;
}

function plant(numerator: number[], factors: number[][], delay: number): TransferFunction {
  return checkModel({ numerator, denominator: factors.reduce(multiplyPolynomials, [1]), delay });
}

function lags(...timeConstants: number[]): number[][] {
  return timeConstants.map((timeConstant) => [timeConstant, 1]);
}

function family(
  formula: string,
  name: string,
  values: number[],
  build: (value: number) => TransferFunction,
): BatchPlant[] {
  return values.map((value) => ({ family: formula, label: `${name} = ${value}`, model: build(value) }));
}

function tenths(count: number): number[] {
  return Array.from({ length: count }, (_, k) => (k + 1) / 10);
}

const LAGS = [0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.3, 1.5, 2, 4, 6, 8, 10, 20, 50, 100, 200, 500];
const DELAYS = [0.01, 0.02, 0.05, 0.1, 0.3, 0.5, 0.7, 0.9, 1];

/** 133 plants from the nine families of Åström and Hägglund's (2004) test batch. */
export const batch: BatchPlant[] = [
  ...family("e^(−s)/(1+sT)", "T", [...LAGS, 1000], (T) => plant([1], lags(T), 1)),
  ...family("e^(−s)/(1+sT)²", "T", [0.01, ...LAGS], (T) => plant([1], lags(T, T), 1)),
  ...family("1/((1+s)(1+sT)²)", "T", [0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 2, 5, 10], (T) =>
    plant([1], lags(1, T, T), 0),
  ),
  ...family("1/(1+s)ⁿ", "n", [3, 4, 5, 6, 7, 8], (n) => plant([1], lags(...new Array<number>(n).fill(1)), 0)),
  ...family("1/((1+s)(1+αs)(1+α²s)(1+α³s))", "α", tenths(9), (a) =>
    plant([1], lags(1, a, a ** 2, a ** 3), 0),
  ),
  ...family("e^(−sL)/(s(1+s(1−L)))", "L", DELAYS, (L) => plant([1], [[1, 0], ...lags(1 - L)], L)),
  ...[1, 2, 5, 10].flatMap((T) =>
    family("T e^(−sL)/((1+sT)(1+s(1−L)))", `T = ${T}, L`, DELAYS, (L) => plant([T], lags(T, 1 - L), L)),
  ),
  ...family("(1−αs)/(1+s)³", "α", tenths(11), (a) => plant([-a, 1], lags(1, 1, 1), 0)),
  ...family("1/((1+s)((sT)²+1.4sT+1))", "T", tenths(10), (T) =>
    plant([1], [...lags(1), [T * T, 1.4 * T, 1]], 0),
  ),
];
