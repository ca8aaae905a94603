import { zeros } from "../record/series.js";
import type { Level, Track } from "../record/track.js";
import { addW, addX, Basis, type Source } from "./basis.js";
import type { Dynamics } from "./channel.js";
import { advanceOf, type Form, type Model, poleSource, type Slot } from "./model.js";
import { actuatorsOf, Position } from "./position.js";
import { deflate, unstablePoleOf, valueAt } from "./unstable.js";

/** Central differences of the forms' few exponentials; the passes over the data are differentiated exactly. */
const DIFFERENCE = 1e-5;

/** A source with the places of its parameters, each −1 where it has none. */
export interface Path {
  source: Source;
  /** The term that it belongs to; −1 for a channel's own input. */
  term: number;
  /** In `linear`: its numerator's first coefficient. With none, the channel's form holds the numerator. */
  numerator: number;
  /** In `theta`: a factor on the signal, and its delay. */
  size: number;
  delay: number;
  /** How much earlier than that it acts. */
  advance: number;
}

/** One record's share of a model. */
export interface Part {
  basis: Basis;
  paths: Path[];
  /** The actuators' positions, and for each of their free parameters the source that its derivative drives. */
  positions: Position[];
  slopes: { place: number; path: Path }[];
  /** The terms' own series: the place of each one's coefficient, and its column. */
  series: { term: number; place: number; column: number }[];
  /** The place of the offset. */
  offset: number;
  /** Every way in which a linear coefficient acts: its place, on which column, and times which entry of `theta`. */
  places: number[];
  columns: number[];
  sizes: number[];
  /** The present values of those entries; 1 where there is none. */
  factors: number[];
}

/** Where each parameter of a model stands, and which combination of columns is its sensitivity. */
export class Layout {
  readonly parts: Part[];
  readonly channels: Dynamics[];
  /** The entries of `theta`. */
  readonly slots: Slot[] = [];
  /** Where each channel's numbers start in `theta`, and each term's. */
  readonly starts: number[];
  readonly termStarts: number[];
  /** The numerators, which all records share, come first among the linear coefficients. */
  readonly sharedCount: number;
  readonly thetaCount: number;
  linearCount = 0;
  /** Per channel: the place of its numerator, and the channel whose poles it has. */
  private readonly numerators: number[];
  private readonly poles: number[];
  /** The derivatives of `a` and `b` by each of the forms' numbers. */
  private readonly slopes: { a: number[]; b: number[] }[] = [];
  private readonly theta: number[];
  private readonly below: { a: number[]; b: number[] };

  /** Unless `sensitive`, it has only the columns of the response, which are far fewer. */
  constructor(
    level: Level,
    readonly forms: Form[],
    readonly model: Model,
    readonly sensitive: boolean,
  ) {
    const append = (slots: Slot[]): number => this.slots.push(...slots) - slots.length;
    this.starts = forms.map(({ slots }) => append(slots));
    this.termStarts = model.terms.map(({ parameters }) => append(parameters));
    this.thetaCount = this.slots.length;
    this.poles = forms.map((_, c) => poleSource(model, c));
    this.numerators = forms.map(({ shape, explicit }) =>
      explicit || shape.poles === 0 ? -1 : this.reserve(shape.zeros + 1),
    );
    this.sharedCount = this.linearCount;
    this.parts = level.map((track) => this.partOf(track));
    this.channels = forms.map(({ shape, slots }) => {
      const blank = (): { a: number[]; b: number[] } => ({
        a: zeros(shape.poles),
        b: zeros(shape.poles && shape.zeros + 1),
      });
      this.slopes.push(...slots.map(blank));
      return { shape, ...blank(), delay: 0.5 };
    });
    this.theta = zeros(this.thetaCount);
    const order = Math.max(...forms.map(({ shape }) => shape.poles));
    this.below = { a: zeros(order), b: zeros(order + 1) };
  }

  private reserve(count: number): number {
    return (this.linearCount += count) - count;
  }

  private delayOf(channel: number): number {
    return this.starts[channel] + this.forms[channel].slots.length - 1;
  }

