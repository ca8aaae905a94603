import { dot } from "@deadtime/linalg";
import { standardDeviation } from "@deadtime/signals";
import type { Fit } from "../kernel/model.js";
import { causalResiduals } from "../kernel/predictor.js";
import { residualsOf } from "../kernel/render.js";
import { type Arma, burg, fitArma } from "../noise/arma.js";
import { correlationFactor, unevennessFactor } from "../noise/inflation.js";
import { innovationsOf, type Wander } from "../noise/whitener.js";
import { isWhite } from "../noise/whiteness.js";
import { differences, plusMultiple } from "../record/series.js";
import { usedRows, usedSignal } from "../record/track.js";
import { THRESHOLDS } from "../thresholds.js";

/** A model fitted to the records' own rows, with what it leaves of them. */
export class Candidate {
  /** Per record: the model, or for an unstable one its predictor, less the data. */
  readonly residuals: Float64Array[];
  /** The residuals of the used rows, whitened by the model's wander if it has one. */
  readonly errors: Float64Array;
  /** Their mean square, but no less than the round-off. */
  readonly variance: number;
  /** Minus twice the log-likelihood, up to a constant. */
  readonly deviance: number;
  /** Whether the errors are no more than the arithmetic's own. */
  readonly exact: boolean;
  private whiteness?: boolean;
  private deviation?: number;
  private correlation?: Arma;
  private factor?: number;
  private edges?: number;
  /** The wander that it is judged under. That of its fit may return sooner. */
  readonly noise: Wander | undefined;

  /** A `noise` of null stands for none. */
  constructor(
    readonly fit: Fit,
    noise: Wander | null | undefined = fit.wander,
    residuals: Float64Array[] = causalResiduals(fit, residualsOf(fit)),
  ) {
    this.noise = noise ?? undefined;
    this.residuals = residuals;
    const { values, logDeterminant } = innovationsOf(fit.level, residuals, this.noise);
    const variance = dot(values, values) / values.length;
    const floor = THRESHOLDS.varianceFloor;
    this.errors = values;
    this.variance = Math.max(variance, floor);
    this.exact = variance <= floor;
    this.deviance = fit.cost < Infinity ? values.length * Math.log(this.variance) + logDeterminant : Infinity;
  }

  get white(): boolean {
    return (this.whiteness ??= this.exact || isWhite(this.errors));
  }

  /** The standard deviation of the residuals of the used rows, before any weighting. */
  get spread(): number {
    return (this.deviation ??= standardDeviation(usedRows(this.fit.level, this.residuals)));
  }

  /** Its fit to the output, which has unit variance. */
  get percent(): number {
    return 100 * (1 - this.spread);
  }

  /** Whether nothing is left but white noise, with no wander under it. */
  get complete(): boolean {
    return !this.noise && this.white;
  }

  /** By how much the errors' correlation and unevenness inflate the variance of an estimate of the gain; 1 or more. */
  get inflation(): number {
    if (this.factor !== undefined || this.exact) return this.factor ?? 1;
    const { fit, residuals, errors, noise } = this;
    const runs = fit.level.map(({ output }, i) => plusMultiple(output, 1, residuals[i]));
    const response = innovationsOf(fit.level, runs, noise).values;
    const correlated = this.white ? 1 : correlationFactor(response, errors, noise ? burg(errors) : this.arma);
    const factor = Math.max(1, correlated) * unevennessFactor(response, errors);
    return (this.factor = Math.max(1, Math.min(factor, errors.length / THRESHOLDS.fewestIndependent)));
  }

  /** How many times larger the errors' variance is where the response is steep, if that is beyond chance; else 1. */
  get edginess(): number {
    if (this.edges !== undefined || this.exact) return this.edges ?? 1;
    const { level } = this.fit;
    const run = plusMultiple(usedSignal(level), 1, usedRows(level, this.residuals));
    return (this.edges = unevennessFactor(differences(run), this.errors));
  }

  /** What correlation the errors still have. */
  get arma(): Arma {
    return (this.correlation ??= this.white
      ? { phi: [], theta: 0, variance: this.exact ? 0 : this.variance }
      : fitArma(this.errors));
  }
}
