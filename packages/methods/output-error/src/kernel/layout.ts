import type { Level } from "../data/track.js";
import { addW, addX, Basis, type Term } from "./basis.js";
import { zeros } from "./flow.js";
import type { Baseline, Dynamics, Form } from "./model.js";

/** Central differences of the forms' few exponentials; the passes over the data are differentiated exactly. */
const DIFFERENCE = 1e-5;

/** One record's share of a model. */
export interface Part {
  basis: Basis;
  /** For each linear coefficient that acts on this record: its place in the whole list, and its column. */
  places: number[];
  columns: number[];
  /** Per term: the place of its numerator's first coefficient, or −1 if its form holds the numerator. */
  numerators: number[];
  /** The place of the offset; the drift's is the next. */
  offset: number;
}

/** Where each parameter of a model stands, and which combination of columns is its sensitivity. */
export class Layout {
  readonly parts: Part[];
  readonly channels: Dynamics[];
  /** Per channel: where its numbers start in `theta`. */
  readonly starts: number[] = [];
  readonly linearCount: number;
  /** The numerators, which all records share, come first among the linear coefficients. */
  readonly sharedCount: number;
  readonly thetaCount: number;
  /** The derivatives of `a` and `b` by each entry of `theta`. */
  private readonly slopes: { a: number[]; b: number[] }[] = [];
  private readonly moved: number[];
  private readonly below: { a: number[]; b: number[] };

  constructor(
    level: Level,
    readonly forms: Form[],
    baseline: Baseline,
  ) {
    let place = 0;
    const shared = forms.map(({ shape, explicit }) =>
      explicit || shape.poles === 0 ? -1 : (place += shape.zeros + 1) - shape.zeros - 1,
    );
    this.sharedCount = place;
    this.parts = level.map((track): Part => {
      const basis = new Basis(track, forms, baseline);
      const part: Part = { basis, places: [], columns: [], numerators: [], offset: place };
      const add = (at: number, column: number): void => {
        part.places.push(at);
        part.columns.push(column);
      };
      add(place++, Basis.CONSTANT);
      if (baseline.drift) add(place++, Basis.RAMP);
      for (const { kind, channel, column, order, degree } of basis.terms) {
        const first = kind === "input" ? shared[channel] : (place += degree + 1) - degree - 1;
        part.numerators.push(first);
        for (let j = 0; first >= 0 && j <= degree; j++) add(first + j, column + (j < order ? j : 2 * order));
      }
      return part;
    });
    this.linearCount = place;
    this.channels = forms.map(({ shape, start }) => {
      const blank = (): { a: number[]; b: number[] } => ({
        a: zeros(shape.poles),
        b: zeros(shape.poles && shape.zeros + 1),
      });
      this.starts.push(this.slopes.length);
      this.slopes.push(...start.map(blank));
      return { shape, ...blank(), delay: 0.5 };
    });
    this.thetaCount = this.slopes.length;
    this.moved = zeros(this.thetaCount);
    const order = Math.max(...forms.map(({ shape }) => shape.poles));
    this.below = { a: zeros(order), b: zeros(order + 1) };
  }

  /** Sets `channels`, but for the numerators that are solved for, and their derivatives by `theta`. */
  decode(theta: ArrayLike<number>): void {
    const { forms, channels, starts, moved, below } = this;
    for (let i = 0; i < moved.length; i++) moved[i] = theta[i];
    for (let c = 0; c < forms.length; c++) {
      const form = forms[c];
      const last = starts[c] + form.start.length - 1;
      if (form.shape.poles === 0) continue;
      form.decode(moved, starts[c], channels[c].a, channels[c].b);
      channels[c].delay = moved[last];
      for (let i = starts[c]; i < last; i++) {
        const { a, b } = this.slopes[i];
        moved[i] = theta[i] + DIFFERENCE;
        form.decode(moved, starts[c], a, b);
        moved[i] = theta[i] - DIFFERENCE;
        form.decode(moved, starts[c], below.a, below.b);
        moved[i] = theta[i];
        for (let k = 0; k < a.length; k++) a[k] = (a[k] - below.a[k]) / (2 * DIFFERENCE);
        for (let k = 0; form.explicit && k < b.length; k++) b[k] = (b[k] - below.b[k]) / (2 * DIFFERENCE);
      }
    }
  }

  /** Copies the solved numerators into `channels`. */
  adopt(linear: ArrayLike<number>): void {
    const { basis, numerators } = this.parts[0];
    basis.terms.forEach(({ kind, channel, degree }, t) => {
      if (kind !== "input" || numerators[t] < 0) return;
      for (let j = 0; j <= degree; j++) this.channels[channel].b[j] = linear[numerators[t] + j];
    });
  }

  /** Writes the residual, model minus data, as a combination of a record's columns. */
  residual(part: Part, linear: ArrayLike<number>, sum: number[]): void {
    const { basis, places, columns, numerators } = part;
    sum.fill(0)[Basis.OUTPUT] = -1;
    for (let i = 0; i < places.length; i++) sum[columns[i]] += linear[places[i]];
    for (let t = 0; t < numerators.length; t++) if (numerators[t] < 0) this.addResponse(basis.terms[t], sum);
  }

  /** Adds the response of a channel to its input. */
  addResponse(term: Term, sum: number[]): void {
    const { a, b } = this.channels[term.channel];
    for (let j = 0; j <= term.degree; j++) addX(sum, term, a, j, b[j]);
  }

  /**
   * Writes the sensitivity to each entry of `theta`. For $y = B(s)\,x$,
   * $\partial y/\partial a_k = -s^k B(s)\,w$ and $\partial y/\partial L = -s\,y$.
   */
  sensitivities({ basis, numerators }: Part, linear: ArrayLike<number>, sums: number[][]): void {
    for (let i = 0; i < this.thetaCount; i++) sums[i].fill(0);
    for (let t = 0; t < numerators.length; t++) {
      const term = basis.terms[t];
      const { a, b } = this.channels[term.channel];
      const first = this.starts[term.channel];
      const last = first + this.forms[term.channel].start.length - 1;
      for (let j = 0; j <= term.degree; j++) {
        const coefficient = numerators[t] < 0 ? b[j] : linear[numerators[t] + j];
        if (term.kind !== "state") addX(sums[last], term, a, j + 1, -coefficient);
        for (let i = first; i < last; i++) {
          const slope = this.slopes[i];
          for (let k = 0; k < term.order; k++) addW(sums[i], term, a, j + k, -coefficient * slope.a[k]);
          if (numerators[t] < 0) addX(sums[i], term, a, j, slope.b[j]);
        }
      }
    }
  }
}
