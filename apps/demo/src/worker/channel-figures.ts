import type { OutputModel } from "@deadtime/core";
import {
  frequencyGrid,
  frequencyResponse,
  responseDuration,
  sampleModels,
  stepResponse,
} from "@deadtime/lti";
import { quantile, sampleTimes } from "@deadtime/signals";
import { withUnit, type Figure, type Line } from "../plot/figure.js";

const POINTS = 300;

/** The first curve, over the band that holds 95 % of the others. */
function banded([y, ...draws]: Float64Array[]): Line[] {
  const model: Line = { label: "Model", color: "model", y };
  if (draws.length === 0) return [model];
  const [lower, upper] = [0.025, 0.975].map((share) =>
    y.map((_, k) =>
      quantile(
        draws.map((draw) => draw[k]),
        share,
      ),
    ),
  );
  return [{ label: "95 % band", color: "model", y: lower, upper }, model];
}

/** One channel's step response, cost against delay, and Bode plot. */
export function channelFigures(output: OutputModel, input: number): Figure[] {
  const channel = output.channels[input];
  const uncertain = Object.values(channel.parameters).some(({ stdError }) => stdError);
  const models = [
    channel,
    ...(uncertain ? sampleModels({ ...output, channels: [channel] }, { count: 120 }).flat() : []),
  ];
  const time = sampleTimes(POINTS + 1, responseDuration(channel) / POINTS);
  const frequency = { x: frequencyGrid(channel, POINTS), xLabel: "Frequency (rad/s)", logX: true };
  const responses = models.map((model) => frequencyResponse(model, frequency.x));
  const profile = channel.delayProfile;
  const cost: Figure[] = profile?.delays.length
    ? [
        {
          title: "Cost against delay",
          x: profile.delays,
          xLabel: "Delay (s)",
          logY: true,
          lines: [{ label: "Squared error ÷ least", color: "model", y: profile.costs }],
          marks: [
            { label: "Chosen", color: "input", at: [channel.delay] },
            ...(profile.rivals.length > 0
              ? [{ label: "Not ruled out", color: "alert", at: profile.rivals }]
              : []),
          ],
        },
      ]
    : [];
  return [
    {
      title: "Bode gain",
      ...frequency,
      logY: true,
      lines: banded(responses.map(({ magnitude }) => magnitude)),
    },
    {
      title: "Bode phase (°)",
      ...frequency,
      lines: banded(responses.map(({ phase }) => phase.map((angle) => (angle * 180) / Math.PI))),
    },
    {
      title: withUnit({ name: "Unit step response", unit: output.unit }),
      x: time,
      xLabel: "Time (s)",
      lines: banded(models.map((model) => stepResponse(model, time))),
    },
    ...cost,
  ];
}
