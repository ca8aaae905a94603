import { zeros } from "../record/series.js";
import type { Level } from "../record/track.js";
import { Layout, type Part } from "./layout.js";
import type { Fit } from "./model.js";

/** A fit's layout on any level, at its estimate. */
export function layoutOf(fit: Fit, level: Level = fit.level, sensitive: boolean = false): Layout {
  const layout = new Layout(level, fit.forms, fit, sensitive);
  layout.decode(fit.theta);
  layout.adopt(fit.linear);
  return layout;
}

/** Writes out combinations of a fit's columns: one list of series per record. */
function render(layout: Layout, choose: (part: Part, blank: () => number[]) => number[][]): Float64Array[][] {
  return layout.parts.map((part) =>
    part.basis.render(
      layout.channels,
      choose(part, () => zeros(part.basis.columns.length)),
    ),
  );
}

/** The free-run residual, model minus data, per record. */
export function residualsOf(fit: Fit, level: Level = fit.level): Float64Array[] {
  const layout = layoutOf(fit, level);
  return render(layout, (part, blank) => {
    const sum = blank();
    layout.residual(part, fit.linear, sum);
    return [sum];
  }).map(([residual]) => residual);
}

/** Per record: each channel's response to its input, and then what each term adds to the output. */
export function contributionsOf(fit: Fit, level: Level = fit.level): Float64Array[][] {
  const inputs = fit.channels.length;
  const layout = layoutOf(fit, level);
  return render(layout, ({ paths, series }, blank) => {
    const sums = [...fit.channels, ...fit.terms].map(blank);
    for (const path of paths)
      layout.addResponse(path, fit.linear, sums[path.term < 0 ? path.source.channel : inputs + path.term]);
    for (const { term, place, column } of series) sums[inputs + term][column] = fit.linear[place];
    return sums;
  });
}

/** Per record: the sensitivity to each of `linear` and then of `theta`, or the given mixtures of those. */
export function jacobianOf(fit: Fit, level: Level, mixtures?: number[][]): Float64Array[][] {
  const layout = layoutOf(fit, level, true);
  return render(layout, (part, blank) => {
    const linear = fit.linear.map(blank);
    part.places.forEach((place, i) => (linear[place][part.columns[i]] += part.factors[i]));
    const nonlinear = Array.from(fit.theta, blank);
    layout.sensitivities(part, fit.linear, nonlinear);
    const sums = [...linear, ...nonlinear];
    const mix = (weights: number[]): number[] =>
      blank().map((_, c) => weights.reduce((total, weight, i) => total + weight * sums[i][c], 0));
    return mixtures ? mixtures.map(mix) : sums;
  });
}

/** The first record's output at rest, once any free motion has died away. */
export function offsetOf(fit: Fit): number {
  return fit.linear[layoutOf(fit).parts[0].offset] + settledMotionOf(fit);
}

/** The level that the first record's free motions end on. */
export function settledMotionOf(fit: Fit): number {
  return layoutOf(fit).parts[0].paths.reduce((sum, { source, term, numerator, delay }) => {
    const { shape, a } = fit.channels[source.channel];
    return term >= 0 && delay < 0 && !shape.integrators ? sum + fit.linear[numerator] / a[0] : sum;
  }, 0);
}

/** The coefficient of a term's own series in the first record. */
export function coefficientOf(fit: Fit, term: number): number {
  const entry = layoutOf(fit).parts[0].series.find((each) => each.term === term);
  return entry ? fit.linear[entry.place] : 0;
}
