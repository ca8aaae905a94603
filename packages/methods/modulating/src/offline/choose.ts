import { multiplyPolynomials, polynomialFromRoots } from "@deadtime/linalg";
import { poles } from "@deadtime/lti";
import { autocorrelation } from "@deadtime/signals";
import { fromModel, toModel } from "../equation.js";
import type { WindowFit } from "./iterate.js";
import type { Shape } from "./options.js";
import { type Recording, RESOLUTION } from "./record.js";
import { fastestRate, refine } from "./refine.js";
import { respond, type Response, type Start, type Trial } from "./response.js";
import type { ModulatingOptions } from "./types.js";

/** A model judged by its simulated output on the record's sketch, and the windows' estimate behind it. */
export interface Candidate extends Response {
  origin: WindowFit;
}

const SEEDS = 3;
const UNSTABLE_HANDICAP = 4;
const FREE_HANDICAP = 3;

/** Residuals worth fewer independent rows than this are a slow misfit, and not noise. */
const SLOW_ROWS = 64;

/** The ways in which the record may begin, the most general first. */
function possibleStarts(record: Recording, { start, initialInput }: ModulatingOptions): Start[] {
  if (start === "rest" || (start !== "free" && !record.mayBeFree)) return ["rest"];
  const free: Start[] = record.busy && initialInput === undefined ? ["moving", "held"] : ["held"];
  return start === "free" ? free : [...free, "rest"];
}

/** How far apart two delays must be to count as different answers. */
function separation(record: Recording, { a }: Trial): number {
  const lag = a.length > 1 || a[0] !== 0 ? 1 / fastestRate(a) : 0;
  const { time } = record.sketch;
  return Math.max((2 * (record.to - record.from)) / time.length, Math.min(lag / 2, record.maxDelay / 10));
}

function denominatorToA(denominator: number[]): number[] {
  return fromModel({ numerator: [1], denominator }).slice(0, -1);
}

/** Whether a pole is right of the imaginary axis. */
export function isUnstable(a: number[]): boolean {
  return poles(toModel(a, 1, 0)).some(({ real }) => real > 0);
}

/** The same poles, those on the right mirrored: noise often throws a seed there. */
function mirrored(a: number[]): number[] | undefined {
  const roots = poles(toModel(a, 1, 0));
  if (!roots.some((root) => root.real > 0)) return undefined;
  return denominatorToA(polynomialFromRoots(roots.map((root) => ({ ...root, real: -Math.abs(root.real) }))));
}

/** A model of one order less, with part of its delay turned into a lag. */
function lengthened(record: Recording, { a, delay }: Trial): Pick<Trial, "a" | "delay"> {
  const lag = Math.max(Math.min(delay / 2, 0.5 / fastestRate(a)), record.period / 2);
  const denominator = multiplyPolynomials(toModel(a, 1, 0).denominator, [lag, 1]);
  return { a: denominatorToA(denominator), delay: Math.max(record.minDelay, delay - lag) };
}

/**
 * Judges the windows' estimates of one shape by simulation and, unless `refine` is off, polishes the
 * best few with different delays. The best model of one order less, `shorter`, is one more seed.
 */
export function judge(
  record: Recording,
  shape: Shape,
  fits: WindowFit[],
  shorter: Candidate | undefined,
  options: ModulatingOptions,
): Candidate[] {
  const { sketch } = record;
  const { integrating } = shape;
  const starts = possibleStarts(record, options);
  const attach = (response: Response | undefined, origin: WindowFit): Candidate[] =>
    response ? [{ ...response, origin }] : [];
  const bestFew = (list: Candidate[]): Candidate[] => {
    const kept: Candidate[] = [];
    for (const next of list.sort((p, q) => p.meanSquare - q.meanSquare)) {
      const apart = kept.every((other) => Math.abs(other.delay - next.delay) > separation(record, other));
      if (apart && kept.length < SEEDS) kept.push(next);
    }
    return kept;
  };
  if (options.refine === false) {
    const trials = (start: Start): Candidate[] =>
      fits.flatMap((fit) =>
        attach(respond(sketch, { ...fit, delay: fit.delays[0], integrating, start }), fit),
      );
    return starts.flatMap((start) => bestFew(trials(start)));
  }

  const polish = (seed: Candidate, start: Start): Candidate[] =>
    attach(refine(record, sketch, { ...seed, start }, false), seed.origin);
  const search = (start: Start): Candidate[] => {
    const seeds = fits.flatMap((fit) =>
      [fit.a, mirrored(fit.a)].flatMap((a) =>
        attach(a && respond(sketch, { a, delay: fit.delays[0], integrating, start }), fit),
      ),
    );
    const chosen = bestFew(seeds);
    if (shorter)
      chosen.push({
        ...shorter,
        ...lengthened(record, shorter),
        origin: chosen[0]?.origin ?? shorter.origin,
      });
    return bestFew(chosen.flatMap((seed) => polish(seed, start)));
  };
  const general = search(starts[0]);
  const close = general.filter(({ meanSquare }) => meanSquare <= 2 * (general[0].meanSquare + floor(record)));
  // A few moves say little without the rest before them, so that search gets its own seeds.
  const own = (start: Start): boolean => start === "rest" && (!record.busy || general.length === 0);
  const special = starts
    .slice(1)
    .flatMap((start) => [
      ...(own(start) ? search(start) : []),
      ...close.flatMap((seed) => polish(seed, start)),
    ]);
  return [...general, ...special];
}

