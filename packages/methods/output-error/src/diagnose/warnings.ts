import { createWarning, type OutputModel, type Warning, type WarningCode } from "@deadtime/core";
import { dot } from "@deadtime/linalg";
import { formatNumber, formatParameter } from "@deadtime/lti";
import { regress } from "@deadtime/solvers";
import type { Range } from "../kernel/model.js";
import { isBusy } from "../record/dataset.js";
import { usedRows } from "../record/track.js";
import { freeRunOf } from "../search/descend.js";
import { isNoiseDriven, type Loop } from "../search/feedback.js";
import { THRESHOLDS } from "../thresholds.js";
import { channelWarnings } from "./channel-warnings.js";
import { asCommanded, type Disagreement, disagreements, isConfirmed } from "./consistency.js";
import type { MoveEstimate } from "./moves.js";
import { gainChangeOf } from "./nonlinearity.js";
import { leavesOnlyRounding, type Outcome } from "./outcome.js";

/** Per input: the delays that fit about as well, and the covariance of its channel's coefficients. */
export interface Uncertainty {
  rivals: number[][];
  covariances: number[][][];
}

/** Everything that should lower trust in one output's model, and notes on what need not. */
export function diagnose(
  outcome: Outcome,
  output: OutputModel,
  bounds: Record<string, Range>[],
  { rivals, covariances }: Uncertainty,
): { warnings: Warning[]; notes: string[] } {
  const { context, chosen, reference, freeRun } = outcome;
  const names = output.channels.map(({ input }) => `"${input}"`);
  const subject = `"${output.name}"`;
  const named = context.freedom.named !== undefined;
  const wandering = (output.disturbance?.wander?.stdDev ?? 0) / context.dataset.outputScale;
  const warnings: Warning[] = [];
  const notes: string[] = [];
  const warn = (code: WarningCode, finding: string, remedy: string): number =>
    warnings.push(createWarning(code, finding, remedy));

  const { loops = [] } = context;
  // In its own row, the inverse of a controller fits well with no excitation.
  const poor = (output.fit ?? 0) < THRESHOLDS.excitedFit || output.inputAdvance !== undefined;
  for (const loop of loops) {
    if (!loop.excited || (loop.closed && poor && !loop.setpointMoves && isBusy(context.dataset, loop.input)))
      warnings.push(unexcited(loop, names[loop.input], subject, context.dataset.timeScale));
    else if (isNoiseDriven(context.dataset, reference, loop))
      warn(
        "low-excitation",
        `The set point moves ${subject} too gently to show its quick response. The lags and the delay come from the loop's answer to its own noise, and may be far outside their error bars.`,
        `Make the set point's steps larger or sharper, or add a binary sequence to ${names[loop.input]}.`,
      );
    else if (loop.closed)
      notes.push(
        `${names[loop.input]} answers ${subject}: the loop was closed, and the estimate allows for that.`,
      );
  }
  if (!outcome.responds) {
    warn(
      "no-response",
      `${subject} shows no response to ${names.join(" or ")} that its own noise and wandering could not have made.`,
      "Do not use this model. Check the columns, or repeat the test with larger or more moves.",
    );
    return { warnings, notes };
  }
  const together = collinearInputs(outcome).map((input) => names[input]);
  if (together.length > 0) {
    warn(
      "collinear-inputs",
      `${together.join(" and ")} move together, so the record cannot say which of them ${subject} responds to.`,
      "Move them at different times.",
    );
  }
  output.channels.forEach((channel, input) => {
    const label = `${names[input]} to ${subject}`;
    warnings.push(
      ...channelWarnings({
        outcome,
        input,
        channel,
        covariance: covariances[input],
        wandering,
        label,
        named,
        bounds: bounds[input],
        rivals: rivals[input],
      }),
    );
    const confirmed = isConfirmed(context.dataset, reference.fit, input);
    const moves = confirmed ? outcome.moves : asCommanded(outcome.moves);
    const differences = disagreements(moves, input).map((each) => inWords(moves, output, each));
    // Each move is fitted by least squares, and so differs from the next by its rounding too.
    if (differences.length > 0 && !(leavesOnlyRounding(outcome) && confirmed)) {
      warn(
        "inconsistent-moves",
        `${subject} does not answer every move of ${names[input]} alike: ${differences.join("; ")}. ${confirmed ? "No one model describes them all" : "Too few moves bear out the actuator that was fitted"}.`,
        "The plant may be nonlinear, or it or its load may have changed. The default tuning allows for the moves that differ most. To model one of them, pick it with --from and --to.",
      );
    }
  });

  const isLinear =
    !loops.some(({ closed }) => closed) &&
    !output.predictor &&
    !output.channels.some(({ actuator }) => actuator);
  // A load or a drift that leaves misfit may have taken the place of a curve.
  const { context: own, uneventful } = outcome.selection;
  const calm =
    chosen.fit.terms.some(({ disturbance, start }) => disturbance && !start) && uneventful?.candidate.fit;
  const gainChange =
    isLinear && !chosen.complete ? gainChangeOf(calm ? own : context, calm || chosen.fit) : 0;
  // What a restricted model leaves and the free one explains is missed dynamics.
  const missed =
    outcome.winner === reference
      ? 0
      : (freeRun.cost - freeRunOf(context, reference.fit).cost) / context.dataset.samples;
  const misfit = Math.sqrt(Math.max(0, missed));
  if (gainChange > THRESHOLDS.gainChange) {
    warn(
      "nonlinear",
      `The gain of ${subject} changes with its level, by about ${Math.round(100 * gainChange)} % across this record, so the model is an average.`,
      "Identify near the operating point with --from and --to, or tune for the highest gain.",
    );
  } else if (misfit > THRESHOLDS.misfit) {
    warn(
      "residuals",
      `What the model leaves of ${subject} still follows the input, by ${Math.round(100 * misfit)} % of the output's variation, so it misses some of the dynamics.`,
      named
        ? "Leave out --model, or choose a higher order."
        : "Widen the limits on its parameters, or leave them out.",
    );
  }
  // Load steps count in the fit only where they explain the rest down to white errors.
  const { loads = [], inputFit } = output.disturbance ?? {};
  const explained = loads.length > 0 && !outcome.winner.white ? inputFit : output.fit;
  if (!chosen.complete && (explained ?? 0) < THRESHOLDS.poorFit) {
    warn(
      "poor-fit",
      `The model explains little of ${subject}: something besides ${names.join(" and ")} moves it.`,
      "Add that signal as an input, or repeat the test with larger moves at a quieter time.",
    );
  }
  return { warnings, notes };
}

