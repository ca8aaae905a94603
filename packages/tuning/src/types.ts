import type { TransferFunction, Warning } from "@deadtime/core";
import type {
  ControllerName,
  Instructions,
  Jitter,
  OperatingPoint,
  ScheduleRow,
  SetpointStep,
} from "./practice-types.js";

export type * from "./practice-types.js";

/**
 * How a controller writes its law, with $e$ the set point less the measurement.
 *
 * | Form | Law |
 * |---|---|
 * | `ideal` (ISA, standard) | $K_c\,(1 + 1/(T_i s) + T_d s)$ |
 * | `parallel` (independent gains) | $k_p + k_i/s + k_d s$ |
 * | `series` (interacting) | $K_c\,(1 + 1/(T_i s))(1 + T_d s)$ |
 */
export type Form = "ideal" | "parallel" | "series";

/** The unit of a controller's times. */
export type TimeUnit = "ms" | "s" | "min" | "h";

/** A published tuning rule. */
export type Rule = "simc" | "amigo" | "lambda" | "imc" | "ziegler-nichols" | "cohen-coon";

/** The loop, and the conventions of its controller. `null` means the same as leaving an option out. */
export interface LoopOptions {
  /** The make of controller, one of {@link controllers}. It sets the law, and the names and scale of `entries`. */
  for?: string | null;
  /** The form of the settings. Default: `ideal`, or the usual one of the controller that `for` names. */
  form?: Form;
  /** The unit of time in the settings. Every other time is in seconds. Default: `s`. */
  timeUnit?: TimeUnit;
  /** The range of the plant's input that the controller calls 100 %. With either span, gains are in %/%. */
  inputSpan?: number | null;
  /** The range of the measurement that the controller calls 100 %. If only one span is given, the other is 100. */
  outputSpan?: number | null;
  /** The controller's sample time in seconds. Its difference equation is then used. Default: continuous, or by `for`. */
  sampleTime?: number | null;
  /** $N$: the derivative is filtered by a lag of $T_d/N$, which in series form acts on all three terms. Default: 10. */
  derivativeFilter?: number | null;
  /** A derivative filter of this many seconds, whatever $T_d$ is; 0 for a sampled controller with none. */
  fixedFilter?: number | null;
  /** The value of the plant's input at full output. Default: `inputSpan`, or 100 if the input's unit is %. */
  fullOutput?: number | null;
  /**
   * The jitter allowed in the controller's output, as a standard deviation in the input's unit. Default: 3 % of
   * full output, or else a tenth of the tested move.
   */
  maxNoise?: number | null;
  /**
   * Marlin's `PID_FUNCTIONAL_RANGE` in °C, which the settings must then work with, if need be at an Ms above the
   * default. Default: the usual 10, or the wider one that the settings need, with a warning.
   */
  functionalRange?: number | null;
  /** The document's input to move, by name or 1-based position. Default: the only one, or the suggested pairing. */
  input?: string | number | null;
  /** The document's output to control, likewise. Default: the first, or the one paired with `input`. */
  output?: string | number | null;
  /** On a curve, the input's level to tune for. Default: the whole tested range, by its highest gain. */
  at?: number | null;
  /** How many models to draw for the range of Ms; 0 leaves it to the plausible plants, if any. Default: 60. */
  draws?: number;
  /** The seed of those draws. Default: 1. */
  seed?: number;
}

/** How to tune. Every option may be left out. */
export interface TuneOptions extends LoopOptions {
  /** A {@link Rule}, in any usual spelling such as `zn`. Default: `optimal`, the least load IAE at `ms`. */
  rule?: string;
  /** Default: `pi`, except for the IMC rule and for plants that only PID can control. */
  controller?: "pi" | "pid";
  /** The greatest peak sensitivity that the optimum may have, from 1.05 to 10. Default: 1.6, or what an unstable plant needs. */
  ms?: number;
  /** SIMC's $\tau_c$, and the $\lambda$ of the lambda and IMC rules, in seconds. Larger is slower and safer. */
  closedLoopTime?: number;
  /** Design for an apparent delay of at least this many seconds, in place of the automatic bound. */
  minDelay?: number;
  /** Tune for the model alone: the channel's `plausible` plants are then judged, but do not limit the gain. */
  nominal?: boolean;
}

/** A controller as someone has it: `kc`, `ti` and `td`, or in parallel form `kp`, `ki` and `kd`. */
export interface Settings extends LoopOptions {
  /** The gain on set point less measurement; negative for a direct-acting controller. */
  kc?: number;
  /** The integral time; `null` or absent for no integral action. */
  ti?: number | null;
  /** The derivative time. Default: 0. */
  td?: number;
  /** The parallel form's proportional gain. */
  kp?: number;
  /** The parallel form's integral gain. Default: 0. */
  ki?: number;
  /** The parallel form's derivative gain. Default: 0. */
  kd?: number;
  /** The derivative filter's time constant, which overrides `derivativeFilter`. */
  filterTime?: number | null;
  /** In place of all these, the three terms as they are typed: like a result's first `entries`. Signs are ignored. */
  typed?: number[];
}

