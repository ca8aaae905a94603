/**
 * The selection loop: stepwise, forwards and backwards (Efroymson, 1960). In each round every kind proposes
 * changes to the present model, every term is tried for dropping, and the best that passes the criterion wins.
 */
import type { Decision } from "@deadtime/core";
import { hasRunaway, type Model } from "../kernel/model.js";
import { Candidate } from "../search/candidate.js";
import { finalMinima } from "../search/minima.js";
import { withSettledCurves } from "../terms/curve.js";
import { type Context, type Freedom, type Kind, type Proposal, termsOf } from "../terms/kind.js";
import { reweigh, wanderPrice } from "../terms/wander.js";
import { challenge } from "./challenge.js";
import { compare, type Comparison, marginOf, reasonToLose } from "./criterion.js";
import { enter, type Entrant, keptFor } from "./entrants.js";
import { race } from "./race.js";

const MAX_ROUNDS = 16;

/** A change must win by this much, so that two equal models do not take turns. */
const HYSTERESIS = 0.5;

interface Judged {
  label: string;
  candidate: Candidate;
  comparison: Comparison;
}

function reasonFor(judged: Judged, winner: Judged | undefined, passes: boolean): string {
  const { statistic } = judged.comparison;
  if (judged === winner) return statistic > 0 ? "the best of its round" : "simpler, and about as good";
  if (passes) return winner ? `beaten by ${winner.label}` : "left until the other terms have been tried";
  if (marginOf(judged.comparison) > HYSTERESIS) return "no better than when it was last taken";
  return reasonToLose(judged.comparison);
}

/** One output's selection: the present model, and every decision that led to it. */
export class Selection {
  readonly decisions: Decision[] = [];
  /** What the present model was last compared with. */
  entrants: Entrant[] = [];
  current: Candidate;
  private round = 0;
  /** The entrants of the last round, while they were fitted under the present weighting. */
  private kept: Entrant[] = [];
  private weighing = false;
  private readonly simplest: Candidate;
  /** The models that rounds have started from. */
  private readonly path: Candidate[] = [];
  /** The least deviance with which each structure has been the present one. */
  private readonly visited = new Map<string, number>();

  /** Starts from the simplest model, which needs no evidence. */
  constructor(
    public context: Context,
    simplest: Proposal,
  ) {
    const entrant = enter(simplest);
    this.current = this.simplest = this.finish(entrant);
    this.kept = [entrant];
  }

  /** From now on every candidate has the wander that suits it. */
  allowWander(context: Context): void {
    this.weighing = true;
    const before = this.current;
    this.current = reweigh(context, before);
    if (!this.current.fit.wander) return;
    if (!context.closedLoop && !this.current.white && termsOf(before.fit, "curve").length > 0)
      this.current = reweigh(context, new Candidate(withSettledCurves(before.fit)));
    const gain = before.deviance - this.current.deviance;
    // Until now a zero may have won by following the wander, so it must win again.
    if (
      before.fit.channels.some(({ shape }) => shape.zeros > 0) &&
      before.fit.terms.length === this.simplest.fit.terms.length
    )
      this.current = reweigh(context, this.simplest);
    this.context = context;
    this.kept = [];
    this.round++;
    this.record(
      "a wandering disturbance",
      { statistic: gain, limit: wanderPrice(context.dataset) },
      true,
      "the residual is not white",
    );
  }

  /**
   * Runs rounds until no change pays, and returns whether any did. A group of kinds is asked only when those
   * before it offer no better fit, or only a new term, which may be standing in for a pole. A simpler model that
   * fits worse waits until none does, since the errors are too large to tell what is needless while something is
   * still missing; without `simplify` it never wins.
   */
  improve(groups: Kind[][], simplify: boolean): boolean {
    let rounds = 0;
    while (rounds < MAX_ROUNDS && this.step(groups, simplify)) rounds++;
    return rounds > 0;
  }

  /** Takes a model for a reason that lies outside the criterion. */
  impose(candidate: Candidate, label: string, reason: string, comparison?: Comparison): void {
    const chosen = this.weighed(candidate);
    this.round++;
    this.record(label, comparison ?? compare(this.context.dataset, this.current, chosen), true, reason);
    this.current = chosen;
  }

