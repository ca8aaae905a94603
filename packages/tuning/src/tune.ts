import {
  checkChoice,
  checkNumber,
  DeadtimeError,
  type ModelDocument,
  type TransferFunction,
} from "@deadtime/core";
import { formatNumber } from "@deadtime/lti";
import { analyze } from "./analyze.js";
import { withFilter, type Controller } from "./controller.js";
import { RULES } from "./formulas.js";
import { readLoop, type Loop } from "./loop.js";
import { Optimizer } from "./optimum.js";
import { applyRule, readRule } from "./rules.js";
import { describeDesignDelay, designDelay, type DesignDelay } from "./time-scale.js";
import type { Rule, TuneOptions, Tuning } from "./types.js";

/** A controller and where it came from. */
interface Design extends Pick<
  Tuning,
  "controller" | "targetMs" | "closedLoopTime" | "reducedModel" | "addedDelay"
> {
  settings: Controller;
  delay: DesignDelay;
  notes: string[];
}

const NO_CLOSED_LOOP_TIME = "The closed-loop time affects only SIMC, lambda and IMC.";

/** The values of Ms that are tried for a refusal's advice. */
const LADDER = [1.2, 1.4, 1.6, 1.8, 2, 2.5, 3, 4, 6, 10];

function unreachable(loop: Loop, ms: number, kinds: ("pi" | "pid")[], minDelay?: number): DeadtimeError {
  const advice = (["pi", "pid"] as const).flatMap((kind, i) => {
    const optimizer = new Optimizer(loop, i + 1, designDelay(loop, i + 1, minDelay).added);
    const limits = [...(kinds.includes(kind) ? [] : [ms]), ...LADDER.filter((each) => each > ms)];
    const least = limits.find((each) => optimizer.reaches(each));
    return least === undefined ? [] : [`--controller ${kind} --ms ${least}`];
  });
  const subject = `${kinds.map((kind) => kind.toUpperCase()).join(" or ")} controller`;
  return new DeadtimeError(
    "ms-unreachable",
    `No ${subject} was found that keeps this ${loop.plant.unstable > 0 ? "unstable " : ""}plant's loop stable with Ms of at most ${ms}.`,
    advice.length > 0
      ? `Try ${advice.join(", or ")}.`
      : "It needs a shorter delay or another kind of controller.",
  );
}

function designOptimum(loop: Loop, options: TuneOptions): Design {
  const { ms = 1.6, minDelay } = options;
  const kinds: ("pi" | "pid")[] = options.controller ? [options.controller] : ["pi", "pid"];
  for (const controller of kinds) {
    const order = controller === "pi" ? 1 : 2;
    const delay = designDelay(loop, order, minDelay);
    const settings = new Optimizer(loop, order, delay.added).solve(ms);
    if (!settings) continue;
    const notes =
      controller === kinds[0] ? [] : [`No PI controller keeps Ms within ${ms} here, so this is a PID.`];
    if (options.closedLoopTime !== undefined) notes.push(NO_CLOSED_LOOP_TIME);
    const addedDelay = delay.added;
    return {
      controller,
      targetMs: ms,
      closedLoopTime: null,
      reducedModel: null,
      addedDelay,
      settings,
      delay,
      notes,
    };
  }
  throw unreachable(loop, ms, kinds, minDelay);
}

function designByRule(loop: Loop, rule: Rule, options: TuneOptions): Design {
  const needsPid = rule === "imc" || (rule === "simc" && loop.plant.integrators === 2);
  const controller = options.controller ?? (needsPid ? "pid" : "pi");
  const pid = controller === "pid";
  const delay = designDelay(loop, pid && rule === "simc" ? 2 : 1, options.minDelay);
  const { terms, ...design } = applyRule(loop, rule, { pid, closedLoopTime: options.closedLoopTime, delay });
  const notes = [...design.notes];
  if (options.ms !== undefined)
    notes.push(`A rule does not aim at an Ms; leave out the rule for the best settings at Ms ${options.ms}.`);
  if (options.closedLoopTime !== undefined && design.closedLoopTime === null) notes.push(NO_CLOSED_LOOP_TIME);
  return {
    controller,
    targetMs: null,
    ...design,
    notes,
    settings: withFilter(terms, loop.conventions),
    delay,
  };
}

/** Checks the options that steer the design, and leaves out those that are `null`. */
export function readTuneOptions(options: TuneOptions): TuneOptions {
  const given: TuneOptions = Object.fromEntries(
    Object.entries(options ?? {}).filter(([, value]) => value !== null),
  );
  const { controller, ms, closedLoopTime, minDelay } = given;
  if (ms !== undefined) checkNumber("ms", ms, { min: 1.05, max: 10 });
  if (closedLoopTime !== undefined) checkNumber("closedLoopTime", closedLoopTime, { above: 0 });
  if (minDelay !== undefined) checkNumber("minDelay", minDelay, { above: 0 });
  if (controller === undefined) return given;
  return {
    ...given,
    controller: checkChoice("controller", String(controller).toLowerCase(), ["pi", "pid"] as const),
  };
}

/** Tunes a loop that has been read, with options that have been checked. */
export function tuneLoop(loop: Loop, rule: Rule | "optimal", options: TuneOptions): Tuning {
  const { settings, delay, notes, ...design } =
    rule === "optimal" ? designOptimum(loop, options) : designByRule(loop, rule, options);
  const result = analyze(loop, settings);
  if (!result.stable) {
    throw new DeadtimeError(
      "unstable-loop",
      `The ${rule === "optimal" ? rule : RULES[rule].title} settings make this loop unstable.`,
      "Leave out the rule to tune on the full model.",
    );
  }
  const warnings = [...result.warnings];
  if (design.addedDelay > 0 && delay.arbitrary) {
    warnings.push({ code: "no-time-scale", message: describeDesignDelay(delay) });
  } else if (design.addedDelay > 0) notes.push(describeDesignDelay(delay));
  if (design.controller === "pid" && settings.td === 0)
    notes.push("Derivative action is not needed here, so Td is 0.");
  if (result.filterTime !== null) {
    notes.push(
      `The derivative acts on the measurement, through a filter of Td/${result.derivativeFilter} = ` +
        `${formatNumber(result.filterTime)} ${result.timeUnit}.`,
    );
  }
  const { setpoint, load, ...rest } = result;
  return { ...rest, rule, ...design, warnings, notes: [...notes, ...result.notes], setpoint, load };
}

/**
 * PI or PID settings for a model. Without a rule they minimise $\int |e|\,dt$ after a step load at the plant's
 * input, subject to $\max_\omega |1/(1 + CG)| \le M_s$, on the full model with its exact delay.
 *
 * @throws `unstable-loop` if the rule's loop is unstable, `not-applicable` if the rule does not cover the plant,
 * `ms-unreachable` if no settings keep to `ms`, `no-effect` if the input cannot hold the output, and
 * `invalid-option` or `invalid-model` for bad input.
 * @example
 * ```ts
 * import { tune } from "@deadtime/tuning";
 *
 * const { kc, ti, ms, action } = tune({ numerator: [2], denominator: [5, 1], delay: 3 }, { ms: 1.4 });
 * console.log(kc, ti, ms, action);
 * ```
 */
export function tune(model: TransferFunction | ModelDocument, options: TuneOptions = {}): Tuning {
  const checked = readTuneOptions(options);
  const rule = readRule(checked.rule);
  return tuneLoop(readLoop(model, checked), rule, checked);
}
