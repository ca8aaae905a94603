import type { Channel, Warning } from "@deadtime/core";
import { formatNumber, stepResponse } from "@deadtime/lti";
import { regress } from "@deadtime/solvers";
import { isWeak } from "../choose/doubts.js";
import type { Outcome } from "../choose/weighting.js";
import { horizonOf, RICH_MOVES } from "../data/dataset.js";
import type { Range } from "../kernel/forms.js";
import { lagsOf, timeScaleOf } from "../kernel/model.js";
import { ratesOf } from "../search/descend.js";

/** One channel, as the checks see it. */
export interface ChannelCase {
  outcome: Outcome;
  input: number;
  channel: Channel;
  /** `"Q1" to "T1"`. */
  label: string;
  bounds: Record<string, Range>;
  rivals: number[];
  /** Whether the user named the structure. */
  named: boolean;
}

/** A response is settled once it stays within this share of its final value. */
const SETTLED = 0.09;

/** A gain whose standard error is above this share of it is no basis for a tuning. */
const IMPRECISE = 0.2;

/** A response within this many rows is not resolved. */
const FEW_ROWS = 1.5;

/** A sine leaves less than this share of its variance to anything else. */
const TONE = 0.01;

const seconds = (value: number): string => `${formatNumber(value, 3)} s`;

/** What should lower trust in one channel. */
export function channelWarnings(item: ChannelCase): Warning[] {
  if (item.channel.structure === "none") return [];
  const unsettledWarning = unsettled(item);
  return [
    unsettledWarning ?? imprecise(item) ?? faint(item),
    onBound(item),
    rivalDelay(item),
    slowSampling(item),
    singleTone(item),
  ].filter((warning) => warning !== undefined);
}

function unsettled({ outcome, input, channel, label, named }: ChannelCase): Warning | undefined {
  const { dataset } = outcome.search;
  const dynamics = outcome.fit.channels[input];
  const seen = (horizonOf(dataset, input) - dynamics.delay) * dataset.timeScale;
  if (channel.parameters.gain.fixed) return undefined;
  if (dynamics.shape.integrator) {
    if (named || dataset.activity.some((inputs) => inputs[input].moves > 1)) return undefined;
    return {
      code: "unsettled",
      message: `The response from ${label} is still a ramp when the record ends. It is modelled as an integrator, but a slow lag starts the same way. Record until it levels off, or step the input back to show that the output holds; if you know that the plant integrates, pass --model ${dynamics.shape.poles > 1 ? "foipdt" : "ipdt"}.`,
    };
  }
  const scale = timeScaleOf(dynamics) * dataset.timeScale;
  if (seen > 8 * scale) return undefined;
  const gain = channel.parameters.gain.value;
  const times = Array.from({ length: 21 }, (_, i) => (i * seen) / 20);
  const response = stepResponse({ ...channel, delay: 0 }, times).map((value) => value / gain);
  const reached = response[20];
  const level = Math.abs(1 - reached) < SETTLED && Math.abs(reached - response[16]) < SETTLED;
  // An oscillation that has swung through its final value and back has shown that value.
  const crossings = response.filter((value, i) => i > 0 && (value - 1) * (response[i - 1] - 1) < 0).length;
  if (level || crossings >= 2) return undefined;
  return {
    code: "unsettled",
    message: `The record is too short for the response from ${label} to settle: a step would stand at ${Math.round(100 * reached)} % of its final value by the end, so the gain and the slowest time constant are extrapolated. Record for longer${scale < 20 * seen ? `, about ${seconds(4 * scale + channel.delay)} after the move` : `; if the output never levels off, pass --model ${lagsOf(dynamics.shape) > 1 ? "foipdt" : "ipdt"}`}.`,
  };
}

function imprecise({ channel, label }: ChannelCase): Warning | undefined {
  const { value, stdError = 0 } = channel.parameters.gain;
  if (stdError <= IMPRECISE * Math.abs(value)) return undefined;
  return {
    code: "imprecise",
    message: `The gain from ${label} is poorly determined: ${formatNumber(value, 3)} with a standard error of ${formatNumber(stdError, 2)}. Move the input further, hold each level for longer, or repeat the test and merge the records.`,
  };
}

