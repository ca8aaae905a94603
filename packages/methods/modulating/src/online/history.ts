import type { FilterBank } from "./filter-bank.js";

/** Snapshots are kept this far apart, in units of $1/\lambda$; a straight line between them errs by 10⁻⁵. */
const SPACING = 0.01;
const MOST_SNAPSHOTS = 50_000;

/** A ring of a bank's past values. Its size depends on the longest delay, not on the sampling rate. */
export class History {
  /** The bank's values at `instant`, after `read`. */
  readonly values: Float64Array;
  /** The time to read; it must never go back. */
  instant = 0;
  private readonly bank: FilterBank;
  private readonly spacing: number;
  private readonly times: Float64Array;
  private readonly snapshots: Float64Array;
  private newest = 1;
  private cursor = 0;

  constructor(bank: FilterBank, bandwidth: number, longestDelay: number) {
    this.bank = bank;
    this.spacing = Math.max(SPACING / bandwidth, longestDelay / MOST_SNAPSHOTS);
    this.times = new Float64Array(Math.ceil(longestDelay / this.spacing) + 5);
    this.snapshots = new Float64Array(this.times.length * bank.values.length);
    this.values = bank.values.slice();
  }

  /** Stores the bank as it is now, over the newest snapshot if that is too close to the one before. */
  write(): void {
    const { times, snapshots, bank } = this;
    const before = (this.newest === 0 ? times.length : this.newest) - 1;
    if (times[this.newest] - times[before] >= this.spacing) {
      this.newest = this.after(this.newest);
      if (this.newest === this.cursor) this.cursor = this.after(this.cursor);
    }
    times[this.newest] = bank.time;
    const size = bank.values.length;
    for (let j = 0; j < size; j++) snapshots[this.newest * size + j] = bank.values[j];
  }

  /** Interpolates the bank at `instant`; it is zero before time 0. */
  read(): void {
    const { times, snapshots, values, instant } = this;
    let next = this.after(this.cursor);
    for (; next !== this.newest && times[next] <= instant; next = this.after(next)) this.cursor = next;
    const width = times[next] - times[this.cursor];
    const share = width > 0 ? Math.max(0, (instant - times[this.cursor]) / width) : 0;
    const size = values.length;
    for (let j = 0; j < size; j++) {
      const early = snapshots[this.cursor * size + j];
      values[j] = early + share * (snapshots[next * size + j] - early);
    }
  }

  private after(slot: number): number {
    return slot + 1 === this.times.length ? 0 : slot + 1;
  }
}
