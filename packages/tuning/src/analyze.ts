import type { ModelDocument, TransferFunction, Warning } from "@deadtime/core";
import { formatNumber } from "@deadtime/lti";
import { controllerSign } from "./allowed-gains.js";
import { moveFilter, type Controller } from "./controller.js";
import { labelSettings, readSettings } from "./forms.js";
import { readLoop, withDelay, type Loop } from "./loop.js";
import { findMargins } from "./margins.js";
import { findResponses } from "./responses.js";
import { corners } from "./sweep.js";
import { apparentDelay, fastestFrequency } from "./time-scale.js";
import type { Margins, MsRange, Settings, StableLoop, UnstableLoop } from "./types.js";

function findMsRange({ drawn, conventions }: Loop, controller: Controller): MsRange | null {
  if (drawn.length === 0) return null;
  const half = (conventions.sampleTime ?? 0) / 2;
  const peaks = Float64Array.from(
    drawn,
    (plant) => findMargins(withDelay(plant, half).model, controller, 1)?.ms ?? Infinity,
  ).sort();
  const [low, high] = [0.05, 0.95].map((share) => peaks[Math.round(share * (peaks.length - 1))]);
  return {
    low: low < Infinity ? low : null,
    high: high < Infinity ? high : null,
    unstableFraction: peaks.filter((peak) => peak === Infinity).length / peaks.length,
    draws: peaks.length,
  };
}

function loopWarnings(loop: Loop, { ms, crossoverFrequency }: Margins, range: MsRange | null): Warning[] {
  const warnings: Warning[] = [];
  if (ms > 2.005) {
    warnings.push({
      code: "low-robustness",
      message: `Ms is ${formatNumber(ms, 3)}. Above 2 a loop rings, and a modest change in the plant makes it unstable.`,
    });
  }
  if (range && (range.unstableFraction > 0 || (range.high ?? Infinity) > Math.max(2, 1.25 * ms))) {
    const finding =
      range.unstableFraction > 0
        ? `${formatNumber(100 * range.unstableFraction, 2)} % of the models that fit the data give an unstable loop`
        : `Ms may be as high as ${formatNumber(range.high ?? ms, 3)}`;
    warnings.push({
      code: "uncertain-robustness",
      message: `The model is so uncertain that ${finding}. Choose gentler settings, or run a longer or larger test.`,
    });
  }
  if (loop.plant.unstable > 0) {
    warnings.push({
      code: "unstable-plant",
      message:
        "The plant is unstable by itself: it runs away in manual, at too low a gain, or if the input saturates.",
    });
  }
  if ((crossoverFrequency ?? 0) * (loop.conventions.sampleTime ?? 0) > 0.7) {
    warnings.push({
      code: "slow-sampling",
      message:
        "The controller samples so slowly for this loop that the margins are only approximate. Sample faster.",
    });
  }
  return warnings;
}

function instability({ plant }: Loop, { kc }: Controller): Warning {
  const reversed = Math.sign(kc) !== controllerSign(plant);
  const advice = reversed
    ? "The controller acts the wrong way: change the sign of its gain."
    : "Do not use them.";
  return { code: "unstable-loop", message: `These settings make the loop unstable. ${advice}` };
}

/** Judges a controller on a loop. */
export function analyze(loop: Loop, entered: Controller): StableLoop | UnstableLoop {
  const { sampled, names } = loop;
  const { form, kc, ti, td, ...labels } = labelSettings(entered, loop.conventions, names);
  const controller = moveFilter(entered, form);
  const margins = findMargins(sampled.model, controller);
  const described = {
    ...labels,
    input: names.input,
    output: names.output,
    model: loop.plant.model,
    interaction: loop.interaction,
    notes: [...loop.notes],
  };
  if (!margins) {
    const warnings = [...loop.warnings, instability(loop, entered)];
    return { form, kc, ti, td, stable: false, ...described, warnings };
  }
  const marks = corners(sampled);
  const times = [apparentDelay(sampled, 1), 1 / (margins.crossoverFrequency ?? 0), 1 / Math.min(...marks)];
  const time = Math.min(...times.filter((each) => each > 0));
  const msRange = findMsRange(loop, controller);
  return {
    form,
    kc,
    ti,
    td,
    ...margins,
    stable: true,
    msRange,
    ...described,
    warnings: [...loop.warnings, ...loopWarnings(loop, margins, msRange)],
    ...findResponses(sampled, controller, 0.06 / fastestFrequency(sampled, time < Infinity ? time : 1)),
  };
}

/**
 * Judges anyone's settings on a model: stability by the Nyquist criterion with the exact delay and, if the
 * loop is stable, its margins and responses. A {@link Tuning} serves as `settings`, to try it on another model.
 *
 * @throws `invalid-option` or `invalid-model` for bad input, and `no-effect` if the input cannot hold the output.
 * @example
 * ```ts
 * import { analyzeLoop } from "@deadtime/tuning";
 *
 * const loop = analyzeLoop({ numerator: [1], denominator: [4, 1], delay: 1 }, { kc: 2, ti: 4 });
 * if (loop.stable) console.log(loop.ms, loop.gainMargin, loop.phaseMargin); // 1.59, 3.14, 61.4
 * ```
 */
export function analyzeLoop(
  model: TransferFunction | ModelDocument,
  settings: Settings,
): StableLoop | UnstableLoop {
  const loop = readLoop(model, settings ?? {});
  return analyze(loop, readSettings(settings ?? {}, loop.conventions));
}