function unexcited({ closed, cycle }: Loop, input: string, output: string, timeScale: number): Warning {
  const cycling =
    cycle && `${input} and ${output} cycle with a period of about ${formatNumber(cycle * timeScale, 3)} s`;
  if (!closed) {
    return createWarning(
      "low-excitation",
      `${cycling}, under a sine wave or in a loop that cycles at a fixed set point. That shows the plant at one frequency only, which many models share.`,
      "Test with steps, a binary sequence or at least three tones.",
    );
  }
  return createWarning(
    "feedback",
    cycling
      ? `${cycling}: the loop cycles at a fixed set point.`
      : `${input} answers ${output}, as a controller's output does, and little else moves it.`,
    "Such a record shows the controller and the disturbances, not the plant. Change the set point a few times, or step the input in manual.",
  );
}

function inWords(
  estimates: MoveEstimate[],
  { moves = [] }: OutputModel,
  { quantity, low, high }: Disagreement,
): string {
  const [key, name, unit] = (
    {
      gain: ["gain", "gain", ""],
      lag: ["timeConstant", "lag", " s"],
      delay: ["delay", "delay", " s"],
    } as const
  )[quantity];
  const [first, second] = [low, high].map((move) => {
    const { from, to, [key]: parameter = { value: 0 } } = moves[estimates.indexOf(move)];
    return `${formatParameter(parameter)}${unit} from ${formatNumber(from, 4)} to ${formatNumber(to, 4)}`;
  });
  return `the ${name} is ${first}, but ${second}`;
}

function collinearInputs({ context: { scan } }: Outcome): number[] {
  if (scan[0].inputs.length < 2) return [];
  const inputs = scan[0].inputs.map((_, j) =>
    usedRows(
      scan,
      scan.map(({ inputs: { [j]: u } }) => {
        const centre = u.reduce((sum, value) => sum + value) / u.length;
        return u.map((value) => value - centre);
      }),
    ),
  );
  const found = inputs.flatMap((u, j) =>
    regress(
      inputs.filter((other) => other !== u),
      u,
    ).cost <
    (1 - THRESHOLDS.collinear) * dot(u, u)
      ? [j]
      : [],
  );
  return found.length === 1 ? inputs.map((_, j) => j) : found;
}
