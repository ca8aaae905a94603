import { checkNumber, type TransferFunction } from "@deadtime/core";
import { checkModel } from "./model.js";
import { modulus, poles } from "./roots.js";
import { isStableBesidesIntegrators, responseDuration } from "./stability.js";

/** How to test a plant. Times are in seconds; those of the signals are whole numbers of samples. */
export interface TestPlan {
  /** Short enough to resolve the delay and the fastest lag, as far as 5000 samples of a step test allow. */
  samplePeriod: number;
  /** How long to record before the first move, so that the record shows the plant at rest. */
  restTime: number;
  /** How long to hold a step: a little past settling, or well into an integrator's ramp. */
  stepDuration: number;
  /** A pulse's width: the sum of the lags, after which a single lag has made 63 % of its move. */
  pulseWidth: number;
  /** How long to record from a pulse's start, for the response to end. */
  pulseDuration: number;
  /** How long each bit of a pseudo-random binary sequence lasts. */
  prbsClock: number;
  /** How long to run that sequence, or any other broadband signal. */
  prbsDuration: number;
  /** Five tones for a multisine, in rad/s, rising evenly on a logarithmic scale. */
  frequencies: number[];
  /** Whether the plant can be tested with its loop open. If not, every duration covers only the first growth. */
  openLoop: boolean;
}

/** The largest of 1, 2, 5, 10, … that does not exceed `value`. */
function roundDown(value: number): number {
  const [digits, exponent] = value.toExponential(9).split("e").map(Number);
  return Number(`${digits >= 5 ? 5 : digits >= 2 ? 2 : 1}e${exponent}`);
}

function scalesOf(model: TransferFunction): {
  response: number;
  lag: number;
  finest: number;
  slowest: number;
} {
  const { delay } = checkModel(model);
  const response = responseDuration(model);
  const times = poles(model).flatMap((pole) => (modulus(pole) > 0 ? [1 / modulus(pole)] : []));
  const lag = times.reduce((sum, time) => sum + time, 0) || delay || response / 5;
  const finest = Math.min(lag / 10, (delay || Infinity) / 5, ...times.map((time) => time / 3));
  return { response, lag, finest, slowest: lag + delay };
}

/**
 * Recommends a test for a rough model, or one test for all the channels of a plant.
 *
 * With $T = \sum_i 1/|p_i|$ over the poles that are not integrators, the clock of the binary sequence is
 * $0.7\,T$. Its power halves at $2.78/\text{clock}$, so it is flat up to $4/T$. It runs for 63 bits, and for
 * at least three step responses. The tones span $0.3/(T + L)$ to $3/T$.
 *
 * @example
 * ```ts
 * import { planTest } from "@deadtime/lti";
 *
 * const plan = planTest({ numerator: [0.7], denominator: [150, 1], delay: 20 });
 * console.log(plan.samplePeriod, plan.stepDuration, plan.pulseWidth, plan.prbsClock);
 * ```
 */
export function planTest(model: TransferFunction | TransferFunction[]): TestPlan {
  const models = [model].flat();
  checkNumber("The number of models", models.length, { min: 1 });
  const acting = models.filter((each) => checkModel(each).numerator[0] !== 0);
  const scales = (acting.length > 0 ? acting : models).map(scalesOf);
  const [response, slowest, longestLag] = (["response", "slowest", "lag"] as const).map((key) =>
    Math.max(...scales.map((scale) => scale[key])),
  );
  const [finest, lag] = (["finest", "lag"] as const).map((key) =>
    Math.min(...scales.map((scale) => scale[key])),
  );
  const samplePeriod = roundDown(Math.max(response / 2000, Math.min(finest, response / 200)));
  const whole = (time: number, least: number = 1): number => {
    const samples = Number(Math.max(least, Math.round(time / samplePeriod)).toPrecision(2));
    return Number((samples * samplePeriod).toPrecision(12));
  };
  const openLoop = models.every(isStableBesidesIntegrators);
  const [pulseWidth, prbsClock] = [whole(longestLag, 10), whole(0.7 * lag, 4)];
  const [low, high] = [0.3 / slowest, Math.min(3 / lag, 0.5 / samplePeriod)];
  return {
    samplePeriod,
    restTime: whole(response / 10),
    stepDuration: whole(response),
    pulseWidth,
    pulseDuration: whole(openLoop ? pulseWidth + response : response),
    prbsClock,
    prbsDuration: whole(openLoop ? Math.max(63 * prbsClock, 3 * response) : response),
    frequencies: [0, 1, 2, 3, 4].map((k) => low * (high / low) ** (k / 4)),
    openLoop,
  };
}
