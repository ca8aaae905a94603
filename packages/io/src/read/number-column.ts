import { clean, isHole, parseBoolean, parseNumber } from "./number.js";
import type { Mark } from "./options.js";
import { Store } from "./store.js";
import { quote } from "./text.js";
import type { Column, Problem } from "./types.js";
import { unitRatio } from "./units.js";

/** Values that loggers write for "no reading". */
const SENTINELS = [-9999, -99999, -999.25];

/** What the rest of the file and the user say about a column's numbers. */
export interface NumberContext {
  /** The user's decimal mark. */
  given: Mark | undefined;
  /** The decimal marks that any column proved. */
  proved: Mark[];
  /** What separates the cells. */
  delimiter: string | undefined;
  /** Whether each row may belong to another tag. */
  stacked: boolean;
}

/** Gathers a column of numbers, booleans or text, and what its cells prove about the decimal mark. */
export class NumberColumn {
  /** The decimal marks that cells have proved. */
  readonly proved = { ".": false, ",": false };
  private readonly values = new Store();
  /** The rows of numbers such as `1,234`, by their mark, and one example. */
  private readonly unsure = { ".": new Store(), ",": new Store() };
  private example = "";
  private readonly labels = new Map<string, number>();
  /** Each row's label; it stops at the last row that has one. */
  private readonly codes = new Store();
  private readonly booleans = new Store();
  private texts = 0;
  private unit: string | undefined;
  private otherUnit: string | undefined;
  private readonly maxLabels: number;

  /** Starts an empty column that remembers at most `maxLabels` distinct texts. */
  constructor(maxLabels: number) {
    this.maxLabels = maxLabels;
  }

  /** Adds a cell. */
  push(cell: string): void {
    const { proved } = this;
    let value = Number(cell);
    if (value === 0 ? cell.includes("0") : Number.isFinite(value)) {
      if (proved["."] || !cell.includes(".")) return this.values.push(value);
    } else if (proved[","] && !proved["."] && Number.isNaN(value)) {
      value = Number(cell.replace(",", "."));
      if (Number.isFinite(value)) return this.values.push(value);
    }
    this.values.push(cell === "" ? NaN : this.read(clean(cell)));
  }

  private read(text: string): number {
    const row = this.values.length;
    const numeral = parseNumber(text);
    if (numeral) {
      if (numeral.decimal) this.proved[numeral.decimal] = true;
      if (numeral.unsure) {
        this.unsure[numeral.unsure].push(row);
        this.example ||= text;
      }
      this.unit ??= numeral.unit;
      if (numeral.unit === undefined || numeral.unit === this.unit) return numeral.value;
      const ratio = unitRatio(numeral.unit, this.unit ?? "");
      if (ratio === undefined) this.otherUnit = numeral.unit;
      return numeral.value * (ratio ?? 1);
    }
    if (text === "") return NaN;
    const state = parseBoolean(text);
    if (state !== undefined) this.booleans.push(row);
    else if (!isHole(text)) this.texts++;
    if (!this.labels.has(text) && this.labels.size <= this.maxLabels) this.labels.set(text, this.labels.size);
    while (this.codes.length < row) this.codes.push(NaN);
    this.codes.push(this.labels.get(text) ?? NaN);
    return state === undefined ? NaN : Number(state);
  }

