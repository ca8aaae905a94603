import { choleskyInPlace, choleskySolveInPlace } from "@deadtime/linalg";

/** Added to the unit diagonal, so that dependent columns still factor. */
const RIDGE = 1e-14;

const FREE = 0;
const AT_LOW = -1;
const AT_HIGH = 1;
const IDLE = 2;

/**
 * Minimises $2 g^T s + s^T (A + \lambda D) s$ over a box that holds $s = 0$, by a primal active set:
 * solve for the free parameters, walk to the first wall, hold that parameter there and solve again;
 * let go of one that pulls inwards. It allocates only when built.
 */
export class BoundedStep {
  /** The solution $s$. */
  readonly step: Float64Array;
  /** The box's lower corner, set by the caller. */
  readonly low: Float64Array;
  /** The box's upper corner, set by the caller. */
  readonly high: Float64Array;
  /** The diagonal $D$, set by the caller. */
  readonly weights: Float64Array;
  private readonly scale: Float64Array;
  private readonly move: Float64Array;
  private readonly system: Float64Array;
  private readonly state: Int8Array;

  constructor(n: number, allocate: (length: number) => Float64Array) {
    this.step = allocate(n);
    this.low = allocate(n);
    this.high = allocate(n);
    this.weights = allocate(n);
    this.scale = allocate(n);
    this.move = allocate(n);
    this.system = allocate(n * n);
    this.state = new Int8Array(n);
  }

  /** Fills `step` and returns the decrease in cost that the undamped model predicts for it. */
  solve(A: Float64Array, g: Float64Array, lambda: number): number {
    const { step: s, low, high, weights, scale, state } = this;
    const n = s.length;
    for (let i = 0; i < n; i++) {
      s[i] = 0;
      scale[i] = 1 / Math.sqrt(A[i * n + i] + lambda * weights[i]);
      if (!(A[i * n + i] > 0) || low[i] === high[i]) state[i] = IDLE;
      else state[i] = low[i] === 0 && g[i] > 0 ? AT_LOW : high[i] === 0 && g[i] < 0 ? AT_HIGH : FREE;
    }
    for (let round = 0; round < 4 * n; round++) {
      if (!this.solveFree(A, g, lambda)) return NaN;
      if (!this.advance() && !this.release(A, g, lambda)) break;
    }
    let decrease = 0;
    for (let i = 0; i < n; i++) if (s[i] !== 0) decrease -= s[i] * (g[i] + this.slope(A, g, 0, i));
    return decrease;
  }

  /** Row `i` of $g + (A + \lambda D) s$. */
  private slope(A: Float64Array, g: Float64Array, lambda: number, i: number): number {
    const s = this.step;
    const n = s.length;
    let sum = g[i] + lambda * this.weights[i] * s[i];
    for (let j = 0; j < n; j++) if (s[j] !== 0) sum += A[i * n + j] * s[j];
    return sum;
  }

  /** Puts in `move` the way to the minimum over the free parameters, solved with a unit diagonal. */
  private solveFree(A: Float64Array, g: Float64Array, lambda: number): boolean {
    const { scale, move, system, state } = this;
    const n = move.length;
    for (let ridge = RIDGE; ridge < 10 * n; ridge *= 100) {
      for (let i = 0; i < n; i++) {
        for (let j = 0; j < i; j++) {
          const coupled = state[i] === FREE && state[j] === FREE;
          system[i * n + j] = system[j * n + i] = coupled ? A[i * n + j] * scale[i] * scale[j] : 0;
        }
        system[i * n + i] = 1 + ridge;
        move[i] = state[i] === FREE ? -this.slope(A, g, lambda, i) * scale[i] : 0;
      }
      if (!choleskyInPlace(system, n)) continue;
      choleskySolveInPlace(system, n, move);
      for (let i = 0; i < n; i++) move[i] = state[i] === FREE ? move[i] * scale[i] : 0;
      return true;
    }
    return false;
  }

  /** Follows `move` as far as the box allows; true if a wall stopped it. */
  private advance(): boolean {
    const { step: s, low, high, move, state } = this;
    let fraction = 1;
    let blocked = -1;
    for (let i = 0; i < s.length; i++) {
      if (move[i] === 0) continue;
      const room = ((move[i] > 0 ? high[i] : low[i]) - s[i]) / move[i];
      if (room < fraction) {
        fraction = room;
        blocked = i;
      }
    }
    for (let i = 0; i < s.length; i++) s[i] += fraction * move[i];
    if (blocked < 0) return false;
    state[blocked] = move[blocked] > 0 ? AT_HIGH : AT_LOW;
    s[blocked] = move[blocked] > 0 ? high[blocked] : low[blocked];
    return true;
  }

  /** Frees the held parameter that pulls inwards most; true if there was one. */
  private release(A: Float64Array, g: Float64Array, lambda: number): boolean {
    const { scale, state } = this;
    let strongest = 0;
    let chosen = -1;
    for (let i = 0; i < state.length; i++) {
      if (state[i] === FREE || state[i] === IDLE) continue;
      const pull = state[i] * this.slope(A, g, lambda, i) * scale[i];
      if (pull > strongest) {
        strongest = pull;
        chosen = i;
      }
    }
    if (chosen >= 0) state[chosen] = FREE;
    return chosen >= 0;
  }
}
