import {
  DeadtimeError,
  type ExperimentLike,
  type OutputEstimate,
  type PreparedExperiment,
  type PreparedSignal,
  type Warning,
} from "@deadtime/core";
import { formatNumber, toChannel } from "@deadtime/lti";
import { diagnose } from "./diagnose.js";
import { clipDelays } from "./kernel/criterion.js";
import { prepare } from "./prepare.js";
import { createRecording } from "./record.js";
import { finish } from "./search/candidate.js";
import { chooseCandidate } from "./search/choose.js";
import type { Fit } from "./search/polish.js";
import { weighRivals } from "./search/rivals.js";
import type { Settings } from "./settings.js";
import type { SeparableEstimate, SeparableOptions, SeparableSearch } from "./types.js";
import { channelCovariances } from "./uncertainty.js";

interface OutputResult {
  estimate: OutputEstimate;
  search: SeparableSearch;
  warnings: Warning[];
  notes: string[];
}

/**
 * Fits $A(p)\,y = \sum_j B_j(p)\,u_j(t - \tau_j)$ to each output: one denominator, and a numerator and
 * a delay per input. The coefficients are solved linearly, so only the delays are searched.
 * Least squares is biased by noise, and so has no standard errors; instrumental variables are not.
 *
 * The warnings are `not-converged`, `unstable`, `low-excitation`, `rival-delay`, `collinear-inputs` and `on-bound`.
 *
 * @throws `invalid-option`, `not-applicable` for a model that it cannot give, `low-excitation` when no
 * model can be computed, or an error of `prepareExperiment`.
 * @example
 * ```ts
 * import { simulate } from "@deadtime/lti";
 * import { fitSeparable } from "@deadtime/method-separable";
 *
 * const time = Array.from({ length: 600 }, (_, k) => k / 5);
 * const input = time.map((t) => Math.sign(Math.sin((t * t) / 200)));
 * const output = simulate({ numerator: [2], denominator: [5, 1], delay: 7.3 }, time, input);
 * console.log(fitSeparable({ time, input, output }).model.parameters);
 * ```
 */
export function fitSeparable(data: ExperimentLike, options: SeparableOptions = {}): SeparableEstimate {
  const { test, settings } = prepare(data, options);
  const results = test.outputs.map((output) => fitOutput(test, output, settings));
  const notes = results.flatMap((result) => result.notes);
  if (!settings.instrumental)
    notes.push("Noise on the output biases least squares; gsepniv removes that bias.");
  return {
    method: settings.method,
    model: results[0].estimate.channels[0],
    outputs: results.map(({ estimate }) => estimate),
    warnings: results.flatMap(({ warnings }) => warnings),
    notes,
    converged: results.every(({ search }) => search.converged),
    searches: results.map(({ search }) => search),
  };
}

function fitOutput(test: PreparedExperiment, output: PreparedSignal, settings: Settings): OutputResult {
  const { name, unit } = output;
  const recording = createRecording(test, output, settings);
  const candidate = chooseCandidate(recording, settings);
  const { criterion, descent } = candidate;
  const { fit: rough, rivals } = weighRivals(recording, candidate, settings);
  const fit = finish(recording, rough, settings);
  const { plant, design } = fit;
  const gains = plant.numerators.map((B) => B[B.length - 1] / plant.denominator[design.poles]);
  if (!gains.every(Number.isFinite) || gains.every((gain) => gain === 0) || fit.response.error === Infinity) {
    throw new DeadtimeError(
      "low-excitation",
      `No response of "${name}" to the inputs can be computed.`,
      "Record for longer after the inputs move, or choose a simpler model.",
    );
  }
  const covariances = channelCovariances(fit, recording);
  const channels = test.inputs.map((input, j) =>
    toChannel(
      { numerator: plant.numerators[j], denominator: plant.denominator, delay: plant.delays[j] },
      {
        input: input.name,
        inputUnit: input.unit,
        structure: design.structure,
        covariance:
          settings.instrumental && covariances[j].flat().every(Number.isFinite) ? covariances[j] : undefined,
      },
    ),
  );
  const upper = settings.paper ? criterion.upper : recording.upper;
  const inputs = test.inputs.map((input) => input.name);
  const search: SeparableSearch = {
    output: name,
    path: [...descent.path, ...fit.path].map((move) => ({
      ...move,
      cost: criterion.value(clipDelays(move.delays, criterion)),
    })),
    converged: fit.converged,
    evaluations: descent.evaluations,
    filterTimeConstant: criterion.alpha,
    finalFilterTimeConstant: fit.alpha,
    minDelays: criterion.lower,
    maxDelays: criterion.upper,
    start: design.free ? "free" : "rest",
  };
  return {
    estimate: { name, ...(unit === undefined ? {} : { unit }), channels },
    search,
    warnings: diagnose({ output: name, inputs, recording, fit, rivals, upper, covariances }, settings),
    notes: [...recording.notes, ...describe(search, fit, settings)],
  };
}

function describe(
  { output, maxDelays }: SeparableSearch,
  { design, alpha, plant, frame }: Fit,
  settings: Settings,
): string[] {
  const bounds = maxDelays.map((delay) => formatNumber(delay)).join(", ");
  return [
    `For "${output}", delays were searched up to ${bounds} s, and the filter's time constant ended at ${formatNumber(alpha)} s.`,
    settings.shapes.length > 1 &&
      `Of first and second order, "${output}" is best described by ${design.structure}.`,
    design.free &&
      settings.start === "auto" &&
      `"${output}" was not at rest at the start, so its initial state was fitted.`,
    plant.denominator[1] * frame.period > 1 &&
      `"${output}" has a pole faster than the sampling, which the bilinear map distorts; --refine corrects it.`,
  ].filter((note) => note !== false);
}
