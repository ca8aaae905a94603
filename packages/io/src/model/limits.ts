/** The most that a model may hold. Each is far above real use, and keeps every later step quick. */
export const LIMITS = {
  documentLength: 50_000_000,
  documentDepth: 32,
  signals: 100,
  order: 40,
  expressionLength: 4000,
  expressionDepth: 32,
  /** Coefficients and delays lie within 1/this … this, so that their products fit a double. */
  magnitude: 1e150,
};

/** Whether a coefficient is 0 or of a size that can be computed with. */
export function isComputable(value: number): boolean {
  return value === 0 || (Math.abs(value) <= LIMITS.magnitude && Math.abs(value) >= 1 / LIMITS.magnitude);
}
