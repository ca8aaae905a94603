import { csvField } from "@deadtime/io";
import { toChannel } from "@deadtime/lti";
import type { OnlineEstimator } from "@deadtime/method-modulating";
import { jsonLine } from "../system/terminal.js";

/** The named parameters that a tracker of each order has. */
const NAMED = [[], ["timeConstant"], ["naturalFrequency", "damping"]];

function parametersOf(tracker: OnlineEstimator): Record<string, number | null> {
  const order = tracker.state.length;
  const known = tracker.coefficients[0] !== 0 && tracker.coefficients.every(Number.isFinite);
  const structure = order === 1 ? "fopdt" : order === 2 ? "sopdt" : "tf";
  const parameters = known ? toChannel(tracker.model(), { input: "u", structure }).parameters : {};
  const values: Record<string, number | null> = { delay: tracker.delay };
  for (const name of ["gain", ...(NAMED[order] ?? [])]) values[name] = parameters[name]?.value ?? null;
  return values;
}

/** The first line of a tracker's estimates as CSV. */
export function estimateHeader(tracker: OnlineEstimator): string {
  const coefficients = Array.from(tracker.state, (_, i) => `a${i}`);
  return `${["time", ...Object.keys(parametersOf(tracker)), ...coefficients, "b", "output", "status"].join(",")}\n`;
}

/** A tracker's estimate at this moment, as a line of CSV or of JSON. */
export function estimateLine(tracker: OnlineEstimator, time: number, json: boolean = false): string {
  const { coefficients, state, output } = tracker;
  const [parameters, status] = [parametersOf(tracker), tracker.status()];
  if (json) {
    const { numerator, denominator } = tracker.model();
    const lists = { numerator, denominator, coefficients: [...coefficients], state: [...state] };
    return jsonLine({ time, ...parameters, ...lists, output, status });
  }
  const cells = [time, ...Object.values(parameters), ...coefficients, output];
  return `${cells.map((value) => csvField(value ?? NaN)).join(",")},${status}\n`;
}
