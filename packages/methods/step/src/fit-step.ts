import {
  checkChoice,
  checkNumber,
  createWarning,
  type ExperimentLike,
  type PreparedExperiment,
  type PreparedSignal,
  type Warning,
} from "@deadtime/core";
import { formatNumber, meetsRequest, modelRequest, stepResponse, toChannel } from "@deadtime/lti";
import { judgeFit } from "@deadtime/metrics";
import { describeTest, dropMissing, noiseLevel, restLevel, type TestInput } from "@deadtime/signals";
import { algebraic, testFirstOrder } from "./algebraic.js";
import { area, splitByArea } from "./area.js";
import { bi } from "./bi.js";
import {
  findTransient,
  lastRise,
  refuse,
  toModel,
  type Bounds,
  type Lag,
  type Response,
} from "./response.js";
import { tangent } from "./tangent.js";
import type { StepEstimate, StepMethod, StepOptions, StepOutput } from "./types.js";

const METHODS: StepMethod[] = ["algebraic", "area", "modified-area", "tangent", "bi"];

/** The share of the response still to come that earns a warning, with and without reading a final level. */
const UNSETTLED = { read: 0.03, extrapolated: 0.1 };

/** With more than this still to come, there is no final level to read. */
const NO_FINAL_LEVEL = 0.2;

/** A failed first-order test lowers trust only if the model's misfit is at least this. */
const VISIBLE_MISFIT = 0.05;

/** What every output's fit shares. */
interface Context {
  experiment: PreparedExperiment;
  method: StepMethod;
  start: number;
  amplitude: number;
  delays: Bounds;
  options: StepOptions;
  warnings: Warning[];
  notes: string[];
}

/**
 * Fits $K e^{-Ls}/(Ts+1)$ to each output of a single step test, with no iteration and no starting value.
 * The step and the baselines are found in the record.
 *
 * | `method` | Needs a settled response | From |
 * |---|---|---|
 * | `algebraic` | no | an integral equation that holds at every instant (Fedele, 2009) |
 * | `area` | yes | the areas above and below the response |
 * | `modified-area` | no | the algebraic $K$ and $T + L$, split by area |
 * | `tangent` | yes | the steepest tangent and the 63 % point |
 * | `bi` | no | a regression of $\int y$ on $t$ and $y$ (Bi et al., 1999) |
 *
 * @throws `not-applicable` unless one input steps once and a lag follows the response.
 * @example
 * ```ts
 * import { fitStep } from "@deadtime/method-step";
 *
 * const time = Array.from({ length: 400 }, (_, k) => k / 10);
 * const input = time.map((t) => (t < 2 ? 40 : 50));
 * const output = time.map((t) => 20 + 15 * (1 - Math.exp(-Math.max(0, t - 5) / 6)));
 * console.log(fitStep({ time, input, output }).model.parameters); // gain 1.5, timeConstant 6, delay 3
 * ```
 */
export function fitStep(data: ExperimentLike, options: StepOptions = {}): StepEstimate {
  const method = checkChoice("method", options.method ?? "algebraic", METHODS);
  const request = modelRequest(options);
  if (options.threshold !== undefined) checkNumber("threshold", options.threshold, { min: 0 });
  if (options.initialOutput !== undefined) checkNumber("initialOutput", options.initialOutput);
  checkChoice("estimator", options.estimator ?? "least-squares", ["least-squares", "instrumental-variables"]);
  if (!meetsRequest({ poles: 1, zeros: 0, integrators: 0 }, request)) {
    refuse(`The ${method} method gives only the model fopdt.`, "Ask for that, or use --method output-error.");
  }
  if (checkChoice("start", options.start ?? "auto", ["auto", "rest", "free"]) === "free") {
    refuse(`The ${method} method needs a plant that starts at rest.`);
  }
  const { experiment, inputs } = describeTest(data, options);
  if (inputs.length > 1) refuse(`The ${method} method takes one input, and there are ${inputs.length}.`);
  const [input] = inputs;
  const { name } = experiment.inputs[0];
  if (input.kind !== "step") {
    refuse(`The ${method} method needs a single step, but "${name}" ${input.summary}.`, remedyFor(input));
  }

  const [{ time: start, level }] = input.moves;
  const amplitude = level - input.baseline;
  const context: Context = {
    experiment,
    method,
    start,
    amplitude,
    delays: [request.minDelay, request.maxDelay],
    options,
    warnings: [],
    notes: [
      `"${name}" steps from ${formatNumber(input.baseline)} to ${formatNumber(level)}, ${formatNumber(start)} s into the record.`,
    ],
  };
  const outputs = experiment.outputs.map((output) => fitOutput(output, context));
  return {
    method,
    model: outputs[0].channels[0],
    outputs,
    stepTime: experiment.origin + start,
    amplitude,
    initialInput: input.baseline,
    warnings: context.warnings,
    notes: context.notes,
  };
}

