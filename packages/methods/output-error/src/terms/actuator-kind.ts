/** When an actuator is proposed, and in place of what. */
import type { ActuatorKind } from "@deadtime/core";
import { actingInputs, type Fit, type Model, settlesWithin, type Slot } from "../kernel/model.js";
import { actuatorsOf } from "../kernel/position.js";
import { type Dataset, holdOf, horizonOf, movesOf } from "../record/dataset.js";
import type { Candidate } from "../search/candidate.js";
import { byCost, descend, gainsOn } from "../search/descend.js";
import { THRESHOLDS } from "../thresholds.js";
import { bestFit } from "./actuator-search.js";
import { type Commands, commandsOf, termOf, type Variant } from "./actuator-variant.js";
import { type Context, type Kind, ofInput, type Proposal, withoutTerms, withTerm } from "./kind.js";
import { promptFit } from "./prompt.js";

type VariantsOf = (commands: Commands, dataset: Dataset, fit: Fit, input: number) => Variant[];

/** The kind of term for an actuator, from the variants that an input's commands could show. */
export function actuatorKind(kind: ActuatorKind, variantsOf: VariantsOf): Kind {
  return {
    // A wander would take the settled levels for its own, and leave the actuator only the edges.
    stages: ["plain", "main"],
    propose: (context, current) =>
      actingInputs(current.fit)
        .filter(
          (input) =>
            context.limits && (context.freedom.actuator === kind || mayShow(context, current, input)),
        )
        .flatMap((input) => proposals(context, current.fit, input, kind, variantsOf)),
  };
}

/** Whether a record could show an actuator on an input, or another than the one that it has. */
function mayShow(context: Context, { fit, complete }: Candidate, input: number): boolean {
  const { dataset, freedom } = context;
  if (freedom.actuator !== "auto") return false;
  const present = actuatorsOf(fit, input);
  if (present.length > 0) return present.every(({ settled }) => !settled);
  if (complete || !showsLevels(context, fit, input)) return false;
  // Between two levels, or in a move or two, any actuator is just another gain, lag or delay.
  const { levels, moves } = commandsOf(dataset, input);
  return levels.length >= 3 && moves.length >= THRESHOLDS.actuatorMoves;
}

/** A plant that does not settle sums the input's offset, and an actuator is spent on that until a wander takes it. */
function showsLevels({ dataset, freedom }: Context, { channels, wander }: Fit, input: number): boolean {
  return !freedom.wander || wander !== undefined || settlesWithin(channels[input], horizonOf(dataset, input));
}

/** A curve may follow a dead zone or backlash. Any other kind takes the place of what is there. */
function beside(fit: Fit, input: number, kind: ActuatorKind): Model {
  const combines = (a: string, b: string): boolean =>
    a === "curve" && (b === "dead-zone" || b === "backlash");
  return withoutTerms(
    fit,
    (term) =>
      actuatorsOf(fit, input).includes(term) && !combines(kind, term.kind) && !combines(term.kind, kind),
  );
}

/** The dynamics to start from: the present ones, and quicker ones if those may answer each move with a later one's response. */
function startsOf(context: Context, fit: Fit, input: number): Fit[] {
  const { dataset, levels } = context;
  const late =
    movesOf(dataset, input) <= 2 * THRESHOLDS.fewMoves &&
    fit.channels[input].delay > holdOf(dataset, input) / 2;
  const prompt = late && promptFit(context, fit);
  return [descend(context, levels[0], fit, 0), ...(prompt ? [prompt] : [])];
}

function proposals(
  context: Context,
  fit: Fit,
  input: number,
  kind: ActuatorKind,
  variantsOf: VariantsOf,
): Proposal[] {
  const { dataset, freedom } = context;
  const asked = freedom.actuator === kind;
  const commands = commandsOf(dataset, input);
  const present = actuatorsOf(fit, input);
  const own = present.some((term) => term.kind === kind);
  const model = beside(fit, input, kind);
  const kept = actuatorsOf(model, input);
  const variants = variantsOf(commands, dataset, fit, input).filter(({ label }) =>
    present.every((term) => term.label !== label),
  );

  let starts: Fit[] | undefined;
  let gains = asked || own;
  const minimaOf = (variant: Variant, rest: Model): Fit[] => {
    if (variant.refines && !gains) return [];
    const [best] = (starts ??= startsOf(context, fit, input))
      .map((start) => {
        const modelOf = (slots: Slot[]): Model =>
          withTerm(
            { ...rest, channels: start.channels },
            { ...termOf(kind, input, variant, slots), required: asked },
          );
        return bestFit(context, start, input, variant, modelOf);
      })
      .sort(byCost);
    gains ||= gainsOn(starts[0], best);
    return asked || present.length > 0 || showsLevels(context, best, input) ? [best] : [];
  };

  // Load steps or a drift may have been standing in for the actuator.
  const calm = withoutTerms(model, ({ disturbance = false, start }) => disturbance && !start);
  const dependsOn = JSON.stringify([
    !fit.wander,
    present.map((term) => term.kind),
    fit.channels.map(({ shape }) => shape.integrators),
  ]);
  return variants.flatMap((variant) =>
    (calm.terms.length < model.terms.length ? [model, calm] : [model]).map((rest) => {
      const instead = rest === model ? "" : " in place of the disturbances";
      return {
        label: variant.label + ofInput(dataset, input) + instead,
        input,
        twin: kept.length < present.length && !own,
        dependsOn,
        provisional: true,
        family: `${kind} ${input}${instead}`,
        minima: () => minimaOf(variant, rest),
      };
    }),
  );
}
