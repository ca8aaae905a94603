// The structs and objects in which MATLAB's toolboxes and dSPACE keep a record, with its time, names and units.
import { checkLimit } from "../../options.js";
import type { Limits } from "../../table-types.js";
import { statedSeconds } from "../../table/header.js";
import { countedDates } from "../../table/typed.js";
import { columnsOf, type Level, type Vector } from "../arrays.js";
import type { Fields, Value } from "./value.js";

/** Makes a level of a struct's fields, unless they are not in this layout. */
type Layout = (fields: Fields, limits: Limits) => Partial<Level> | undefined;

/** The items of a cell array; anything else is its own only item. */
const itemsOf = (value: Value | undefined): Value[] =>
  value?.kind === "cell" ? value.items : value ? [value] : [];
const textOf = (value: Value | undefined): string => (value?.kind === "text" ? value.text : "");
const structsOf = (value: Value | undefined): Fields[] => (value?.kind === "struct" ? value.items : []);
const numbersOf = (value: Value | undefined): Float64Array =>
  value?.kind === "numbers" ? value.values : new Float64Array(0);

function evenTimes(count: number, start: number, period: number): Float64Array {
  return new Float64Array(count).map((_, k) => start + k * period);
}

/** The columns of an array that stands at `path`, under the `label` that the file gives it. */
function vectorsOf(
  path: string,
  label: string,
  value: Value | undefined,
  limits: Limits,
  length?: number,
): Vector[] {
  const columns = (value?.kind === "numbers" && columnsOf(value, limits, length)) || [];
  return columns.map((values, c) => {
    const index = columns.length > 1 ? `[${c + 1}]` : "";
    return { name: path + index, values, ...(label && { label: label + index }) };
  });
}

/** System Identification Toolbox's iddata. Each of these fields may be a cell array, with an item for each experiment. */
const iddata: Layout = (fields, limits) => {
  if (!fields.has("OutputData") || !fields.has("InputData")) return undefined;
  if (/^freq/i.test(textOf(fields.get("Domain")))) return undefined;
  const scopes = itemsOf(fields.get("OutputData")).map((_, e): Level => {
    const own = (name: string): Value | undefined =>
      itemsOf(fields.get(name))[e] ?? itemsOf(fields.get(name))[0];
    const signals = (side: string, letter: string, role: Vector["role"]): Vector[] =>
      vectorsOf("", "", own(`${side}Data`), limits).map(({ values }, c) => {
        const [name, unit] = ["Name", "Unit"].map((what) => textOf(itemsOf(fields.get(side + what))[c]));
        return { name: name || `${letter}${c + 1}`, values, unit, role };
      });
    const lists = [...signals("Input", "u", "input"), ...signals("Output", "y", "output")];
    const [instants, [period], [start]] = ["SamplingInstants", "Ts", "Tstart"].map((name) =>
      numbersOf(own(name)),
    );
    const rows = lists[0]?.values.length ?? 0;
    const time =
      instants.length === rows ? instants : period > 0 ? evenTimes(rows, start ?? period, period) : undefined;
    const clock = time ? [{ name: "time", values: time, unit: textOf(own("TimeUnit")) }] : [];
    return {
      name: textOf(itemsOf(fields.get("ExperimentName"))[e]) || String(e + 1),
      lists: [...clock, ...lists],
      scopes: [],
    };
  });
  return scopes.length === 1 ? { lists: scopes[0].lists } : { scopes };
};

/** A timeseries. Even times are saved as their start and increment alone. */
const timeseries: Layout = (fields, limits) => {
  const [info] = structsOf(fields.get("TimeInfo"));
  if (!info) return undefined;
  const [[length], [start], [period]] = ["Length", "Start_", "Increment_"].map((name) =>
    numbersOf(info.get(name)),
  );
  const stamps = [info.get("Time_"), fields.get("Time_"), fields.get("Time")]
    .map(numbersOf)
    .find((values) => values.length > 0);
  const label = textOf(fields.get("Name")).replace(/^unnamed$/, "");
  const unit = textOf(structsOf(fields.get("DataInfo"))[0]?.get("Units"));
  const rows = stamps?.length ?? length;
  const lists = vectorsOf("Data", label, fields.get("Data_") ?? fields.get("Data"), limits, rows);
  if (lists[0]?.values.length !== rows || !(stamps || period > 0)) return undefined;
  const time = {
    name: "time",
    values: stamps ?? evenTimes(rows, start || 0, period),
    unit: textOf(info.get("Units")),
  };
  return { lists: [time, ...lists.map((list) => ({ ...list, unit }))] };
};

