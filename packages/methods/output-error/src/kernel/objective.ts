import { choleskyInPlace, choleskySolveInPlace } from "@deadtime/linalg";
import type { FusedProblem } from "@deadtime/solvers";
import { zeros } from "../record/series.js";
import { type Dynamics, lagsOf } from "./channel.js";
import type { Layout, Part } from "./layout.js";

/** Relative ridges on the linear problem. A free start has columns that repeat others by construction. */
const RIDGE = 1e-13;
const TERM_RIDGE = 1e-11;

/**
 * The squared output error as a function of the poles and delays alone (variable projection: Golub and Pereyra, 1973,
 * with the Jacobian of Kaufman, 1975). One pass
 * gives the products of the basis columns; the linear coefficients, the residual and the projected
 * normal equations then follow from that small matrix.
 */
export class Objective implements FusedProblem {
  /** The linear coefficients and the whole $J^T J$ at the lowest point so far. */
  readonly best: { cost: number; linear: number[]; normal: number[] };
  private readonly normal: number[];
  private readonly factor: Float64Array;
  private readonly linear: Float64Array;
  private readonly column: Float64Array;
  /** The sensitivities, then the residual, as combinations of columns. */
  private readonly sums: number[][] = [];
  private readonly product: number[];
  /** The derivatives of the logarithm of the factor on an unstable model's errors; undefined for a stable one. */
  private readonly growth: number[] | undefined;

  constructor(private readonly layout: Layout) {
    const { linearCount: m, thetaCount: n } = layout;
    const width = Math.max(...layout.parts.map(({ basis }) => basis.columns.length));
    this.normal = zeros((m + n) ** 2);
    this.best = { cost: Infinity, linear: zeros(m), normal: zeros((m + n) ** 2) };
    this.factor = new Float64Array(m * m);
    this.linear = new Float64Array(m);
    this.column = new Float64Array(m);
    this.product = zeros(width);
    this.growth = layout.forms.some(({ shape }) => shape.unstable) ? zeros(n) : undefined;
    for (let i = 0; i <= n; i++) this.sums.push(zeros(width));
  }

  normalEquations(theta: Float64Array, projected: Float64Array, gradient: Float64Array): number {
    const cost = this.costAt(theta);
    if (cost === Infinity) return cost;
    const { layout, normal, best } = this;
    for (const part of layout.parts) this.addNonlinear(part, gradient);
    this.project(projected);
    if (cost === best.cost) for (let i = 0; i < normal.length; i++) best.normal[i] = normal[i];
    return cost;
  }

  /** The cost alone, for which the layout needs no sensitivities. */
  costAt(theta: ArrayLike<number>): number {
    const { layout, linear, best } = this;
    layout.decode(theta);
    if (!layout.channels.every(isStable)) return Infinity;
    this.normal.fill(0);
    for (const { basis } of layout.parts) basis.measure(layout.channels, layout.model.wander);
    if (this.growth) this.chargeGrowth(this.growth);
    if (!this.solveLinear()) return Infinity;
    const residual = this.sums[layout.thetaCount];
    let cost = 0;
    for (const part of layout.parts) {
      layout.residual(part, linear, residual);
      this.multiply(part, residual);
      cost += inner(this.product, residual);
    }
    if (!Number.isFinite(cost)) return Infinity;
    cost = Math.max(0, cost);
    if (cost < best.cost) {
      best.cost = cost;
      for (let i = 0; i < linear.length; i++) best.linear[i] = linear[i];
    }
    return cost;
  }

  /** An unstable model's predictor has errors $e^{ph}$ times those of its bounded run, at rows $h$ apart. */
  private chargeGrowth(slopes: number[]): void {
    const { parts } = this.layout;
    const { step } = parts[0].basis.track;
    const factor = Math.exp(2 * step * this.layout.growth(slopes));
    for (let i = 0; i < slopes.length; i++) slopes[i] *= step;
    for (const {
      basis: { gram },
    } of parts)
      for (let i = 0; i < gram.length; i++) gram[i] *= factor;
  }