/** A controller in ideal or series form. */
export interface TimeSettings {
  /** The gain on set point less measurement; negative for a direct-acting controller. */
  kc: number;
  /** The integral time per repeat; `null` for no integral action. */
  ti: number | null;
  /** The derivative time; 0 for PI. */
  td: number;
  /** $100/|K_c|$. It is a percentage of span only if the spans were given or are equal. */
  proportionalBand: number;
  /** $1/T_i$ with $T_i$ in minutes, whatever the time unit. */
  repeatsPerMinute: number;
}

/** A controller in parallel form. */
export interface ParallelSettings {
  /** The proportional gain. */
  kp: number;
  /** The integral gain, per unit of time. */
  ki: number;
  /** The derivative gain, times a unit of time. */
  kd: number;
}

/** One controller in every form. */
export interface Forms {
  /** In ideal form. */
  ideal: TimeSettings;
  /** In parallel form. */
  parallel: ParallelSettings;
  /** In series form; `null` when the ideal $T_i < 4 T_d$, which a series controller cannot do. */
  series: TimeSettings | null;
}

/** Settings with everything needed to enter them. In parallel form, `kc`, `ti` and `td` are the ideal form's. */
export interface LabeledSettings extends TimeSettings, ParallelSettings {
  /** The form of `kc`, `ti` and `td`. */
  form: Form;
  /** That form's law as text, where Tf is `filterTime` and e is the set point less the measurement. */
  equation: string;
  /** The unit of time in `ti`, `td`, `ki`, `kd`, `filterTime` and `forms`. */
  timeUnit: TimeUnit;
  /** The unit of `kc` and `kp`: `%/%` with spans, else the input's unit per the output's. */
  gainUnit: string;
  /** $N$, which is `td` over `filterTime`; `null` without derivative action. */
  derivativeFilter: number | null;
  /** The derivative filter's time constant, the same in every form; `null` without derivative action. */
  filterTime: number | null;
  /** The option `fixedFilter`, in seconds; `null` if it was not given. */
  fixedFilter: number | null;
  /** `reverse`: the controller lowers its output when the measurement rises. `direct`: it raises it. */
  action: "direct" | "reverse";
  /** The action in words; with `for`, in that controller's own. */
  actionText: string;
  /** The input's span; `null` when gains are in the signals' own units. */
  inputSpan: number | null;
  /** The output's span; likewise. */
  outputSpan: number | null;
  /** The controller's sample time in seconds; `null` for a continuous one. */
  sampleTime: number | null;
  /** The same controller in every form. */
  forms: Forms;
}

/** How far a stable loop is from instability. `null` stands for an infinite margin. */
export interface Margins {
  /** The peak sensitivity $\max_\omega |1/(1 + CG)|$. */
  ms: number;
  /** The factor above 1 on the gain that makes the loop unstable. */
  gainMargin: number | null;
  /** The factor below 1 that does, as on unstable plants; `null` if no reduction does. */
  lowerGainMargin: number | null;
  /** The least change of phase that does, in degrees. */
  phaseMargin: number | null;
  /** The least added delay that does, in seconds. */
  delayMargin: number | null;
  /** Where $|CG| = 1$ at the phase margin, in rad/s; `null` if it never is. */
  crossoverFrequency: number | null;
}

/** The closed loop's response to a unit step at time 0, in the signals' own units. */
export interface LoopResponse {
  /** At most 300 rising stamps in seconds, closer where the response moves fast. */
  time: number[];
  /** The measurement's change. */
  output: number[];
  /** The change in the controller's output, which is the plant's input less the load. */
  input: number[];
  /** The integral of the absolute error over all time; `null` if an offset remains. */
  iae: number | null;
  /** The measurement's largest excursion, with its sign. */
  peak: number;
  /** How far it swings past its final value, in percent of that value or, if that is 0, of `peak`. */
  overshoot: number;
  /** The seconds until it stays within 2 % of the same scale. */
  settlingTime: number;
  /** Where the measurement lies over the plausible plants; absent if there are none, and for the rules of a comparison. */
  band?: ResponseBand;
}

/** The edges of a response over the model and the plausible plants on which the loop is stable. */
export interface ResponseBand {
  /** Rising stamps in seconds, over twice the span of the model's response. */
  time: number[];
  /** The least change in the measurement at each. */
  low: number[];
  /** The greatest. */
  high: number[];
}

/** The loop on one of the other plants that the record allows. */
export interface PlausibleLoop {
  /** Where the plant comes from, in words. */
  basis: string;
  /** The peak sensitivity; `null` if the loop is unstable. */
  ms: number | null;
}

/** The peak sensitivity over models that the data could as well have given. */
export interface MsRange {
  /** Its 5th percentile over the drawn models, or its least on a plausible plant; `null` if that loop is unstable. */
  low: number | null;
  /** Its 95th percentile, or its greatest on a plausible plant; `null` if that loop is unstable. */
  high: number | null;
  /** The fraction of the models whose loop is unstable. */
  unstableFraction: number;
  /** The number of models: those drawn, and the plausible plants. */
  draws: number;
}

