import type { OutputModel, Warning } from "@deadtime/core";
import { dot } from "@deadtime/linalg";
import { regress } from "@deadtime/solvers";
import type { Outcome } from "../choose/weighting.js";
import { fewestMoves, fitOf } from "../data/dataset.js";
import { usedRows } from "../data/track.js";
import type { Task } from "../estimate.js";
import { isFree, sizeOf } from "../kernel/model.js";
import { fitNoise } from "../noise/arma.js";
import { textureOf } from "../noise/texture.js";
import { channelWarnings } from "./channel-warnings.js";

/** A search over all delays and poles gains up to about this much on noise alone, besides its parameters. */
const CHANCE = 16;

/** No chance likeness of a wandering output to a response is this good. */
const UNMISTAKABLE_FIT = 82;

/** An input that the others predict this well has too little motion of its own. */
const COLLINEAR = 0.97;

/** Misfit that follows the input matters from this share of the output, and a change of gain from this share of it. */
const MISFIT = 0.05;
const GAIN_CHANGE = 0.25;

/** A fit is poor below the first when what is left is correlated, and below the second when it is slow too. */
const POOR_FIT = { correlated: 50, slow: 68 };

/** Everything that should lower trust in one output's model. */
export function warningsOf(task: Task, outcome: Outcome, output: OutputModel, rivals: number[][]): Warning[] {
  const names = output.channels.map(({ input }) => `"${input}"`);
  const subject = `"${output.name}"`;
  const warnings: Warning[] = [];
  const warn = (code: string, message: string): number => warnings.push({ code, message });
  const { feedback, leftovers, noise } = outcome;

  for (const { input } of feedback.filter(({ excited }) => !excited)) {
    warn(
      "feedback",
      `${names[input]} answers ${subject}, as a controller's output does, and little else moves it. Such a record shows the controller and the disturbances, not the plant. Change the set point a few times, or step the input in manual.`,
    );
  }
  if (!responds(outcome)) {
    warn(
      "no-response",
      `${subject} shows no response to ${names.join(" or ")} that its own noise and wandering could not have made. Do not use this model. Check the columns, or repeat the test with larger or more moves.`,
    );
    return warnings;
  }
  const together = collinearInputs(outcome).map((input) => names[input]);
  if (together.length > 0) {
    warn(
      "collinear-inputs",
      `${together.join(" and ")} move together, so the record cannot say which of them ${subject} responds to. Move them at different times.`,
    );
  }
  output.channels.forEach((channel, input) => {
    const label = `${names[input]} to ${subject}`;
    const named = task.named !== undefined;
    warnings.push(
      ...channelWarnings({
        outcome,
        input,
        channel,
        label,
        named,
        bounds: task.bounds[input],
        rivals: rivals[input],
      }),
    );
  });
  if (leftovers && leftovers.gainChange > GAIN_CHANGE) {
    warn(
      "nonlinear",
      `The gain of ${subject} changes with its level, by about ${Math.round(100 * leftovers.gainChange)} % across this record, so the model is an average. Identify near the operating point with --from and --to, or tune for the highest gain.`,
    );
  } else if (leftovers && leftovers.dynamics > MISFIT) {
    warn(
      "residuals",
      `What the model leaves of ${subject} still follows the input, by ${Math.round(100 * leftovers.dynamics)} % of the output's variation, so it misses some of the dynamics. ${task.named ? "Leave out --model, or choose a higher order." : "Look at the residuals for saturation or a disturbance, and cut that part out with --from and --to."}`,
    );
  }
  const { inflation, samples } = textureOf(outcome.freeRun);
  if (noise && (output.fit ?? 0) < (64 * inflation > samples ? POOR_FIT.slow : POOR_FIT.correlated)) {
    warn(
      "poor-fit",
      `The model explains little of ${subject}: something besides ${names.join(" and ")} moves it. Add that signal as an input, or repeat the test with larger moves at a quieter time.`,
    );
  }

  return warnings;
}

/** Whether the model with its noise predicts the output better than a noise model alone does. */
function responds({ search: { dataset }, fit, freeRun, bestCriterion, leftovers }: Outcome): boolean {
  const size = sizeOf(fit);
  if (size === 0) return false;
  const { samples, base } = dataset;
  const needed = CHANCE + 3 * (size + fit.linear.length - 2);
  const plainGain = samples * Math.log(samples / freeRun.cost);
  const free = isFree(fit.baseline) || fit.baseline.drift;
  if (bestCriterion === undefined && !free) return plainGain > needed;
  if (fitOf(dataset, freeRun.cost) > UNMISTAKABLE_FIT && (!free || fewestMoves(dataset) > 1)) return true;
  if (leftovers && leftovers.dynamics ** 2 > (0.95 * freeRun.cost) / samples) return true;
  const alone = fitNoise(
    usedRows(
      base,
      base.map((track) => track.output),
    ),
  );
  const rows = samples - Math.min(8, Math.floor(samples / 15));
  return alone.criterion - (bestCriterion ?? rows * Math.log(freeRun.cost / samples)) > needed;
}

function collinearInputs({ search: { scan } }: Outcome): number[] {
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
    (1 - COLLINEAR) * dot(u, u)
      ? [j]
      : [],
  );
  return found.length === 1 ? inputs.map((_, j) => j) : found;
}