/** Beside a strong input, a faint one may only be following what the strong one's model misses. */
function faint({ outcome: { search, ladders, noise }, input, label }: ChannelCase): Warning | undefined {
  if (
    !noise ||
    search.noise ||
    !isWeak(
      search,
      ladders[input].rungs.map(([fit]) => fit),
      input,
    )
  )
    return undefined;
  return {
    code: "imprecise",
    message: `The effect from ${label} is faint beside the other inputs', and the residual is not plain noise, so even its sign may come from their misfit. Test this input alone before tuning on it.`,
  };
}

function onBound({ outcome, input, channel, label, bounds, named }: ChannelCase): Warning | undefined {
  const { search, fit } = outcome;
  const near = (value: number, bound: number): boolean => Math.abs(value - bound) <= 1e-6 * Math.abs(value);
  const warn = (what: string, advice: string): Warning => ({
    code: "on-bound",
    message: `In the model from ${label}, ${what}. ${advice}`,
  });
  for (const [name, range] of Object.entries(bounds)) {
    const { value, fixed } = channel.parameters[name] ?? { fixed: true };
    if (fixed || (name === "delay" && value === 0) || !range.some((bound) => near(value, bound))) continue;
    return warn(
      `${name} ended on its limit of ${formatNumber(value, 4)}`,
      "The data asks for a value beyond it: widen the limit or leave it out.",
    );
  }
  const { shape, a, delay } = fit.channels[input];
  const [least, most] = search.limits[input].delay;
  if (delay === most && most > least) {
    return warn("the delay is as long as the record can show", "Record for longer after the move.");
  }
  const [, fastest] = ratesOf(search, fit.level);
  if (named && shape.poles > 1 && a[shape.poles - 1] > 0.999 * fastest) {
    return warn(
      "the fastest lag shrank to nothing",
      "The data does not show it: choose a model with one pole fewer.",
    );
  }
  return undefined;
}

function rivalDelay({ channel, label, rivals }: ChannelCase): Warning | undefined {
  if (rivals.length === 0) return undefined;
  return {
    code: "rival-delay",
    message: `From ${label}, a delay of ${rivals.map(seconds).join(" or ")} fits about as well as ${seconds(channel.delay)}. Rule one out with --min-delay or --max-delay, or test with steps or an input that does not repeat.`,
  };
}

function slowSampling({ outcome, input, label }: ChannelCase): Warning | undefined {
  const dynamics = outcome.fit.channels[input];
  if (dynamics.shape.integrator || timeScaleOf(dynamics) >= FEW_ROWS) return undefined;
  return {
    code: "slow-sampling",
    message: `The response from ${label} is over within a row or two, so its time constant and delay are known only to about the sample period of ${seconds(outcome.search.dataset.timeScale)}. Sample at least five times faster.`,
  };
}

/** One sine wave shows a gain and a phase at one frequency, which many models share. */
function singleTone({ outcome: { search }, input, channel }: ChannelCase): Warning | undefined {
  const { scan, dataset } = search;
  const [{ inputs, step }] = scan;
  const { moves, firstMove, busy } = dataset.activity[0][input];
  if (scan.length > 1 || moves < RICH_MOVES || busy < 0.5) return undefined;
  const u = inputs[input].subarray(Math.ceil(firstMove / step));
  // Only a sine obeys a recursion of second order at every spacing.
  const obeys = (lag: number): boolean => {
    const [now, before, earlier] = [2, 1, 0].map((i) => u.subarray(i * lag, u.length - (2 - i) * lag));
    if (now.length < 8) return false;
    const ones = now.map(() => 1);
    return regress([ones, before, earlier], now).cost < TONE * regress([ones], now).cost;
  };
  if (
    ![0.3, 0.5, 1.7, 4.3].every((halfWaves) =>
      obeys(Math.ceil(Math.min(u.length / 4, (halfWaves * (dataset.duration / step)) / moves))),
    )
  )
    return undefined;
  return {
    code: "low-excitation",
    message: `"${channel.input}" is a single sine wave, which shows the plant at one frequency only; many models fit it equally. Test with steps, a binary sequence or at least three tones.`,
  };
}
