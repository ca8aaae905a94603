/** What an engineer takes for granted about a plant: the models that are not believed, and those that need more evidence. */
import { type Complex, polynomialRoots } from "@deadtime/linalg";
import { type Dynamics, timeScaleOf, transferFunctionOf } from "../kernel/channel.js";
import { gainForm } from "../kernel/forms.js";
import { type Model, sizeOf, type Term } from "../kernel/model.js";
import { unstablePoleOf } from "../kernel/unstable.js";
import { horizonOf } from "../record/dataset.js";
import type { Context } from "../terms/kind.js";
import { THRESHOLDS } from "../thresholds.js";

/** Whether a term stands for something that nobody recorded, asked for or would expect. */
export function isEvent({ start, disturbance, actuator, required, expected }: Term): boolean {
  return !required && !expected && Boolean(start || disturbance || actuator);
}

/**
 * The parameters that misfit can pay for. Every plant has a gain, a lag and a delay for each input, and a second
 * lag somewhere, but not one that a zero cancels. A response that overshoots its final value several times over is so unusual that it counts extra.
 */
export function optionalParameters({ channels, terms }: Model): number {
  const basic = channels
    .filter(({ shape }) => shape.poles > 0)
    .reduce(
      (sum, { shape }, i) =>
        sum + 2 + Math.max(0, Math.min(i === 0 ? 2 : 1, shape.poles - shape.zeros) - shape.integrators),
      0,
    );
  const expected = terms.reduce((sum, term) => sum + (term.expected ? term.count(channels) : 0), 0);
  const overshoots = (channel: Dynamics): boolean =>
    channel.shape.integrators === 0 &&
    Math.abs(gainForm(channel).zeros[1]) > THRESHOLDS.overshoot * timeScaleOf(channel);
  return (
    sizeOf({ channels, terms }) -
    basic -
    (1 - THRESHOLDS.expectedShare) * expected +
    (channels.some(overshoots) ? THRESHOLDS.unusual : 0)
  );
}

/** Whether a model is believed at all. A form that the user gave always is. */
export function isAdmissible({ dataset, limits, freedom }: Context, model: Model): boolean {
  const chosen = limits && !freedom.named ? model.channels : [];
  return (
    chosen.every((channel, input) => isShown(channel, horizonOf(dataset, input))) &&
    model.terms.every((term) => term.admissible?.(model, term) ?? true)
  );
}

/**
 * Whether a record that lasts for `horizon` after the first move has shown what a channel claims. An unstable pole
 * has had time to grow, an inverse response is over, and a mode beside other poles has rung many times and died
 * down. Slower ones can follow any trend or hum, at a final value that nobody saw.
 */
function isShown(channel: Dynamics, horizon: number): boolean {
  const { shape, a } = channel;
  const { shownTimes } = THRESHOLDS;
  if (shape.unstable) return unstablePoleOf(a) * horizon > 2 * shownTimes;
  const { numerator, denominator } = transferFunctionOf(channel);
  const isOver = ({ real, imaginary }: Complex): boolean =>
    real <= 0 || Math.hypot(real, imaginary) * horizon > shownTimes;
  const hasRung = ({ real, imaginary }: Complex): boolean =>
    Math.abs(imaginary) <= -real ||
    (-real * horizon > 1 && (shape.zeros < 2 || Math.abs(imaginary) * horizon > 2 * Math.PI * shownTimes));
  return (
    (shape.zeros === 0 || polynomialRoots(numerator).every(isOver)) &&
    (shape.poles < 3 || polynomialRoots(denominator).every(hasRung))
  );
}