function floor(record: Recording): number {
  return (RESOLUTION * record.spread) ** 2;
}

/** How many correlated residuals tell as much as one independent one: $1 + 2\sum \rho_k$. */
export function redundancy({ residuals, count }: Response): number {
  const lags = Math.floor(residuals.length / 4);
  // Most residuals are white, which a few lags show at little cost.
  let rho = autocorrelation(residuals, Math.min(lags, 4));
  if (rho[rho.length - 1] > 1 / Math.sqrt(count)) rho = autocorrelation(residuals, lags);
  let sum = 1;
  for (let k = 1; k < rho.length && rho[k] > 1 / Math.sqrt(count); k++) sum += 2 * rho[k];
  return sum;
}

/** The best candidate by Schwarz's criterion on the effective number of samples, and the delays that rival it. */
export function choose(record: Recording, candidates: Candidate[]): { best: Candidate; rivals: number[] } {
  const closest = candidates.reduce((p, q) => (q.meanSquare < p.meanSquare ? q : p));
  const rows = Math.max(...candidates.map(({ count }) => count));
  const independent = rows / redundancy(closest);
  const N = Math.max(Math.min(rows, 30), independent);
  const slow = independent < Math.min(SLOW_ROWS, rows / 2);
  const cell = (record.to - record.from) / record.sketch.time.length;
  const score = ({ a, integrating, start, meanSquare, count }: Candidate): number => {
    // A free start can mimic the response to a step, so it must earn its place twice over.
    const state = start === "rest" ? 0 : a.length * (record.busy ? 1 : 2);
    const parameters = a.length - Number(integrating) + state;
    // Leaving rows out changes the mean square by chance; this is twice that change's deviation.
    const luck = 2 * Math.sqrt((2 * N * (rows - count)) / count) + (start === "moving" ? 1 : 0);
    // An unstable model bends to fit a drift, so it must do far better than a stable one.
    let handicap = isUnstable(a) ? UNSTABLE_HANDICAP : 1;
    // A free start soaks up any slow misfit, so that alone must not overrule rows that show rest.
    if (start !== "rest" && slow && record.seenAtRest) handicap *= FREE_HANDICAP;
    // Thinning blurs the record like a lag shorter than a cell, which is not the plant's.
    if (a.length > 1 && cell > 1.5 * record.period && fastestRate(a) * cell > 1.5) handicap *= 100;
    return N * Math.log(handicap * (meanSquare + floor(record))) + parameters * Math.log(N) + luck;
  };
  const best = candidates.reduce((p, q) => (score(q) < score(p) - 1e-6 ? q : p));

  const rivals: number[] = [];
  for (const other of candidates) {
    const alike = other.a.length === best.a.length && other.integrating === best.integrating;
    const known = [best.delay, ...rivals].some(
      (delay) => Math.abs(delay - other.delay) <= 2 * separation(record, best),
    );
    if (!alike || known || other.start !== best.start) continue;
    const first = Math.max(best.first, other.first);
    const shared = ({ residuals, first: own }: Candidate): number =>
      residuals.subarray(first - own).reduce((sum, r) => sum + r * r + floor(record), 0);
    if (N * Math.log(shared(other) / shared(best)) < 6) rivals.push(other.delay);
  }
  return { best, rivals };
}

/**
 * An unstable plant held by a controller cannot be simulated, but its equation still holds: the same
 * unstable solution then comes from three window lengths, and fits them closely.
 */
export function findUnstable(record: Recording, fits: WindowFit[]): WindowFit | undefined {
  const span = record.to - record.from;
  const close = fits.filter(
    (fit) =>
      fit.converged && fit.misfit < 0.2 && poles(toModel(fit.a, 1, 0)).some(({ real }) => real * span > 10),
  );
  const agree = (p: WindowFit, q: WindowFit): boolean =>
    p.a.length === q.a.length &&
    [...p.a, p.b].every((x, i) => Math.abs(x - (q.a[i] ?? q.b)) <= 0.1 * Math.abs(x));
  const lengths = (fit: WindowFit): number =>
    new Set(close.filter((other) => agree(fit, other)).map((other) => other.windows.layout.length)).size;
  const cost = (fit: WindowFit): number => fit.misfit * 5 ** fit.a.length;
  return close.filter((fit) => lengths(fit) >= 3).sort((p, q) => cost(p) - cost(q))[0];
}