function remedyFor({ kind }: TestInput): string {
  if (kind === "pulse") return "Use --method moments, pulse or output-error.";
  if (kind === "doublet") return "Use --method pulse or output-error.";
  if (kind === "steps") return "Use --method output-error, or keep one step with --from and --to.";
  return "Use --method output-error.";
}

function fitOutput(output: PreparedSignal, context: Context): StepOutput {
  const { experiment, start, amplitude, options, warnings, notes } = context;
  const { name, unit } = output;
  const { time, values } = dropMissing(experiment.time, output.values);
  const first = time.findIndex((t) => t > start);
  if (first < 0 || time.length - first < 6) {
    refuse(
      `"${name}" has too few values after the step.`,
      "Record for longer, or use --method output-error.",
    );
  }
  if (values.every((value) => value === values[0])) {
    refuse(`"${name}" never moves.`, "Choose the column that responds.");
  }
  const noise = noiseLevel(values);
  const rest = restLevel(time, values, { at: start, noise });
  const baseline = options.initialOutput ?? rest.level;
  if (rest.moving && options.start !== "rest") {
    warnings.push(
      createWarning(
        "not-at-rest",
        `"${name}" was still moving when the input stepped, which this method takes for response. Use --method output-error.`,
      ),
    );
  }
  const response: Response = {
    time: new Float64Array(time.length - first + 1).map((_, k) => k && time[first + k - 1] - start),
    values: new Float64Array(time.length - first + 1).map(
      (_, k) => k && (values[first + k - 1] - baseline) / amplitude,
    ),
    noise: noise / Math.abs(amplitude),
  };
  const { lag, duration, firstOrder } = solve(name, response, context);

  const model = toModel(lag);
  const unitResponse = stepResponse(
    model,
    time.subarray(rest.from).map((t) => t - start),
  );
  const verdict = judgeFit(
    name,
    values.subarray(rest.from),
    unitResponse.map((y) => baseline + amplitude * y),
  );
  warnings.push(...verdict.warnings);
  notes.push(
    `"${name}" rests at ${formatNumber(baseline, 6)}; its lag and delay come from the ${formatNumber(duration)} s after the step.`,
  );
  if (firstOrder) {
    const { error, threshold, holds } = firstOrder;
    const result = `"${name}" ${holds ? "passes" : "fails"} the first-order test: its error is ${formatNumber(error, 2)}, against a threshold of ${formatNumber(threshold, 2)}${holds && threshold > 0.5 ? ", which noise makes too wide to tell much" : ""}.`;
    if (holds || verdict.misfit < VISIBLE_MISFIT) notes.push(result);
    else
      warnings.push(
        createWarning("not-first-order", `${result} For a higher order use --method output-error.`),
      );
  } else {
    notes.push(`The first-order test does not apply to "${name}", which has next to no delay.`);
  }
  const [input] = experiment.inputs;
  return {
    name,
    ...(unit !== undefined && { unit }),
    channels: [toChannel(model, { input: input.name, inputUnit: input.unit })],
    baseline,
    duration,
    fit: verdict.fit,
    ...(firstOrder && { firstOrder }),
  };
}

/** Runs the chosen recipe. The algebraic estimate tells every one of them whether the response has settled. */
function solve(
  name: string,
  response: Response,
  { method, delays, options, warnings }: Context,
): Pick<StepOutput, "duration" | "firstOrder"> & { lag: Lag } {
  const transient = findTransient(response);
  const free = algebraic(transient, response, [0, Infinity]);
  const toCome = Math.max(
    Math.exp(-(response.time[response.time.length - 1] - free.L) / free.T),
    lastRise(response, transient.final),
  );
  const reads = method === "area" || method === "tangent";
  const cut = `The record ends with "${name}" still moving, at most about ${Math.round(100 * (1 - toCome))} % of the way to its final level`;
  if (reads && toCome > NO_FINAL_LEVEL) {
    refuse(
      `${cut}, which the ${method} method must read.`,
      "Use --method algebraic or output-error, or record for longer.",
    );
  }
  if (toCome > UNSETTLED[reads ? "read" : "extrapolated"]) {
    const effect = reads ? "too small" : "extrapolated";
    warnings.push(
      createWarning("unsettled", `${cut}, so the gain and the lag are ${effect}. Record for longer.`),
    );
  }

  const bounded = (): Lag =>
    free.L >= delays[0] && free.L <= delays[1] ? free : algebraic(transient, response, delays);
  const recipes: Record<StepMethod, () => Lag> = {
    algebraic: bounded,
    area: () => area(transient, delays),
    "modified-area": () => splitByArea(response, free.K, free.T + free.L, delays),
    tangent: () => tangent(transient, delays),
    bi: () => bi(transient, delays, options.estimator !== "least-squares"),
  };
  const lag = recipes[method]();
  if (!(lag.T > 0 && Number.isFinite(lag.K + lag.T + lag.L))) {
    refuse(
      `The ${method} method finds no positive time constant for "${name}"${delays[0] > 0 ? " at so long a delay" : ""}.`,
    );
  }
  const duration = transient.time[transient.time.length - 1];
  return { lag, duration, firstOrder: testFirstOrder(transient, free, options) };
}
