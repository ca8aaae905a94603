import { binomial } from "@deadtime/linalg";

/**
 * The signals $Z_j = (\lambda/(s+\lambda))^{j+1} z$, stepped exactly for a $z$ that is held or
 * straight between samples. Numbers pass through fields, since arguments would be boxed.
 */
export class FilterBank {
  /** $Z_0, Z_1, \dots$ */
  readonly values: Float64Array;
  /** The newest sample of $z$ and its time; set both, then call `advance`. */
  sample = 0;
  time = 0;
  private previous = 0;
  private previousTime = 0;
  private rho = NaN;
  private readonly bandwidth: number;
  private readonly linear: boolean;
  private readonly p: Float64Array;
  private readonly alpha: Float64Array;
  private readonly beta: Float64Array;

  constructor(size: number, bandwidth: number, linear: boolean) {
    this.values = new Float64Array(size);
    this.p = new Float64Array(size + 1);
    this.alpha = new Float64Array(size);
    this.beta = new Float64Array(size);
    this.bandwidth = bandwidth;
    this.linear = linear;
  }

  /** Takes the newest sample as the first: the bank is zero at its time. */
  begin(): void {
    this.previous = this.sample;
    this.previousTime = this.time;
  }

  /** $Z_j \leftarrow \sum_{k \le j} p_{j-k} Z_k + \alpha_j z_{old} + \beta_j z_{new}$. */
  advance(): void {
    const { values: Z, p, alpha, beta } = this;
    const rho = this.bandwidth * (this.time - this.previousTime);
    if (rho > 0) {
      if (!(Math.abs(rho - this.rho) <= 1e-9 * rho)) {
        this.rho = rho;
        this.weigh();
      }
      const end = this.linear ? this.sample : this.previous;
      for (let j = Z.length - 1; j >= 0; j--) {
        let sum = alpha[j] * this.previous + beta[j] * end;
        for (let k = 0; k <= j; k++) sum += p[j - k] * Z[k];
        // A decayed value would otherwise stay subnormal, which is many times slower.
        Z[j] = Math.abs(sum) < 1e-140 ? 0 : sum;
      }
    }
    this.begin();
  }

  /** The Poisson weights $p_k = e^{-\rho}\rho^k/k!$, and $\alpha$ and $\beta$ from their tails $Q_j$. */
  private weigh(): void {
    const { p, alpha, beta, rho } = this;
    const size = alpha.length;
    let tail = 1 - (p[0] = Math.exp(-rho));
    for (let k = 1; k <= size; k++) tail -= p[k] = (p[k - 1] * rho) / k;
    if (rho < size) {
      // 1 − Σp cancels here, so the tail is summed directly.
      tail = 0;
      let term = p[size];
      for (let k = size + 1; term > 1e-17 * tail; k++) tail += term *= rho / k;
    }
    for (let j = size - 1; j >= 0; j--) {
      alpha[j] = ((j + 1) * tail) / rho;
      tail += p[j + 1];
      beta[j] = tail - alpha[j];
    }
  }
}

/** Entry `i * (order + 1) + k` is the weight of $Z_{j-k}$ in the filtered derivative $D^i Z_j$. */
export function derivativeWeights(order: number, bandwidth: number): Float64Array {
  return Float64Array.from({ length: (order + 1) ** 2 }, (_, index) => {
    const [i, k] = [Math.floor(index / (order + 1)), index % (order + 1)];
    return bandwidth ** i * (-1) ** (i - k) * binomial(i, k);
  });
}
