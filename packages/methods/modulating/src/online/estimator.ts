import { DeadtimeError, type TransferFunction } from "@deadtime/core";
import { poles } from "@deadtime/lti";
import { toModel } from "../equation.js";
import { derivativeWeights, FilterBank } from "./filter-bank.js";
import { History } from "./history.js";
import { RunningRegression } from "./regression.js";
import type { OnlineEstimator, OnlineStatus, TrackerSettings } from "./types.js";

/** Learning pauses while the power of the input's slope is below this share of its recent peak. */
const STILL = 1e-3;
/** An estimate is stale when learning has paused for this many units of $1/\lambda$. */
const STALE = 20;
/** The delay moves at most this many seconds per second, so that the delayed time keeps running forwards. */
const FASTEST_DRIFT = 0.5;
/** The filters forget a gap in this many units of $1/\lambda$. */
const RECOVERY = 8;
/** A larger value is a logger's mark for "missing", and its square would overflow. */
const LARGEST = 1e120;

/** The observer and, when its delay's bounds differ, the tracker. $\theta = (a, b_0, [b_1], [c])$. */
export class Estimator implements OnlineEstimator {
  readonly coefficients: Float64Array;
  readonly state: Float64Array;
  readonly settings: TrackerSettings;
  delay = NaN;
  private readonly tracking: boolean;
  private readonly seeded: boolean;
  private readonly Y: FilterBank;
  private readonly U: FilterBank;
  private readonly history: History;
  private readonly regression: RunningRegression;
  private readonly D: Float64Array;
  private readonly weights: Float64Array;
  /** $Y_{-n}, \dots, Y_{n-1}$. */
  private readonly extended: Float64Array;
  private started = false;
  private stamp = NaN;
  private lastStamp = -Infinity;
  private u = NaN;
  private y = NaN;
  private timeOrigin = NaN;
  private inputOrigin = 0;
  private outputOrigin = 0;
  private usualInterval = Infinity;
  private resumeAt = NaN;
  /** The time spent learning. */
  private learnt = 0;
  private lastLearnt = 0;
  private power = 0;
  private peakPower = 0;

  constructor(settings: TrackerSettings) {
    const { poles: n, bandwidth, equations } = settings;
    this.settings = settings;
    this.tracking = settings.maxDelay > settings.minDelay;
    this.seeded = settings.coefficients[n] !== 0 && settings.rule !== "gradient";
    this.delay = settings.delay;
    this.resumeAt = settings.warmUp;
    this.Y = new FilterBank(n + equations, bandwidth, true);
    this.U = new FilterBank(n + equations, bandwidth, settings.hold === "linear");
    this.history = new History(this.U, bandwidth, settings.maxDelay);
    this.regression = new RunningRegression(
      n + 1 + Number(this.tracking) + Number(settings.offset),
      settings,
    );
    this.regression.theta.set(settings.coefficients);
    this.coefficients = Float64Array.from(settings.coefficients);
    this.state = new Float64Array(n);
    this.extended = new Float64Array(2 * n);
    this.D = derivativeWeights(n, bandwidth);
    // The paper's integrals are the banks' values times j!/λ^(j+1).
    this.weights = new Float64Array(n + equations).fill(1);
    for (let j = 0, w = 1; settings.rule === "gradient" && j < n + equations; j++) {
      this.weights[j] = w *= Math.max(1, j) / bandwidth;
    }
  }

  get output(): number {
    return this.state[0];
  }

  // Small enough to be inlined, so that the caller's numbers are never boxed.
  update(time: number, input: number, output: number): void {
    this.stamp = typeof time === "number" ? time : NaN;
    this.u = typeof input === "number" ? input : NaN;
    this.y = typeof output === "number" ? output : NaN;
    this.advance();
  }

  model(): TransferFunction {
    const n = this.settings.poles;
    return toModel(this.coefficients.subarray(0, n), this.coefficients[n], this.delay);
  }

  status(): OnlineStatus {
    const { poles: n, bandwidth, forgetting, minDelay, maxDelay, warmUp, trackAfter, rule } = this.settings;
    const { theta } = this.regression;
    if (!this.started || this.U.time < this.resumeAt + this.delay) return "starting";
    if (this.isStill() && (this.learnt === 0 || (this.U.time - this.lastLearnt) * bandwidth > STALE))
      return "low-excitation";
    if (this.learnt < Math.max(3 / forgetting, this.tracking ? trackAfter - warmUp : 0)) return "starting";
    if (this.U.time - this.Y.time > Math.max(1 / bandwidth, 3 * this.usualInterval)) return "starting";
    if (this.tracking && (this.delay === maxDelay || this.delay === minDelay)) {
      // A plant with no delay sits on the bound at 0 without pressing on it.
      if (this.delay > 0 || (bandwidth * theta[n + 1]) / theta[n] < -0.1) return "on-bound";
    }
    const { misfit, ambiguity } = this.regression.doubt(n);
    if (misfit > 0.1) return "poor-fit";
    // The gradient rule keeps no sums from which to judge the excitation.
    if (rule !== "gradient" && !((ambiguity * forgetting) / bandwidth < 0.1)) return "low-excitation";
    return poles(this.model()).some((pole) => pole.real > 0.02 * bandwidth) ? "unstable" : "ok";
  }

