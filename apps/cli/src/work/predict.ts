import type { Experiment, ModelDocument } from "@deadtime/core";
import { predict, type Prediction, type PredictOptions } from "@deadtime/identify";

/** Simulates a model as `validate` does: nothing is carried over from the record that it came from, but the hold. */
export function predictAfresh(
  document: ModelDocument,
  experiment: Experiment,
  options: PredictOptions,
): Prediction {
  return predict({ ...document, source: undefined }, experiment, { hold: document.source?.hold, ...options });
}