/** The steady-state interaction in a square model. */
export interface RelativeGainArray {
  /** The rows' names. */
  outputs: string[];
  /** The columns' names. */
  inputs: string[];
  /** The relative gains, by rows. Near 1 is good; 0 or less must not be paired. */
  gains: number[][];
  /** The suggested loops, one per output; `null` if every pairing is bad. */
  pairing: Pair[] | null;
  /** What is wrong with even the best pairing. */
  warnings: Warning[];
}

/** One loop of a multivariable plant. */
export interface Pair {
  /** The output to control. */
  output: string;
  /** The input to move. */
  input: string;
  /** The pair's gain with the other loops open, over its gain with them closed. */
  relativeGain: number;
}

/** What every analysis says of its loop. */
export interface LoopDescription extends LabeledSettings {
  /** The input's name; `null` for a bare transfer function. */
  input: string | null;
  /** The output's name; likewise. */
  output: string | null;
  /** The input's unit; empty if it is not known. */
  inputUnit: string;
  /** The output's unit; likewise. */
  outputUnit: string;
  /** The make of controller; `null` if none was named. */
  for: ControllerName | null;
  /** The value of the input at full output; `null` if it is not known. */
  fullOutput: number | null;
  /** False if the loop is unstable, or the model has a warning that forbids its use, which then leads `warnings`. */
  usable: boolean;
  /** The plant, without the controller's half sample of delay. On a curve it has the gain at `operatingPoint`. */
  model: TransferFunction;
  /** The option `at`; `null` if it was not given. */
  at: number | null;
  /** Where on the actuator's curve the margins and responses hold; `null` if there is no curve. */
  operatingPoint: OperatingPoint | null;
  /** The relative gain array of a square multivariable document; otherwise `null`. */
  interaction: RelativeGainArray | null;
  /** What should lower trust in the settings: the model's warnings, then the loop's own. */
  warnings: Warning[];
  /** What was assumed and chosen. */
  notes: string[];
}

/** A loop that passes the Nyquist test. */
export interface StableLoop extends LoopDescription, Margins, Instructions {
  /** Always true. */
  stable: true;
  /** The response to a step in the set point, with the derivative acting on the measurement only. */
  setpoint: LoopResponse;
  /** The response to a step added to the plant's input. */
  load: LoopResponse;
  /** The range of Ms over the model's uncertainty; `null` if the model states none. */
  msRange: MsRange | null;
  /** The loop on each of the channel's plausible plants. */
  plausible: PlausibleLoop[];
  /** The `PID_FUNCTIONAL_RANGE` that Marlin must have for these settings, in °C; `null` for other controllers. */
  functionalRange: number | null;
  /** A step in the set point as it will be: with the weight or filter in `entries`, and any known limits. */
  setpointStep: SetpointStep;
  /** What the record's noise does to the controller's output; `null` if the model states no noise. */
  jitter: Jitter | null;
  /** For continuous settings, the longest sample period in seconds that raises Ms by 5 % at most; else `null`. */
  longestPeriod: number | null;
  /** Whether the proportional and derivative terms do next to nothing. */
  integralOnly: boolean;
}

/** A loop that fails the Nyquist test, and so has no margins and no responses. */
export interface UnstableLoop extends LoopDescription {
  /** Always false. */
  stable: false;
}

/** Recommended settings, which always give a stable loop on the model. It is plain JSON. */
export interface Tuning extends StableLoop {
  /** Where the settings come from. */
  rule: Rule | "optimal";
  /** The kind of controller that was designed. A PID's `td` is 0 where derivative action does not help. */
  controller: "pi" | "pid";
  /** The limit on Ms that the optimum kept to; `null` for a rule. */
  targetMs: number | null;
  /** What set the optimum's gain: Ms on the model, the jitter, a plausible plant or `addedDelay`; `null` for a rule. */
  limitedBy: "ms" | "noise" | "plausible" | "delay" | null;
  /** For the last two, that plant or that delay as a noun phrase; otherwise `null`. */
  doubt: string | null;
  /** The rule's $\tau_c$ or $\lambda$ in seconds; `null` if it has none. */
  closedLoopTime: number | null;
  /** The low-order model that went into the rule's formulas; `null` for the optimum. */
  reducedModel: TransferFunction | null;
  /** Seconds of delay that the design allowed for beyond the model's, because that is absent or unresolved. */
  addedDelay: number;
  /** On a curve, the settings for each of several levels. It is empty otherwise, and for the rules of a comparison. */
  schedule: ScheduleRow[];
}

/** One rule's outcome: its settings, or why it has none. */
export interface RuleOutcome {
  /** The rule. */
  rule: Rule;
  /** Its name for display. */
  title: string;
  /** Its settings; `null` if it does not apply or gives an unstable loop. */
  tuning: Tuning | null;
  /** Then `not-applicable` or `unstable-loop`; otherwise `null`. */
  code: string | null;
  /** Then the reason as a sentence; otherwise `null`. */
  reason: string | null;
}

/** The rules beside the recommendation. */
export interface RuleComparison {
  /** The optimum. */
  recommended: Tuning;
  /** Every rule, for the same kind of controller. */
  rules: RuleOutcome[];
}