/** A table, or a timetable, which is saved as one struct named `any`. */
const table: Layout = (outer, limits) => {
  const fields = structsOf(outer.get("any"))[0] ?? outer;
  const names = itemsOf(fields.get("varnames") ?? fields.get("varNames")).map(textOf);
  const data = itemsOf(fields.get("data"));
  if (names.length === 0 || names.length !== data.length) return undefined;
  const column = (name: string, value: Value | undefined): Vector[] => {
    if (value?.kind !== "struct") return vectorsOf(name, "", value, limits);
    const [millis, dates] = ["millis", "data"].map((key) => numbersOf(value.items[0]?.get(key)));
    if (value.className === "duration") return [{ name, values: millis, unit: "ms" }];
    return value.className === "datetime" ? [{ name, ...countedDates(dates, 1000, false) }] : [];
  };
  const lists = [
    ...column("time", fields.get("rowTimes")),
    ...names.flatMap((name, c) => column(name, data[c])),
  ];
  return { lists: lists.filter(({ values }) => values.length > 1) };
};

/** A dSPACE capture: `X(i).Data` is the time of each raster, and `Y(j).XIndex` says which one a signal has. */
const capture: Layout = (fields, limits) => {
  const [rasters, signals] = ["X", "Y"].map((name) => structsOf(fields.get(name)));
  if (![rasters, signals].every((items) => items.length > 0 && items.every((item) => item.has("Data"))))
    return undefined;
  const names = signals.map((signal) => textOf(signal.get("Name")).replaceAll('"', ""));
  checkLimit(limits, "columns", rasters.length + signals.length);
  const times = rasters.map((raster) => numbersOf(raster.get("Data")));
  // Where no index is stated, the length tells.
  const indices = signals.map(
    (signal) =>
      numbersOf(signal.get("XIndex"))[0] ??
      1 + times.findIndex(({ length }) => length === numbersOf(signal.get("Data")).length),
  );
  const scopes = rasters.map((raster, i): Level => {
    const time = times[i];
    const lists = signals.flatMap((signal, j) => {
      if ((indices[j] || 1) !== i + 1) return [];
      // Many signals are only called Out1, and their block tells them apart.
      const full = [textOf(signal.get("Path")), names[j]].filter(Boolean).join("/");
      const label = names.indexOf(names[j]) === names.lastIndexOf(names[j]) ? names[j] : full;
      return vectorsOf(`Y.${j + 1}.Data`, label, signal.get("Data"), limits, time.length).map((list) => ({
        ...list,
        unit: textOf(signal.get("Unit")),
        aliases: [full],
      }));
    });
    const clock = { name: "X.Data", label: "time", values: time, unit: textOf(raster.get("Unit")) };
    return {
      name: `X.${i + 1}`,
      lists: [clock, ...lists].filter(({ values }) => values.length > 1),
      scopes: [],
    };
  });
  return scopes.length === 1 ? { lists: scopes[0].lists } : { scopes };
};

/** Simulink's structure with time, from a Scope or To Workspace. Without time, its `time` is empty. */
const scope: Layout = (fields, limits) => {
  const signals = structsOf(fields.get("signals"));
  if (signals.length === 0 || !signals.every((signal) => signal.has("values"))) return undefined;
  const time = numbersOf(fields.get("time"));
  const lists = signals.flatMap((signal, j) => {
    const path = `signals.${signals.length > 1 ? `${j + 1}.` : ""}values`;
    // Simulink puts an inherited label between angle brackets.
    const label = (textOf(signal.get("label")) || textOf(signal.get("title"))).replace(/^<(.*)>$/, "$1");
    const unnamed = signals.length === 1 && time.length > 0 ? "values" : "";
    return vectorsOf(path, label || unnamed, signal.get("values"), limits, time.length);
  });
  return { lists: [...(time.length > 0 ? [{ name: "time", values: time }] : []), ...lists] };
};

/** One signal with its name: an element of a struct array such as `channels(i).Name` and `channels(i).Data`. */
const channel: Layout = (fields, limits) => {
  const field = (pattern: RegExp): [string, Value] | undefined =>
    [...fields].find(([name]) => pattern.test(name));
  const [label, unit] = [/^(name|label)$/i, /^units?$/i].map((pattern) => textOf(field(pattern)?.[1]));
  const [path, data] = field(/^(data|values?)$/i) ?? [];
  const arrays = [...fields.values()].filter(
    (value) => !["numbers", "text"].includes(value.kind) || numbersOf(value).length > 1,
  );
  if (!label || !path || arrays.length !== 1 || numbersOf(data).length < 2) return undefined;
  // A period beside the data would be lost.
  if (
    [...fields].some(
      ([name, value]) => numbersOf(value).length === 1 && statedSeconds(name, undefined, numbersOf(value)[0]),
    )
  )
    return undefined;
  const lists = vectorsOf(path, label, data, limits);
  return lists.length === 1 ? { lists: [{ ...lists[0], unit }] } : undefined;
};

/** The signals of a struct or an object, if it is in a layout that is known. */
export function knownLayout(fields: Fields, limits: Limits): Partial<Level> | undefined {
  for (const layout of [iddata, timeseries, table, capture, scope, channel]) {
    const found = layout(fields, limits);
    if (found) return found;
  }
  return undefined;
}
