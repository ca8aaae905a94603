import type { Channel, OutputModel } from "@deadtime/core";
import { bodeCurves, stepCurve, type Curve } from "@deadtime/report";
import type { Figure, Line } from "../plot/figure.js";

function figureOf({ label, x, y, band, plausible = [] }: Curve): Figure {
  const lines = plausible.map((other): Line => ({ label: "Plausible plants", color: "data", style: "thin", y: other }));
  lines.push({ label: "Model", color: "model", y });
  if (band) lines.unshift({ label: "95 % band", color: "model", y: band[0], upper: band[1] });
  return { title: label, x, lines };
}

/** One channel's Bode plot, step response, and cost against delay. */
export function channelFigures(output: OutputModel, channel: Channel): Figure[] {
  const [gain, phase] = bodeCurves(output, channel).map(figureOf);
  const frequency = { xLabel: "Frequency (rad/s)", logX: true };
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
    { ...gain, ...frequency, logY: true },
    { ...phase, ...frequency },
    { ...figureOf(stepCurve(output, channel)), xLabel: `Time (s) after a unit step in ${channel.input}` },
    ...cost,
  ];
}
