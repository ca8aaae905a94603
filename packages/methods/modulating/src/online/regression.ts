import { choleskyInPlace, choleskySolveInPlace } from "@deadtime/linalg";
import type { TrackerSettings } from "./types.js";

/** Even exact data is taken to miss its equation by this share of the target's power. */
const LEAST_MISFIT = 1e-7;

/**
 * The running least-squares problem $S\theta = r$, and the implicit step of both rules,
 * $(S + W/\Delta)\,e = r - S\theta$. The gradient rule keeps only the newest rows and has $W = I/\Lambda$;
 * the scale-free rule forgets slowly and has $W = \mathrm{diag}(N)/\gamma$, $N$ being the peak of $S$'s diagonal.
 */
export class RunningRegression {
  readonly theta: Float64Array;
  /** One row per equation: the regressors, then the target. Fill it before `accumulate`. */
  readonly rows: Float64Array;
  /** $\Delta$, the time since the last sample. */
  interval = 0;
  /** $\eta$, the delay's last change, for `recentre`. */
  shift = 0;
  private readonly size: number;
  private readonly settings: TrackerSettings;
  /** $S$, bordered by $r$ and the target's power. */
  private readonly sums: Float64Array;
  private readonly peaks: Float64Array;
  private readonly factor: Float64Array;
  private readonly step: Float64Array;

  constructor(size: number, settings: TrackerSettings) {
    this.size = size;
    this.settings = settings;
    this.theta = new Float64Array(size);
    this.rows = new Float64Array(settings.equations * (size + 1));
    this.sums = new Float64Array((size + 1) ** 2);
    this.peaks = new Float64Array(size);
    this.factor = new Float64Array(size * size);
    this.step = new Float64Array(size);
  }

  /** Blends the rows into the sums. */
  accumulate(): void {
    const { rows, sums, peaks, settings } = this;
    const m = this.size + 1;
    const f = settings.rule === "gradient" ? 0 : Math.exp(-settings.forgetting * this.interval);
    for (let i = 0; i < m; i++) {
      for (let j = 0; j <= i; j++) {
        let sum = 0;
        for (let row = 0; row < rows.length; row += m) sum += rows[row + i] * rows[row + j];
        sums[j * m + i] = sums[i * m + j] = f * sums[i * m + j] + (1 - f) * sum;
      }
    }
    if (!settings.offset) {
      for (let i = 0; i < m - 1; i++) peaks[i] = Math.max(peaks[i], sums[i * m + i]);
      return;
    }
    // Only movement about the operating point counts, and the move that led there fades; the constant is undamped.
    const constant = (m - 2) * m;
    const fading = 1 + (settings.bandwidth * this.interval) / 50;
    for (let i = 0; i < m - 2; i++) {
      const movement = sums[i * m + i] - sums[constant + i] ** 2 / (sums[constant + m - 2] || 1);
      peaks[i] = Math.max(peaks[i] / fading, movement, 1e-8 * sums[i * m + i]);
    }
  }

  /** Steps $\theta$, unless a signal has been zero throughout. */
  adapt(): void {
    const { size: n, sums, factor, step, theta, peaks, settings } = this;
    const gradient = settings.rule === "gradient";
    const damping = 1 / (settings.adaptationGain * this.interval);
    for (let i = 0; i < n; i++) {
      const row = i * (n + 1);
      let error = sums[row + n];
      for (let j = 0; j < n; j++) error -= (factor[i * n + j] = sums[row + j]) * theta[j];
      factor[i * n + i] += gradient ? damping : damping * peaks[i];
      step[i] = error;
    }
    if (!choleskyInPlace(factor, n)) return;
    choleskySolveInPlace(factor, n, step);
    for (let i = 0; i < n; i++) theta[i] += step[i];
  }

  /** Fits the last parameter alone, the others being taken as known. */
  adaptLast(): void {
    const { size: n, sums, theta } = this;
    const row = (n - 1) * (n + 1);
    let rest = sums[row + n];
    for (let j = 0; j < n - 1; j++) rest -= sums[row + j] * theta[j];
    if (sums[row + n - 1] > 0) theta[n - 1] = rest / sums[row + n - 1];
  }

  /** Moves the sums to a delay `shift` longer; $b_0$ is at `index` and $b_1$ after it. */
  recentre(index: number): void {
    const { sums, theta, shift } = this;
    const m = this.size + 1;
    theta[index + 1] -= shift * theta[index];
    for (let j = 0; j < m; j++) sums[index * m + j] += shift * sums[(index + 1) * m + j];
    for (let i = 0; i < m; i++) sums[i * m + index] += shift * sums[i * m + index + 1];
  }

  /** The residual's power over that of the term at `index`, and the same over the part of that term which no other can mimic. */
  doubt(index: number): { misfit: number; ambiguity: number } {
    const { size: n, sums, theta, factor, step } = this;
    const m = n + 1;
    const power = sums[m * m - 1];
    let residual = power;
    for (let i = 0; i < n; i++) {
      residual -= 2 * theta[i] * sums[i * m + n];
      for (let j = 0; j < n; j++) residual += theta[i] * (factor[i * n + j] = sums[i * m + j]) * theta[j];
    }
    const scaled = Math.max(residual, LEAST_MISFIT * power) / theta[index] ** 2;
    const misfit = scaled / sums[index * m + index];
    if (!choleskyInPlace(factor, n, 1e-13)) return { misfit, ambiguity: Infinity };
    step.fill(0)[index] = 1;
    choleskySolveInPlace(factor, n, step);
    return { misfit, ambiguity: scaled * step[index] };
  }
}
