import type { Mark } from "../options.js";
import type { Column, Problem } from "../table-types.js";
import { quote } from "../text.js";
import { CellUnits, STRAY_SHARE } from "./cell-units.js";
import { clean, isHole, parseBoolean, parseNumber } from "./number.js";
import { profileOf } from "./profile.js";
import { isState, stateNote, stateValues } from "./states.js";
import { Store } from "./store.js";

/** Values that loggers write for "no reading". */
const SENTINELS = [-9999, -99999, -999.25];

const SUFFIXED = /^[+-]?\d[\d.,]{0,20} ?[a-zµ]{1,6}(?: [a-z%°/]{1,6})?$/i;

/** What the rest of the file and the user say about a column's numbers. */
export interface NumberContext {
  /** The user's decimal mark. */
  given: Mark | undefined;
  /** The decimal marks that any column proved. */
  proved: Mark[];
  /** What separates the cells. */
  delimiter: string | undefined;
  /** Each row's tag, where the rows belong to several. */
  tags?: Float64Array;
}

/** Gathers a column of numbers, booleans or text, and what its cells prove about the decimal mark. */
export class NumberColumn {
  /** The decimal marks that cells have proved. */
  readonly proved = { ".": false, ",": false };
  /** The values so far. */
  readonly values = new Store();
  /** The rows of numbers such as `1,234`, by their mark, and one example. */
  private readonly unsure = { ".": new Store(), ",": new Store() };
  private example = "";
  private readonly labels = new Map<string, number>();
  /** Each row's label; it stops at the last row that has one. */
  private readonly codes = new Store();
  private readonly booleans = new Store();
  private texts = 0;
  private readonly units = new CellUnits();
  /** The texts that are a number with an unknown suffix, and one of them. */
  private readonly suffixed = { count: 0, example: "" };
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
      if (numeral.unit !== undefined) this.units.add(row, numeral.unit);
      return numeral.value;
    }
    if (text === "") return NaN;
    const state = parseBoolean(text);
    if (state !== undefined) this.booleans.push(row);
    else if (!isHole(text)) this.texts++;
    if (SUFFIXED.test(text) && this.suffixed.count++ === 0) this.suffixed.example = text;
    if (!this.labels.has(text) && this.labels.size <= this.maxLabels) this.labels.set(text, this.labels.size);
    while (this.codes.length < row) this.codes.push(NaN);
    this.codes.push(this.labels.get(text) ?? NaN);
    return state === undefined ? NaN : Number(state);
  }

  /** Ends the column, and adds what it assumed to `notes`. */
  finish(name: string, context: NumberContext, notes: string[]): Partial<Column> {
    const { given, tags } = context;
    const stacked = tags !== undefined;
    const values = this.values.take();
    const labels = [...this.labels.keys()];
    const column: Partial<Column> = { kind: "number", values, labels };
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

    Object.assign(column, this.unify(name, values, tags, notes));
    while (this.codes.length > 0 && this.codes.length < values.length) this.codes.push(NaN);
    const codes = this.codes.take();
    const hasStates = labels.some(isState);
    if (stacked && hasStates) {
      const states = stateValues(labels);
      codes.forEach((code, row) => Number.isNaN(code) || (values[row] = states[code]));
      if (states.filter(Number.isFinite).length > 1) notes.push(stateNote(name, labels));
    }

    column.values = dropSentinels(values, labels);
    const present = profileOf({ values: column.values }).count;
    const booleans = this.booleans.take();
    if (present === 0 && this.texts === 0) return { ...column, kind: "empty" };
    const isBoolean = booleans.length === present;
    // On and off may have a few other words among them, but not a state such as heat.
    const textsAllowed = stacked ? 1000 : !isBoolean ? 10 : hasStates ? 0 : 0.1;
    if (this.texts > textsAllowed * present) return { kind: "text", values: codes, labels };
    if (isBoolean) return { ...column, kind: "boolean" };
    // Among measurements, "Off" and "High" are states of the sensor and not values.
    if (booleans.length === 0 || stacked || column.values.every((value) => !(value * (value - 1))))
      return column;
    const measured = column.values.slice();
    for (const row of booleans) measured[row] = NaN;
    return { ...column, values: measured };
  }

  /** Brings the values to one unit. */
  private unify(
    name: string,
    values: Float64Array,
    tags: Float64Array | undefined,
    notes: string[],
  ): Partial<Column> {
    const common = this.units.convert(name, values, tags);
    const units = new Set(common.flatMap(({ unit }) => unit ?? []));
    notes.push(...common.flatMap(({ note }) => note ?? []));
    const problem = common.find((other) => other.problem)?.problem;
    // A fault of one tag must not stand in the way of the others.
    if (problem && common.length > 1) notes.push(`Within one tag: ${problem.reason}`);
    else if (problem) return { problem };
    if (!tags && this.suffixed.count > 2 + STRAY_SHARE * values.length) {
      const reason = `${quote(name)} has cells such as ${quote(this.suffixed.example)}, in a unit that is not known.`;
      return { problem: { code: "mixed-units", reason, remedy: "Export the column as plain numbers." } };
    }
    return units.size === 1 ? { unit: [...units][0] } : {};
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

/**
 * Blanks an instrument's overload value, and -9999 and its like where no other value is near them.
 * Returns the same array when there are none, as is usual.
 */
export function dropSentinels(values: Float64Array, labels: string[]): Float64Array {
  const { min, max } = profileOf({ values });
  if (min > -999 && max < 1e37) return values;
  const low = values.reduce(
    (least, value) => (value < least && value > -1e37 && !SENTINELS.includes(value) ? value : least),
    Infinity,
  );
  return values.map((value) => {
    const size = Math.abs(value);
    const overload = size === Infinity || (size >= 9.9e37 && size <= 3.41e38);
    if (!overload && !(value < -999 && low > value / 2 && SENTINELS.includes(value))) return value;
    if (labels.length < 8 && !labels.includes(String(value))) labels.push(String(value));
    return NaN;
  });
}
