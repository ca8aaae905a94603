import { simulate } from "@deadtime/lti";
import { extent, sampleTimes } from "@deadtime/signals";
import { regress } from "@deadtime/solvers";
import { blockTrack, blockValues } from "../record/blocks.js";
import { durationOf, type Level, rowsOf, usedRows } from "../record/track.js";
import { type Fit, timeScaleOf } from "../kernel/model.js";
import { jacobianOf, residualsOf, contributionsOf } from "../kernel/render.js";
import { fitArma, whiten } from "../noise/arma.js";
import { chiSquareScore } from "../noise/whiteness.js";
import type { Search } from "../search/descend.js";
import { THRESHOLDS } from "../thresholds.js";

/** What the inputs can still explain of a residual. */
export interface Leftovers {
  /** The root mean square of what other linear dynamics explain beyond chance, over the output's; else 0. */
  dynamics: number;
  /** The change of gain across the record's range, as a share of the gain, if it is beyond chance; else 0. */
  gainChange: number;
}

/** A curve in the gain must explain this share of the residual if it is significant, and this share if not. */
const CURVE_SHARE = { significant: 0.25, alone: 0.7 };

/** The probes' time constants, in units of the channel's. */
const PROBES = [0.08, 0.25, 0.8, 2.5, 8];

const MAX_ROWS = 4096;

/**
 * Regresses a residual's block means on the model's own sensitivities and on probes: a bank of other
 * lags driven by each input, or the squares that a gain changing with level would add. Significance
 * is judged after whitening, so that slow noise does not pass for a response.
 */
export function findLeftovers(search: Search, fit: Fit): Leftovers {
  const { base } = search.dataset;
  const width = Math.max(
    search.width,
    Math.ceil((search.width * rowsOf(search.scan)) / MAX_ROWS),
    Math.ceil(rowsOf(base) / MAX_ROWS),
  );
  const level: Level = base.map((track) => blockTrack(track, width));
  const joined = (perTrack: Float64Array[][]): Float64Array[] =>
    perTrack[0].map((_, c) =>
      usedRows(
        level,
        perTrack.map((columns) => columns[c]),
      ),
    );
  const residual = usedRows(
    level,
    residualsOf(fit, base).map((r, i) => (level[i] === base[i] ? r : blockValues(base[i], r, level[i]))),
  );
  const own = joined(jacobianOf(fit, level));
  const active = fit.channels.flatMap((channel, input) =>
    channel.shape.poles > 0 ? [{ channel, input }] : [],
  );
  if (residual.length < 2 * (own.length + 2 * PROBES.length * active.length) || active.length === 0)
    return { dynamics: 0, gainChange: 0 };

  const noise = fitArma(residual);
  const white = (column: Float64Array): Float64Array => whiten(column, noise);
  const whiteOwn = own.map(white);
  const before = { plain: regress(own, residual), white: regress(whiteOwn, white(residual)) };
  const test = (probes: Float64Array[]): { significant: boolean; explained: number; last: number } => {
    const plain = regress([...own, ...probes], residual);
    const whitened = regress([...whiteOwn, ...probes.map(white)], white(residual));
    const statistic = residual.length * (1 - whitened.cost / before.white.cost);
    const score = chiSquareScore(statistic, Math.max(1, whitened.rank - before.white.rank));
    const explained = before.plain.cost - plain.cost;
    return {
      significant: score > THRESHOLDS.leftover,
      explained,
      last: plain.coefficients[own.length + probes.length - 1],
    };
  };

  const bank = joined(
    level.map((track) => {
      const time = sampleTimes(track.rows, track.step);
      return active.flatMap(({ channel, input }) => {
        const scale = Math.max(
          track.step,
          Math.min(durationOf(track) / 4, timeScaleOf(channel) + channel.delay / 4),
        );
        const delay = Math.max(0, channel.delay - track.lead);
        return PROBES.flatMap((factor) => {
          const lag = factor * scale;
          const through = (denominator: number[], after: number): Float64Array =>
            simulate({ numerator: [1], denominator, delay: after }, time, track.inputs[input]);
          return [through([lag, 1], delay), through([lag * lag, lag, 1], Math.max(0, delay - lag))];
        });
      });
    }),
  );
  const linear = test(bank);
  const dynamics = linear.significant ? Math.sqrt(Math.max(0, linear.explained) / residual.length) : 0;

  const responses = joined(contributionsOf(fit, level));
  const changes = active.flatMap(({ channel, input }) => {
    const u = usedRows(
      level,
      level.map((track) => track.inputs[input]),
    );
    // Between two levels a curve cannot be told from other dynamics.
    if (heldLevels(u) < 3) return [];
    const { a, b, delay, shape } = channel;
    const squared = usedRows(
      level,
      level.map(({ rows, step, lead, inputs }) => {
        const model = {
          numerator: [...b].reverse(),
          denominator: [...a, 1].reverse(),
          delay: Math.max(0, delay - lead),
        };
        return simulate(
          model,
          sampleTimes(rows, step),
          inputs[input].map((value) => value * value),
        );
      }),
    );
    const curves = [[squared, u]];
    if (!shape.integrators) curves.push([responses[input].map((value) => value * value), responses[input]]);
    return curves.map(([probe, variable]) => {
      const { significant, explained, last } = test([probe]);
      const [low, high] = extent(variable);
      return explained > (significant ? CURVE_SHARE.significant : CURVE_SHARE.alone) * before.plain.cost
        ? Math.abs(2 * last * (high - low))
        : 0;
    });
  });
  return { dynamics, gainChange: Math.max(0, ...changes) };
}

/** How many eighths of its range an input spends some time in. */
function heldLevels(u: Float64Array): number {
  const counts = new Map<number, number>();
  for (const value of u) counts.set(Math.round(8 * value), (counts.get(Math.round(8 * value)) ?? 0) + 1);
  return [...counts.values()].filter((count) => count > 0.04 * u.length).length;
}