  /** Ends the column, and adds what it assumed to `notes`. */
  finish(name: string, context: NumberContext, notes: string[]): Partial<Column> {
    const { given, stacked } = context;
    const values = this.values.take();
    const labels = [...this.labels.keys()];
    const column: Partial<Column> = { kind: "number", values, labels };
    if (this.unit !== undefined && this.otherUnit === undefined) column.unit = this.unit;
    if (this.otherUnit !== undefined && !stacked) {
      column.problem = {
        code: "mixed-units",
        reason: `The cells of ${quote(name)} are in both ${quote(this.unit ?? "")} and ${quote(this.otherUnit)}.`,
        remedy: "Convert the column to one unit.",
      };
    }
    for (const mark of [".", ","] as const) {
      const rows = this.unsure[mark].take();
      const decimal = rows.length === 0 ? mark : (given ?? this.decimalFor(mark, context, values, rows));
      if (decimal === undefined) column.problem = decimalProblem(name, this.example);
      else if (decimal !== mark) {
        for (const row of rows) values[row] = Number((values[row] * 1000).toPrecision(12));
        if (!given && !this.proved[decimal]) {
          notes.push(
            `In ${quote(name)}, the "${mark}" of ${quote(this.example)} was taken to mark thousands; pass --decimal if it does not.`,
          );
        }
      }
    }

    const { present, levels } = dropSentinels(values, labels);
    const booleans = this.booleans.take();
    if (present === 0 && this.texts === 0) return { ...column, kind: "empty" };
    const isBoolean = booleans.length === present;
    if (this.texts > (isBoolean && !stacked ? 0.1 : stacked ? 1000 : 10) * present) {
      while (this.codes.length < values.length) this.codes.push(NaN);
      return { kind: "text", values: this.codes.take(), labels };
    }
    if (isBoolean) return { ...column, kind: "boolean" };
    // Among measurements, "Off" and "High" are states of the sensor and not values.
    if (levels && !stacked) for (const row of booleans) values[row] = NaN;
    return column;
  }

  private decimalFor(
    mark: Mark,
    { proved, delimiter }: NumberContext,
    values: Float64Array,
    rows: Float64Array,
  ): Mark | undefined {
    if (this.proved[mark]) return mark;
    const other = mark === "." ? "," : ".";
    if (this.proved[other]) return other;
    // Semicolons usually go with decimal commas, whatever another column does.
    if (proved.length === 1)
      return mark === "," && proved[0] === "." && delimiter === ";" ? undefined : proved[0];
    if (mark === "." && delimiter === ",") return mark;
    // Whole numbers in the hundreds beside 1.002 suggest that the point marks thousands.
    const hundreds = values.some((value, k) => Math.abs(value) >= 100 && k !== rows[search(rows, k)]);
    return mark === "." && !hundreds ? mark : undefined;
  }
}

/** Why a number such as `1,234` cannot be read. */
export function decimalProblem(name: string, example: string): Problem {
  return {
    code: "ambiguous-decimal",
    reason: `In ${quote(name)}, numbers such as ${quote(example)} may have a decimal mark or a thousands mark.`,
    remedy: "Name the file's decimal mark: --decimal comma or --decimal point.",
  };
}

/** The first index of a rising list whose value is not below `target`. */
function search(sorted: Float64Array, target: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < target) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Blanks an instrument's overload value, and -9999 and its like where no other value is near them. */
function dropSentinels(values: Float64Array, labels: string[]): { present: number; levels: boolean } {
  let present = 0;
  let levels = false;
  let suspects = 0;
  let low = Infinity;
  const isSuspect = (value: number): boolean =>
    value < -999
      ? SENTINELS.includes(value) || (value <= -9.9e37 && value >= -3.41e38)
      : value >= 9.9e37 && value <= 3.41e38;
  for (let k = 0; k < values.length; k++) {
    const value = values[k];
    if (!Number.isFinite(value)) values[k] = NaN;
    else if ((value < -999 || value > 1e37) && isSuspect(value)) suspects++;
    else {
      present++;
      if (value < low) low = value;
      if (value !== 0 && value !== 1) levels = true;
    }
  }
  for (let k = 0; suspects > 0 && k < values.length; k++) {
    if (!isSuspect(values[k])) continue;
    if (Math.abs(values[k]) < 1e37 && low < values[k] / 2) present++;
    else {
      if (labels.length < 8 && !labels.includes(String(values[k]))) labels.push(String(values[k]));
      values[k] = NaN;
    }
  }
  return { present, levels };
}
