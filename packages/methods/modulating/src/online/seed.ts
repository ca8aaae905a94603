import { type ExperimentLike, type MethodOptions, prepareExperiment } from "@deadtime/core";
import { frequencyResponse, poles } from "@deadtime/lti";
import { blockMeans } from "@deadtime/signals";
import { fromModel } from "../equation.js";
import { fitModulating } from "../offline/fit.js";
import type { ModulatingEstimate } from "../offline/types.js";
import { createTracker } from "./create.js";
import type { OnlineEstimator, TrackerOptions } from "./types.js";

/** Options of {@link seedTracker}: those of the offline fit, and any of the tracker's that should not be chosen. */
export interface SeedOptions extends Omit<MethodOptions, "seed">, TrackerOptions {}

/** A tracker that starts from an offline fit. */
export interface SeededTracker extends OnlineEstimator {
  /** That fit. Its warnings hold for the tracker too. */
  readonly seed: ModulatingEstimate;
}

const REHEARSAL_ROWS = 20_000;
/** A tuning is steady when its frequency response strays from the fit's by less than this share. */
const STEADY = 0.04;

/**
 * Fits a first stretch offline, and starts a tracker from its order, coefficients and delay. Several
 * bandwidths and memories are rehearsed on the stretch, and the quickest that holds steady is kept.
 * The first output is followed.
 *
 * The tracker has seen no sample yet: feed it the stretch and then the rest, or only the rest.
 *
 * @throws What {@link fitModulating} throws.
 * @example
 * ```ts
 * import { simulate } from "@deadtime/lti";
 * import { seedTracker } from "@deadtime/method-modulating";
 * import { prbs, sampleTimes } from "@deadtime/signals";
 *
 * const time = sampleTimes(4000, 1);
 * const input = prbs(time, { clockPeriod: 40 });
 * const output = simulate({ numerator: [3], denominator: [30, 1], delay: 55 }, time, input);
 * const first = (values) => values.slice(0, 1500);
 * const tracker = seedTracker({ time: first(time), input: first(input), output: first(output) });
 * time.forEach((t, k) => tracker.update(t, input[k], output[k]));
 * console.log(tracker.delay, tracker.status()); // about 55, "ok"
 * ```
 */
export function seedTracker(data: ExperimentLike, options: SeedOptions = {}): SeededTracker {
  const { time, inputs, outputs, period } = prepareExperiment(data, { allowConstant: true });
  const { model: form, poles: order, zeros, minDelay, maxDelay, hold, start, initialInput, offset } = options;
  const seed = fitModulating(
    { time, inputs, outputs: outputs.slice(0, 1) },
    { model: form, poles: order, zeros, minDelay, maxDelay, hold, start, initialInput, offset },
  );
  const { model } = seed;
  const span = time[time.length - 1];
  const rates = poles(model).map((pole) => Math.hypot(pole.real, pole.imaginary));
  const highest = 0.5 / period;
  const lowest = Math.min(highest, 25 / span);
  const bandwidths = new Set<number>();
  // From below the slowest pole to above the fastest, as far as the stretch can show.
  const top = Math.min(highest, Math.max(4 * Math.max(...rates), 8 * lowest));
  const bottom = Math.min(top, Math.max(lowest, Math.min(...rates) / 4));
  for (let rate = top; rate >= bottom; rate /= 2) bandwidths.add(options.bandwidth ?? rate);

  const coefficients = options.coefficients ?? fromModel(model);
  const delay = options.delay ?? model.delay;
  const tunings = [...bandwidths].flatMap((bandwidth) =>
    [2, 8, 32].map((memory) => ({
      ...options,
      coefficients,
      delay,
      bandwidth,
      forgetting: options.forgetting ?? bandwidth / memory,
      maxDelay: maxDelay ?? 3 * delay + 10 / bandwidth,
    })),
  );

  const rehearse = (tuning: (typeof tunings)[number]): number => {
    const size = Math.max(1, Math.floor(0.05 / (tuning.bandwidth * period)));
    const [t, u, y] = [time, inputs[0].values, outputs[0].values].map((values) =>
      blockMeans(values.subarray(0, size * REHEARSAL_ROWS), size),
    );
    const tracker = createTracker(tuning);
    const frequencies = [0.2, 1].map((share) => share * Math.max(Math.min(...rates), lowest));
    const fitted = frequencyResponse(model, frequencies);
    const stride = Math.ceil(t.length / 100);
    let [sum, count] = [0, 0];
    for (let k = 0; k < t.length; k++) {
      tracker.update(t[k], u[k], y[k]);
      // Until it leaves the first guess, a tuning has shown nothing.
      if (k % stride > 0 || (tracker.delay === delay && tracker.coefficients[0] === coefficients[0]))
        continue;
      const { magnitude, phase } = frequencyResponse(tracker.model(), frequencies);
      frequencies.forEach((frequency, i) => {
        const turn = Math.sin((phase[i] - fitted.phase[i]) / 2) * 2;
        const slip = (tracker.delay - delay) * frequency;
        sum += Math.min(1, (magnitude[i] / fitted.magnitude[i] - 1) ** 2 + turn ** 2 + slip ** 2);
        count++;
      });
    }
    return count >= 50 ? Math.sqrt(sum / count) : Infinity;
  };
  const tried = tunings.map((tuning) => ({ tuning, stray: rehearse(tuning) }));
  const enough = Math.max(STEADY, 1.2 * Math.min(...tried.map(({ stray }) => stray)));
  const steady = tried.filter(({ stray }) => stray <= enough);
  // If nothing could be rehearsed, the longest memory is the safest.
  const sign = enough === Infinity ? -1 : 1;
  steady.sort((a, b) => sign * (b.tuning.forgetting - a.tuning.forgetting) || a.stray - b.stray);
  return Object.assign(createTracker(steady[0].tuning), { seed });
}
