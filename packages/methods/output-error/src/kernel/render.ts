import { type Level, usedRows } from "../data/track.js";
import { zeros } from "./flow.js";
import { Layout, type Part } from "./layout.js";
import type { Fit } from "./model.js";

/** Writes out combinations of a fit's columns: one list of series per record. */
function render(
  level: Level,
  fit: Fit,
  choose: (layout: Layout, part: Part, blank: () => number[]) => number[][],
): Float64Array[][] {
  const layout = new Layout(level, fit.forms, fit.baseline);
  layout.decode(fit.theta);
  layout.adopt(fit.linear);
  return layout.parts.map((part) =>
    part.basis.render(
      layout.channels,
      choose(layout, part, () => zeros(part.basis.columns.length)),
    ),
  );
}

const residuals = new WeakMap<Fit, { level: Level; series: Float64Array[] }>();

/** The free-run residual, model minus data, per record. The one on the fit's own level is remembered. */
export function residualsOf(fit: Fit, level: Level = fit.level): Float64Array[] {
  const known = residuals.get(fit);
  if (known?.level === level) return known.series;
  const series = render(level, fit, (layout, part, blank) => {
    const sum = blank();
    layout.residual(part, fit.linear, sum);
    return [sum];
  }).map(([residual]) => residual);
  if (level === fit.level) residuals.set(fit, { level, series });
  return series;
}

/** The same as one series, without the rows that are left out. */
export function usedResidual(fit: Fit, level: Level = fit.level): Float64Array {
  return usedRows(level, residualsOf(fit, level));
}

/** Per record: each channel's response to its input, which is zero for a channel with no effect. */
export function responsesOf(fit: Fit, level: Level): Float64Array[][] {
  return render(level, fit, (layout, { basis }, blank) => {
    const sums = fit.channels.map(blank);
    for (const term of basis.terms) if (term.kind === "input") layout.addResponse(term, sums[term.channel]);
    return sums;
  });
}

/** Per record: the sensitivity to each of `linear` and then of `theta`, or the given mixtures of those. */
export function jacobianOf(fit: Fit, level: Level, mixtures?: number[][]): Float64Array[][] {
  return render(level, fit, (layout, part, blank) => {
    const linear = fit.linear.map(blank);
    part.places.forEach((place, i) => (linear[place][part.columns[i]] = 1));
    const nonlinear = Array.from(fit.theta, blank);
    layout.sensitivities(part, fit.linear, nonlinear);
    const sums = [...linear, ...nonlinear];
    const mix = (weights: number[]): number[] =>
      blank().map((_, c) => weights.reduce((total, weight, i) => total + weight * sums[i][c], 0));
    return mixtures ? mixtures.map(mix) : sums;
  });
}

/** The first record's output at rest under its starting inputs, and its drift over the whole record. */
export function baselineOf(fit: Fit): { offset: number; drift: number } {
  const [{ basis, numerators, offset: place }] = new Layout(fit.level, fit.forms, fit.baseline).parts;
  let offset = fit.linear[place];
  basis.terms.forEach(({ kind, channel }, t) => {
    const { shape, a } = fit.channels[channel];
    if (kind !== "input" && !shape.integrator) offset += fit.linear[numerators[t]] / a[0];
  });
  return { offset, drift: fit.baseline.drift ? fit.linear[place + 1] : 0 };
}
