import type { ModelDocument } from "@deadtime/core";
import { compareRules, tune, type RuleComparison, type TuneOptions } from "@deadtime/tuning";

/** The recommendation beside every rule, or the one rule that was named. */
export function tuningOf(document: ModelDocument, options: TuneOptions): RuleComparison {
  return options.rule === undefined
    ? compareRules(document, options)
    : { recommended: tune(document, options), rules: [] };
}