  /** Goes back to the model before the first term of a kind, to choose again with less freedom. */
  retract(kind: string, freedom: Freedom, label: string, reason: string): void {
    const path = [...this.path, this.current];
    this.impose(path[path.findIndex(({ fit }) => termsOf(fit, kind).length > 0) - 1], label, reason);
    this.context = { ...this.context, freedom };
    this.visited.clear();
  }

  private step(groups: Kind[][], simplify: boolean): boolean {
    this.path.push(this.current);
    // Each comparison has its own inflation, so three models could beat one another in a circle.
    this.visited.set(structureOf(this.current.fit), this.current.deviance);
    const isNew = ({ fit, deviance }: Candidate): boolean =>
      deviance < (this.visited.get(structureOf(fit)) ?? Infinity) - HYSTERESIS;
    const entered: Entrant[] = [];
    const judged: Judged[] = [];
    let passing: Judged[] = [];
    let winner: Judged | undefined;
    const earlier = this.entrants;
    this.entrants = [];
    for (const kinds of groups) {
      judged.push(...this.judge(kinds, entered));
      judged.sort((a, b) => marginOf(b.comparison) - marginOf(a.comparison));
      passing = judged.filter(
        ({ candidate, comparison }) => marginOf(comparison) > HYSTERESIS && isNew(candidate),
      );
      winner = passing.find(({ comparison }) => comparison.statistic > -HYSTERESIS);
      if (winner && winner.candidate.fit.terms.length <= this.current.fit.terms.length) break;
    }
    if (this.entrants.length === 0) {
      this.entrants = earlier;
      return false;
    }
    winner ??= simplify ? passing[0] : undefined;
    this.kept = entered;

    this.round++;
    for (const each of judged)
      this.record(
        each.label,
        each.comparison,
        each === winner,
        reasonFor(each, winner, passing.includes(each)),
      );
    for (const entrant of this.entrants) {
      const { label, out } = entrant;
      if (out && !earlier.includes(entrant)) this.record(label, out, false, out.reason);
    }
    if (winner) this.accept(winner.candidate);
    return winner !== undefined;
  }

  private accept(candidate: Candidate): void {
    this.current = candidate;
    // Whatever else the record shows, only feedback can have held a plant that runs away.
    if (this.context.closedLoop || !hasRunaway(candidate.fit)) return;
    this.context = { ...this.context, closedLoop: true };
    this.kept = [];
    this.visited.clear();
    this.current = this.weighed(candidate);
  }

  /** Fits what the kinds propose, and compares the promising with the present model. */
  private judge(kinds: Kind[], entered: Entrant[]): Judged[] {
    const { context, current } = this;
    const all = kinds
      .flatMap((kind) => kind.propose(context, current))
      .map((proposal) => keptFor(proposal, this.kept, current) ?? enter(proposal));
    const fitted = all.filter(({ minima }) => minima.length > 0);
    race(
      context,
      current,
      fitted.filter((entrant) => !this.kept.includes(entrant)),
    );
    entered.push(...all);
    this.entrants.push(...fitted);
    return all.flatMap((entrant) => {
      const lost =
        !fitted.includes(entrant) || entrant.out || (entrant.provisional && entrant.lostTo !== undefined);
      const candidate = lost ? current : this.finish(entrant);
      const comparison = candidate === current ? undefined : challenge(context, current, candidate);
      if (!comparison || marginOf(comparison) < 0) entrant.lostTo ??= current.deviance;
      return comparison ? [{ label: entrant.label, candidate, comparison }] : [];
    });
  }

  private finish(entrant: Entrant): Candidate {
    if (entrant.candidate) return entrant.candidate;
    entrant.minima = finalMinima(this.context, entrant.input, entrant.minima);
    return (entrant.candidate = this.weighed(new Candidate(entrant.minima[0])));
  }

  private weighed(candidate: Candidate): Candidate {
    return this.weighing ? reweigh(this.context, candidate) : candidate;
  }

  private record(
    candidate: string,
    { statistic, limit }: Comparison,
    accepted: boolean,
    reason: string,
  ): void {
    if (Number.isFinite(statistic))
      this.decisions.push({ round: this.round, candidate, statistic, limit, accepted, reason });
  }
}

function structureOf({ channels, terms, wander }: Model): string {
  return JSON.stringify([
    channels.map(({ shape }) => shape),
    terms.map(({ kind, input }) => [kind, input]).sort(),
    !wander,
  ]);
}