  private partOf(track: Track): Part {
    const basis = new Basis(track, this.sensitive);
    const offset = this.reserve(1);
    const part: Part = {
      basis,
      paths: [],
      positions: [],
      slopes: [],
      series: [],
      offset,
      places: [],
      columns: [],
      sizes: [],
      factors: [],
    };
    const act = (place: number, column: number, size: number = -1): void => {
      part.places.push(place);
      part.columns.push(column);
      part.sizes.push(size);
      part.factors.push(1);
    };
    const addPath = (path: Path): void => {
      const { column, order, degree } = path.source;
      part.paths.push(path);
      for (let j = 0; path.numerator >= 0 && j <= degree; j++)
        act(path.numerator + j, column + (j < order ? j : 2 * order), path.size);
    };
    const driven = (channel: number, signal: Float64Array | "step"): Path => {
      const { shape } = this.forms[channel];
      const source = basis.addSource(channel, shape, shape.zeros, "delay", signal);
      const [numerator, delay] = [this.numerators[channel], this.delayOf(channel)];
      return { source, term: -1, numerator, size: -1, delay, advance: 0 };
    };

    act(offset, Basis.CONSTANT);
    this.forms.forEach(({ shape }, c) => {
      if (shape.poles === 0) return;
      const terms = actuatorsOf(this.model, c);
      const position =
        terms.length > 0
          ? new Position(
              track,
              c,
              terms,
              terms.map((term) => this.termStarts[this.model.terms.indexOf(term)]),
              this.sensitive,
            )
          : undefined;
      const path = { ...driven(c, position?.values ?? track.inputs[c]), advance: advanceOf(this.model) };
      addPath(path);
      if (position) part.positions.push(position);
      for (const { place, values } of position?.slopes ?? [])
        part.slopes.push({
          place,
          path: { ...path, source: basis.addSource(c, shape, shape.zeros, "response", values) },
        });
      if (!shape.unstable) return;
      // The input after the record is unknown, and with it the unstable mode's last value.
      const source = basis.addSource(c, shape, 0, "poles", "mode");
      addPath({ source, term: -1, numerator: this.reserve(1), size: -1, delay: -1, advance: 0 });
    });
    this.model.terms.forEach(({ record = track.record, regressors }, term) => {
      const first = this.termStarts[term];
      for (const regressor of (record === track.record && regressors?.(track)) || []) {
        if (regressor.type === "column") {
          const entry = { term, place: this.reserve(1), column: basis.addSeries(regressor.at) };
          part.series.push(entry);
          act(entry.place, entry.column);
        } else if (this.forms[regressor.input].shape.poles === 0) {
          continue;
        } else if (regressor.type === "step") {
          const path = { ...driven(regressor.input, "step"), term, size: first + regressor.size };
          addPath(regressor.onset === undefined ? path : { ...path, delay: first + regressor.onset });
        } else {
          // With a constant, the step response of every strictly proper numerator spans the free motion.
          const { shape } = this.forms[regressor.input];
          const source = basis.addSource(regressor.input, shape, shape.poles - 1, "poles", "step");
          addPath({ source, term, numerator: this.reserve(shape.poles), size: -1, delay: -1, advance: 0 });
        }
      }
    });
    return part;
  }

