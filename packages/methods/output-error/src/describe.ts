import type { Alternative, Channel, OutputModel } from "@deadtime/core";
import type { Outcome } from "./choose/weighting.js";
import { fitOf } from "./data/dataset.js";
import { countFaults, type Mask } from "./data/faults.js";
import { durationOf } from "./data/track.js";
import type { Task } from "./estimate.js";
import { isFree } from "./kernel/model.js";
import { baselineOf } from "./kernel/render.js";
import { unitOf } from "./limits.js";
import { evaluate } from "./search/descend.js";
import { delayProfile } from "./search/profile.js";
import { covarianceOf } from "./trust/covariance.js";
import { periodicRival, rivalMinima } from "./trust/rivals.js";
import { channelOf, coefficientLabels } from "./units.js";

const MAX_ALTERNATIVES = 4;

/** One output's estimate in the user's units. `rivals` are, per input, the delays that fit about as well. */
export function describe(
  task: Task,
  outcome: Outcome,
  masks: Mask[],
  withProfile: boolean,
): { output: OutputModel; rivals: number[][] } {
  const { records, bounds } = task;
  const { search, fit, freeRun, noise } = outcome;
  const { dataset } = search;
  const { inputs, outputs } = records[0];
  const { name, unit } = outputs[task.output];

  const labels = fit.channels.flatMap(({ shape }, input) =>
    coefficientLabels(shape).map((label) => ({
      input,
      label,
      unit: unitOf(dataset, label, input, shape.integrator),
    })),
  );
  const limited = (value: number): number => Math.max(-1e300, Math.min(1e300, value || 0));
  const matrix = covarianceOf(outcome).map((row, i) =>
    row.map((value, j) => limited(value * labels[i].unit * labels[j].unit)),
  );
  const channels = fit.channels.map((dynamics, input) => {
    const own = labels.flatMap((label, i) => (label.input === input ? [i] : []));
    const covariance = own.map((i) => own.map((j) => matrix[i][j]));
    return channelOf(dataset, dynamics, input, inputs[input], { covariance, bounds: bounds[input] });
  });

  const rivals = channels.map((channel, input) => {
    if (channel.structure === "none") return [];
    const found = rivalMinima(outcome, input, (channel.parameters.delay.stdError ?? 0) / dataset.timeScale);
    const delays = found.map((rival) => rival.channels[input].delay * dataset.timeScale);
    const repeat = periodicRival(outcome, input, (bounds[input].delay?.[1] ?? Infinity) / dataset.timeScale);
    if (repeat !== undefined && delays.length === 0) delays.push(repeat * dataset.timeScale);
    if (withProfile) {
      const profile = delayProfile(search, fit, input, found);
      channel.delayProfile = {
        delays: profile.delays.map((delay) => delay * dataset.timeScale),
        costs: profile.costs,
        rivals: delays,
      };
    }
    return delays;
  });

  const { offset, drift } = baselineOf(freeRun);
  const rows = records.reduce((sum, record) => sum + record.time.length, 0);

  const output: OutputModel = {
    name,
    ...(unit === undefined ? {} : { unit }),
    fit: fitOf(dataset, freeRun.cost),
    channels,
    start: isFree(fit.baseline) ? "free" : "rest",
    initialInputs: dataset.levels[0],
    offset: dataset.means[0] + dataset.outputScale * offset,
    ...(fit.baseline.drift && {
      drift: (dataset.outputScale * drift) / (durationOf(dataset.base[0]) * dataset.timeScale),
    }),
    noise: {
      stdDev: dataset.outputScale * Math.sqrt(freeRun.cost / dataset.samples),
      autoregression: noise?.phi ?? [],
      ...(noise?.theta ? { movingAverage: -noise.theta } : {}),
      ...(search.noise && { weighted: true }),
    },
    setAside: countFaults(masks, rows - dataset.samples),
    covariance: {
      parameters: labels.map(({ input, label }) => ({ input: inputs[input].name, name: label })),
      matrix,
    },
  };
  const alternatives = alternativesOf(task, outcome);
  return { output: alternatives.length > 0 ? { ...output, alternatives } : output, rivals };
}

/** The runners-up: the models that differ from the chosen one in one channel's structure. */
function alternativesOf({ records }: Task, { search, ladders }: Outcome): Alternative[] {
  const { dataset } = search;
  const { inputs } = records[0];
  return ladders
    .flatMap(({ rungs: [[chosen], ...others], judge }) =>
      others.map(([fit]) => ({ fit, score: judge.score(fit) - judge.score(chosen) })),
    )
    .filter(({ fit, score }) => Number.isFinite(score) && fit.channels.some(({ shape }) => shape.poles > 0))
    .sort((a, b) => a.score - b.score)
    .slice(0, MAX_ALTERNATIVES)
    .map(({ fit, score }) => {
      const { cost } = search.noise
        ? evaluate({ ...search, noise: undefined }, dataset.base, fit.channels)
        : fit;
      const channels: Channel[] = fit.channels.map((dynamics, input) =>
        channelOf(dataset, dynamics, input, inputs[input]),
      );
      return { channels, fit: fitOf(dataset, cost), score };
    });
}
