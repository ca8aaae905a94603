import { checkNumber } from "@deadtime/core";
import { Estimator } from "./estimator.js";
import { readSettings } from "./settings.js";
import type { ObserverOptions, OnlineEstimator, TrackerOptions } from "./types.js";

/**
 * Starts an online estimate of a plant's coefficients, and of its output and derivatives freed of
 * noise. The delay is known, and 0 by default. Memory is constant.
 *
 * @example
 * ```ts
 * import { createObserver } from "@deadtime/method-modulating";
 *
 * // x' = -0.5 x + 2 u, driven by two tones.
 * const observer = createObserver({ poles: 1, bandwidth: 1, hold: "linear" });
 * const response = (w, t) => (2 * (0.5 * Math.sin(w * t) - w * Math.cos(w * t))) / (0.25 + w * w);
 * for (let t = 0; t < 40; t += 0.01) {
 *   observer.update(t, Math.sin(t) + Math.sin(0.4 * t), response(1, t) + response(0.4, t));
 * }
 * console.log(observer.coefficients, observer.status()); // about -0.5 and 2, "ok"
 * ```
 */
export function createObserver(options: ObserverOptions = {}): OnlineEstimator {
  const delay = checkNumber("delay", options.delay ?? 0, { min: 0 });
  return new Estimator(readSettings({ ...options, minDelay: delay, maxDelay: delay }));
}

/**
 * Starts an online estimate that also follows a drifting delay. The first guess must be within about
 * $1/\lambda$ of the truth, or the tracker may lock on a false delay; {@link seedTracker} finds one.
 *
 * @example
 * ```ts
 * import { createTracker } from "@deadtime/method-modulating";
 *
 * // x' = -0.5 x + 2 u(t - 0.6), driven by two tones.
 * const tracker = createTracker({ poles: 1, bandwidth: 1, maxDelay: 3, hold: "linear" });
 * const response = (w, t) => (2 * (0.5 * Math.sin(w * t) - w * Math.cos(w * t))) / (0.25 + w * w);
 * for (let t = 0; t < 80; t += 0.01) {
 *   tracker.update(t, Math.sin(t) + Math.sin(0.4 * t), response(1, t - 0.6) + response(0.4, t - 0.6));
 * }
 * console.log(tracker.delay, tracker.status()); // about 0.6, "ok"
 * ```
 */
export function createTracker(options: TrackerOptions = {}): OnlineEstimator {
  return new Estimator(readSettings(options));
}
