import type { TransferFunction } from "@deadtime/core";

/** $C(s) = k_c\,(1 + 1/(t_i s) + t_d s/(1 + t_f s))$, in seconds and the signals' own units. */
export interface Controller {
  kc: number;
  /** `Infinity` for no integral action. */
  ti: number;
  td: number;
  /** 0 without derivative action. */
  tf: number;
  /** Of the two series forms, this controller's is the one with $T_d > T_i$. */
  swapped?: boolean;
}

/** A controller's three terms, in ideal or series form. */
export type Terms = Omit<Controller, "tf">;

/** The ideal form of a series controller. */
export function fromSeries({ kc, ti, td }: Terms): Terms {
  const f = 1 + td / ti;
  return { kc: kc * f, ti: ti * f, td: td / f, swapped: td > ti };
}

/** The series form, or `undefined` if the controller's zeros are complex. */
export function toSeries({ kc, ti, td, swapped }: Terms): Terms | undefined {
  const discriminant = 1 - (4 * td) / ti;
  if (discriminant < -1e-9) return undefined;
  const f = (1 + (swapped ? -1 : 1) * (discriminant < 1e-14 ? 0 : Math.sqrt(discriminant))) / 2;
  return { kc: kc * f, ti: ti * f, td: td / f };
}

/** Adds the filter $T_d/N$ to ideal terms, where $T_d$ is that of the form which the user enters. */
export function withFilter(
  terms: Terms,
  conventions: { form: string; derivativeFilter: number },
): Controller {
  const entered = (conventions.form === "series" && toSeries(terms)) || terms;
  return { ...terms, tf: entered.td / conventions.derivativeFilter };
}

/**
 * A series controller's filter lags all three terms, where an ideal one's lags the derivative alone. This
 * moves the filter from the first place to the second without changing $C(s)$; `direction` −1 moves it back.
 */
export function moveFilter(controller: Controller, form: string, direction: 1 | -1 = 1): Controller {
  const { kc, ti, td, tf } = controller;
  if (form !== "series" || tf === 0) return controller;
  const f = 1 - (direction * tf) / ti;
  return { kc: kc * f, ti: ti * f, td: direction > 0 ? td / f - tf : (td + tf) / f, tf };
}

/** $C(s)$ as a ratio of polynomials. */
export function controllerModel({ kc, ti, td, tf }: Controller): TransferFunction {
  const numerator = [kc * (td + tf), kc * (1 + tf / ti)];
  if (ti === Infinity) return { numerator, denominator: [tf, 1], delay: 0 };
  return { numerator: [...numerator, kc / ti], denominator: [tf, 1, 0], delay: 0 };
}