  /** Sets `channels`, but for the numerators that are solved for, and their derivatives by `theta`. */
  decode(values: ArrayLike<number>): void {
    const { forms, channels, starts, theta, below, poles } = this;
    for (let i = 0; i < theta.length; i++) theta[i] = values[i];
    for (let c = 0; c < forms.length; c++) {
      const form = forms[c];
      const last = this.delayOf(c);
      if (form.shape.poles === 0) continue;
      form.decode(theta, starts[c], channels[c].a, channels[c].b);
      channels[c].a = channels[poles[c]].a;
      channels[c].delay = theta[last];
      for (let i = starts[c]; this.sensitive && i < last; i++) {
        const { a, b } = this.slopes[i];
        theta[i] = values[i] + DIFFERENCE;
        form.decode(theta, starts[c], a.fill(0), b);
        theta[i] = values[i] - DIFFERENCE;
        form.decode(theta, starts[c], below.a.fill(0), below.b);
        theta[i] = values[i];
        for (let k = 0; k < a.length; k++) a[k] = (a[k] - below.a[k]) / (2 * DIFFERENCE);
        for (let k = 0; form.explicit && k < b.length; k++) b[k] = (b[k] - below.b[k]) / (2 * DIFFERENCE);
      }
    }
    for (const { paths, positions, slopes, sizes, factors } of this.parts) {
      for (const position of positions) position.update(theta);
      for (const { path } of slopes) path.source.delay = theta[path.delay] - path.advance;
      for (const { source, delay, advance } of paths) source.delay = delay < 0 ? 0 : theta[delay] - advance;
      for (let i = 0; i < sizes.length; i++) if (sizes[i] >= 0) factors[i] = theta[sizes[i]];
    }
  }

  /** The sum of the unstable poles. Its derivatives by `theta` go to `slopes`. */
  growth(slopes: number[]): number {
    slopes.fill(0);
    return this.channels.reduce((sum, { shape, a }, c) => {
      if (!shape.unstable) return sum;
      const pole = unstablePoleOf(a);
      const derivative = valueAt(deflate([...a, 1], pole), pole);
      for (let i = this.starts[c]; i < this.delayOf(c); i++)
        slopes[i] = -valueAt(this.slopes[i].a, pole) / derivative;
      return sum + pole;
    }, 0);
  }

  /** Copies the solved numerators into `channels`. */
  adopt(linear: ArrayLike<number>): void {
    this.channels.forEach(({ b }, c) => {
      for (let j = 0; this.numerators[c] >= 0 && j < b.length; j++) b[j] = linear[this.numerators[c] + j];
    });
  }

  /** Writes the residual, model minus data, as a combination of a record's columns. */
  residual(part: Part, linear: ArrayLike<number>, sum: number[]): void {
    const { paths, places, columns, factors } = part;
    sum.fill(0)[Basis.OUTPUT] = -1;
    for (let i = 0; i < places.length; i++) sum[columns[i]] += factors[i] * linear[places[i]];
    for (const path of paths) if (path.numerator < 0) this.addResponse(path, linear, sum);
  }

  /** Adds what one path contributes to the output. */
  addResponse({ source, numerator, size }: Path, linear: ArrayLike<number>, sum: number[]): void {
    const { a, b } = this.channels[source.channel];
    const factor = size < 0 ? 1 : this.theta[size];
    for (let j = 0; j <= source.degree; j++)
      addX(sum, source, a, j, factor * (numerator < 0 ? b[j] : linear[numerator + j]));
  }

  /**
   * Writes the sensitivity to each entry of `theta`. For $y = B(s)\,x$,
   * $\partial y/\partial a_k = -s^k B(s)\,w$ and $\partial y/\partial L = -s\,y$.
   */
  sensitivities({ paths, slopes }: Part, linear: ArrayLike<number>, sums: number[][]): void {
    for (let i = 0; i < this.thetaCount; i++) sums[i].fill(0);
    for (const { place, path } of slopes) this.addResponse(path, linear, sums[place]);
    for (const { source, numerator, size, delay } of paths) {
      const { a, b } = this.channels[source.channel];
      const owner = this.poles[source.channel];
      const factor = size < 0 ? 1 : this.theta[size];
      for (let j = 0; j <= source.degree; j++) {
        const coefficient = numerator < 0 ? b[j] : linear[numerator + j];
        if (size >= 0) addX(sums[size], source, a, j, coefficient);
        if (delay >= 0) addX(sums[delay], source, a, j + 1, -factor * coefficient);
        for (let i = this.starts[owner]; i < this.delayOf(owner); i++) {
          const slope = this.slopes[i];
          for (let k = 0; k < source.order; k++)
            addW(sums[i], source, a, j + k, -factor * coefficient * slope.a[k]);
          if (numerator < 0) addX(sums[i], source, a, j, factor * slope.b[j]);
        }
      }
    }
  }
}
