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

/** Simulates a model beside a record, which is taken for its own only if that gives the fit that it states. */
export function predictBeside(
  document: ModelDocument,
  experiment: Experiment,
  options: PredictOptions,
): Prediction {
  const prediction = predict(document, experiment, options);
  const own = prediction.outputs.every(
    ({ fit }, k) => Math.abs(fit - (document.outputs[k].fit ?? fit)) < 0.5,
  );
  return own ? prediction : predictAfresh(document, experiment, options);
}
