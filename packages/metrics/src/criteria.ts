import { checkNumber } from "@deadtime/core";

/** Scores of one model, for ranking against others on the same rows: lower is better. */
export interface InformationCriteria {
  /** Akaike's: $N \ln V + 2p$. */
  aic: number;
  /** Corrected for few samples: AIC $+ 2p(p+1)/(N-p-1)$, or `Infinity` when $N \le p + 1$. */
  aicc: number;
  /** Schwarz's: $N \ln V + p \ln N$. */
  bic: number;
}

/** The size of a fit. */
export interface FitSize {
  /** $N$, the number of independent samples; when residuals are correlated, the effective number. */
  samples: number;
  /** $p$, the number of estimated parameters. */
  parameters: number;
}

/**
 * The information criteria of a least-squares fit whose mean squared error is $V$. Differences between
 * models do not depend on the output's unit.
 *
 * @example
 * ```ts
 * import { informationCriteria } from "@deadtime/metrics";
 *
 * console.log(informationCriteria(0.25, { samples: 200, parameters: 4 }));
 * ```
 */
export function informationCriteria(meanSquaredError: number, size: FitSize): InformationCriteria {
  if (meanSquaredError !== Infinity) checkNumber("meanSquaredError", meanSquaredError, { min: 0 });
  const N = checkNumber("samples", size.samples, { min: 1 });
  const p = checkNumber("parameters", size.parameters, { min: 0 });
  // The floor keeps exact fits finite, so that the smaller of two still wins.
  const misfit = N * Math.log(Math.max(meanSquaredError, Number.MIN_VALUE));
  const aic = misfit + 2 * p;
  return {
    aic,
    aicc: N > p + 1 ? aic + (2 * p * (p + 1)) / (N - p - 1) : Infinity,
    bic: misfit + p * Math.log(N),
  };
}