  private solveLinear(): boolean {
    const { layout, normal, factor, linear, column, product } = this;
    const { linearCount: m, thetaCount: n } = layout;
    const target = this.sums[n];
    linear.fill(0);
    column.fill(0);
    for (const part of layout.parts) {
      const { basis, places, columns, factors } = part;
      layout.residual(part, column, target);
      this.multiply(part, target);
      for (let i = 0; i < places.length; i++) {
        linear[places[i]] -= factors[i] * product[columns[i]];
        for (let j = 0; j < places.length; j++) {
          normal[places[i] * (m + n) + places[j]] +=
            factors[i] * factors[j] * basis.gram[columns[i] * basis.stride + columns[j]];
        }
      }
    }
    for (let boost = 1; boost <= 1e6; boost *= 1e3) {
      for (let i = 0; i < m; i++) {
        for (let j = 0; j <= i; j++) factor[i * m + j] = normal[i * (m + n) + j];
        const ridge = boost * (i < layout.sharedCount ? RIDGE : TERM_RIDGE);
        factor[i * m + i] = factor[i * m + i] > 1e-200 ? factor[i * m + i] * (1 + ridge) : 1;
      }
      if (!choleskyInPlace(factor, m)) continue;
      choleskySolveInPlace(factor, m, linear);
      return true;
    }
    return false;
  }

  /** Adds one record's rows of $J^T J$ and $J^T r$ for `theta`. */
  private addNonlinear(part: Part, gradient: Float64Array): void {
    const { layout, normal, linear, sums, product } = this;
    const { linearCount: m, thetaCount: n } = layout;
    const { places, columns, factors } = part;
    layout.sensitivities(part, linear, sums);
    layout.residual(part, linear, sums[n]);
    this.growth?.forEach((slope, i) => sums[n].forEach((value, c) => (sums[i][c] += slope * value)));
    for (let i = 0; i < n; i++) {
      const row = (m + i) * (m + n);
      this.multiply(part, sums[i]);
      for (let j = 0; j < n; j++) normal[row + m + j] += inner(product, sums[j]);
      for (let j = 0; j < places.length; j++) {
        normal[places[j] * (m + n) + m + i] = normal[row + places[j]] += factors[j] * product[columns[j]];
      }
      gradient[i] += inner(product, sums[n]);
    }
  }

  /** The Schur complement: what the linear coefficients cannot make up for. */
  private project(projected: Float64Array): void {
    const { layout, normal, factor, column } = this;
    const { linearCount: m, thetaCount: n } = layout;
    for (let i = 0; i < n; i++) {
      for (let k = 0; k < m; k++) column[k] = normal[(m + i) * (m + n) + k];
      choleskySolveInPlace(factor, m, column);
      for (let j = 0; j <= i; j++) {
        const row = (m + j) * (m + n);
        let sum = normal[row + m + i];
        for (let k = 0; k < m; k++) sum -= normal[row + k] * column[k];
        projected[i * n + j] = projected[j * n + i] = sum;
      }
      projected[i * n + i] = Math.max(projected[i * n + i], 1e-14 * normal[(m + i) * (m + n + 1)]);
    }
  }

  private multiply({ basis: { gram, stride, columns } }: Part, sum: number[]): void {
    const product = this.product.fill(0);
    for (let j = 0; j < columns.length; j++) {
      if (sum[j] === 0) continue;
      for (let i = 0; i < columns.length; i++) product[i] += gram[j * stride + i] * sum[j];
    }
  }
}

function inner(x: number[], y: number[]): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

/** Routh's test. The forms keep every coefficient positive, which is enough up to two lags. */
function isStable({ shape, a }: Dynamics): boolean {
  if (shape.unstable || lagsOf(shape) < 3) return true;
  const row = [...a.slice(shape.integrators), 1];
  for (let top = row.length - 1; top > 0; top--) {
    if (!(row[top - 1] > 0)) return false;
    const ratio = row[top] / row[top - 1];
    for (let k = top - 2; k > 0; k -= 2) row[k] -= ratio * row[k - 1];
  }
  return true;
}
