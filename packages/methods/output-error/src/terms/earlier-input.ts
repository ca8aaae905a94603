/** An input that was changed at the first row: its unknown earlier level makes a step there. */
import { formatNumber } from "@deadtime/lti";
import { extent, mean } from "@deadtime/signals";
import { slotOf } from "../kernel/forms.js";
import type { Fit, Model, Range, Term } from "../kernel/model.js";
import { type Dataset, isBusy, movesOf, startsFlat } from "../record/dataset.js";
import { descend } from "../search/descend.js";
import { contenders } from "../search/minima.js";
import { THRESHOLDS } from "../thresholds.js";
import { rescan } from "./dynamics.js";
import { type Context, type Kind, ofInput, termsOf, withoutTerms, withTerm } from "./kind.js";

const KIND = "earlier-input";

/** The earlier level lies near the levels in the record, or between those and 0. */
function plausibleSteps({ activity, levels, inputScales }: Dataset, record: number, input: number): Range {
  const [low, high] = activity[record][input].extent;
  const zero = -levels[record][input] / inputScales[input];
  return [
    -Math.max(high + 0.5, zero),
    -Math.min(low - (low < zero + 0.01 && low > zero - 0.01 ? 0 : 0.5), zero),
  ];
}

/** Its parameters are the step's size in each record. A `known` level is held, and needs none. */
export function earlierInputTerm(dataset: Dataset, input: number, earlier: number, known: boolean): Term {
  return {
    kind: KIND,
    label: `a step${ofInput(dataset, input)} at the first row${known ? ` from ${levelOf(dataset, input, earlier)}` : ""}`,
    input,
    start: true,
    parameters: dataset.base.map(({ record }) =>
      slotOf(-earlier, known ? [-earlier, -earlier] : plausibleSteps(dataset, record, input)),
    ),
    count: () => (known ? 1 : 1 + dataset.base.length),
    regressors: ({ record }) => [{ type: "step", input, size: record }],
  };
}

function levelOf({ levels, inputScales }: Dataset, input: number, earlier: number): string {
  return formatNumber(
    Number((levels[0][input] / inputScales[input] + earlier).toFixed(9)) * inputScales[input],
    3,
  );
}

/** The minima with the earlier level free, or held at `known`. Unless `local`, every delay is scanned afresh. */
function minima(
  context: Context,
  fit: Model,
  input: number,
  known: number | undefined,
  local: boolean,
): Fit[] {
  const { dataset, levels, scan } = context;
  const beside = withTerm(fit, earlierInputTerm(dataset, input, 0, true));
  const from = (earlier: number): Model =>
    withTerm(fit, earlierInputTerm(dataset, input, earlier, known !== undefined));
  const acting = fit.channels[input].shape.poles > 0;
  const fits = acting ? [descend(context, levels[0], from(known ?? 0), local ? 3 : undefined)] : [];
  const u = scan[0].inputs[input];
  const starts =
    known === undefined
      ? [...extent(u), mean(u)].filter((level) => Math.abs(level) > THRESHOLDS.sameLevel)
      : [known];
  for (const earlier of local ? [] : starts)
    fits.push(...rescan(context, from(earlier), input, beside, { earlier }));
  return contenders(context, input, fits);
}

export const earlierInput: Kind = {
  plain: true,
  /** An unknown level; and the level that the input ends on, as when it is already on in row 1 and is then switched off. */
  propose(context, { fit, complete }) {
    const { dataset, freedom, limits } = context;
    if (freedom.start === "rest" || freedom.levelKnown) return [];
    const flat = startsFlat(dataset);
    return fit.channels.flatMap(({ shape }, input) => {
      if (fit.terms.some((term) => term.input === input && term.start && term.kind !== KIND)) return [];
      const present = termsOf(fit, KIND).find((term) => term.input === input);
      const model = withoutTerms(fit, (term) => term === present);
      const last = dataset.base[0].inputs[input].at(-1) ?? 0;
      // A zero near the origin can pass for the missing step. The scan has no seeds beyond two poles.
      const local = !limits || shape.poles > 2 || (shape.zeros === 0 && (complete || model.terms.length > 0));
      const { base, levels, inputScales } = dataset;
      const off = -levels[0][input] / inputScales[input];
      const returns = base.length === 1 && Math.abs(last) > THRESHOLDS.sameLevel && !isBusy(dataset, input);
      // A flat start or a lone step is from rest, unless the input had only just been switched on.
      const repeats = !flat && movesOf(dataset, input) > 1;
      const known = returns && (repeats || Math.abs(last - off) < Math.abs(off)) ? [last] : [];
      return [...(flat ? [] : [undefined]), ...known]
        .map((known) => ({
          label: earlierInputTerm(dataset, input, known ?? 0, known !== undefined).label,
          input,
          minima: () => minima(context, model, input, known, local),
        }))
        .filter(({ label }) => label !== present?.label);
    });
  },
  describe: ({ dataset, fit }, output) =>
    termsOf(fit, KIND).map(({ input = 0, parameters }) => {
      const level = dataset.levels[0][input] - dataset.inputScales[input] * parameters[0].value;
      output.initialInputs = output.initialInputs?.with(input, level);
      return `"${output.name}" starts as if "${dataset.inputNames[input]}" had been about ${levelOf(dataset, input, -parameters[0].value)} before the first row. If you know that level, give it with --initial-input.`;
    }),
};