  private advance(): void {
    const { Y, U, history, regression, settings } = this;
    if (!(this.stamp >= this.lastStamp && Math.abs(this.stamp) < Infinity)) this.refuseStamp();
    this.lastStamp = this.stamp;
    const hasInput = Math.abs(this.u) < LARGEST;
    const hasOutput = Math.abs(this.y) < LARGEST;
    if (!this.started) {
      if (hasInput && hasOutput) this.begin();
      return;
    }
    U.time = this.stamp - this.timeOrigin;
    if (hasInput) U.sample = this.u - this.inputOrigin;
    U.advance();
    history.write();
    if (!hasOutput) return;

    const interval = U.time - Y.time;
    Y.time = U.time;
    Y.sample = this.y - this.outputOrigin;
    Y.advance();
    if (interval === 0) return;
    if (interval > 3 * this.usualInterval && interval * settings.bandwidth > 1) {
      this.resumeAt = Math.max(this.resumeAt, Y.time + RECOVERY / settings.bandwidth);
    }
    const usual = Math.min(interval * 10, this.usualInterval);
    this.usualInterval = usual + 0.1 * (Math.min(interval, 10 * usual) - usual);
    regression.interval = interval;
    history.instant = U.time - this.delay;
    history.read();

    this.measureExcitation();
    const learning = Y.time >= this.resumeAt && !this.isStill();
    if (learning) this.learn();
    this.reconstruct();
    if (learning && this.tracking && this.learnt >= settings.trackAfter - settings.warmUp) this.moveDelay();
  }

  private refuseStamp(): never {
    const after = this.lastStamp > -Infinity ? `, after ${this.lastStamp}` : "";
    throw new DeadtimeError(
      "invalid-time",
      `Time is ${this.stamp}${after}.`,
      "Give finite stamps in rising order.",
    );
  }

  private begin(): void {
    this.started = true;
    this.timeOrigin = this.stamp;
    if (this.settings.offset) {
      this.inputOrigin = this.u;
      this.outputOrigin = this.y;
    }
    this.U.sample = this.u - this.inputOrigin;
    this.Y.sample = this.y - this.outputOrigin;
    this.U.begin();
    this.Y.begin();
    this.state[0] = this.y;
  }

  private measureExcitation(): void {
    const V = this.history.values;
    const n = this.settings.poles;
    const rho = this.settings.bandwidth * this.regression.interval;
    const slope = V[n - 1] - V[n];
    this.power += ((slope * slope - this.power) * rho) / (1 + rho);
    // Rounding in a settled bank must never pass for movement, however far the peak has faded.
    const rounding = 1e-18 * V[n] * V[n] + 1e-270;
    this.peakPower = Math.max(this.power, this.peakPower / (1 + rho / 200), rounding);
    if (this.power < 1e-280) this.power = 0;
  }

  private isStill(): boolean {
    return this.power <= STILL * this.peakPower;
  }

  /** Equation $j$ is $D^n Y_j = \sum a_i D^i Y_j + b_0 V_j - b_1 D^1 V_j + c$. */
  private learn(): void {
    const { regression, settings, D, weights } = this;
    const { rows, theta } = regression;
    const n = settings.poles;
    const Y = this.Y.values;
    const V = this.history.values;
    const target = theta.length;
    for (let j = n, row = 0; j < Y.length; j++, row += target + 1) {
      const w = weights[j];
      for (let i = 0; i <= n; i++) {
        let sum = 0;
        for (let k = 0; k <= i; k++) sum += D[i * (n + 1) + k] * Y[j - k];
        rows[row + (i < n ? i : target)] = w * sum;
      }
      rows[row + n] = w * V[j];
      if (this.tracking) rows[row + n + 1] = w * settings.bandwidth * (V[j] - V[j - 1]);
      if (settings.offset) rows[row + target - 1] = 1;
    }
    regression.accumulate();
    this.learnt += regression.interval;
    this.lastLearnt = this.Y.time;
    // A first guess is kept until the sums know better.
    if (!this.seeded || this.learnt * settings.forgetting >= 1) regression.adapt();
    else if (settings.offset) regression.adaptLast();
    for (let i = 0; i <= n; i++) this.coefficients[i] = theta[i];
  }

  /** Equations $n - 1$ down to 0 each give one more $Y_{j-n}$; then $x^{(i)} = D^i Y_{-1}$. */
  private reconstruct(): void {
    const { extended: Z, D, state } = this;
    const { theta } = this.regression;
    const n = this.settings.poles;
    const constant = this.settings.offset ? theta[theta.length - 1] : 0;
    for (let j = 0; j < n; j++) Z[n + j] = this.Y.values[j];
    for (let j = n - 1; j >= 0; j--) {
      let sum = theta[n] * this.history.values[j] + constant;
      for (let k = 0; k < n; k++) {
        let weight = -D[n * (n + 1) + k];
        for (let i = k; i < n; i++) weight += theta[i] * D[i * (n + 1) + k];
        sum += weight * Z[n + j - k];
      }
      Z[j] = sum / D[D.length - 1];
    }
    for (let i = 0; i < n; i++) {
      let sum = i === 0 ? this.outputOrigin : 0;
      for (let k = 0; k <= i; k++) sum += D[i * (n + 1) + k] * Z[n - 1 - k];
      state[i] = sum;
    }
  }

  /** $\hat h' = \lambda_h b_1 / b_0$, within the bounds. */
  private moveDelay(): void {
    const { regression, settings } = this;
    const { theta, interval } = regression;
    const n = settings.poles;
    if (theta[n] === 0) return;
    const wanted = (Math.min(1, settings.delayGain * interval) * theta[n + 1]) / theta[n];
    const change = Math.max(-FASTEST_DRIFT * interval, Math.min(FASTEST_DRIFT * interval, wanted));
    const delay = Math.max(settings.minDelay, Math.min(settings.maxDelay, this.delay + change));
    regression.shift = delay - this.delay;
    this.delay = delay;
    if (settings.rule !== "gradient") regression.recentre(n);
  }
}
