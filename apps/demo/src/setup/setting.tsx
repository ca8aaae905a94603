import type { ColumnSummary } from "@deadtime/io";
import type { JSX } from "preact";
import { NumberField, Select } from "../parts/controls.js";
import { useBench } from "../state/bench.js";
import { FIELDS, methodTitle, type Choice } from "../state/fields.js";
import type { Settings } from "../state/settings.js";
import type { Survey } from "../worker/record.js";

/** How the command line would name a column: by its name where that is plain and its own, else by position. */
export function referenceOf({ name, position }: ColumnSummary, among: ColumnSummary[]): string {
  const own = among.filter((other) => other.name === name).length === 1;
  return own && !/^column \d+$|\p{C}/u.test(name) ? name : String(position);
}

/** Whether a column can be an input or an output. */
export const isSignal = ({ kind, clock }: ColumnSummary): boolean =>
  !clock && (kind === "number" || kind === "boolean");

/** The time that the page shows as 0. A clock that starts far from 0, as Unix time does, is shown from its first row. */
export function useOrigin(): number {
  const { from = 0, to = 0 } = useBench().survey.value?.inspection.sampling ?? {};
  return Math.abs(from) > 100 * (to - from) ? from : 0;
}

function choicesFor(name: keyof Settings, survey?: Survey): readonly Choice[] | undefined {
  const { columns = [], tags = columns, sheets = [] } = survey?.inspection ?? {};
  const listed = (all: ColumnSummary[], wanted: (column: ColumnSummary) => boolean): Choice[] =>
    all.filter(wanted).map((column) => [referenceOf(column, all), `${column.name} (${column.range})`]);
  if (name === "sheet") return sheets.map((sheet) => [sheet.name, sheet.name]);
  if (name === "run") return (survey?.runs ?? []).map((run) => [run, run]);
  if (name === "time") return listed(columns, ({ kind }) => kind !== "empty" && kind !== "text");
  if (name === "inputs" || name === "outputs" || name === "setpoint") return listed(tags, isSignal);
  if (name === "method") return (survey?.methods ?? []).map((method) => [method, methodTitle(method)]);
  return FIELDS[name].choices;
}

/** The control for one setting. */
export function Setting({ name }: { name: keyof Settings }): JSX.Element {
  const { settings, change, survey } = useBench();
  const origin = useOrigin();
  const { label, unit, blank = "Automatic" } = FIELDS[name];
  const choices = choicesFor(name, survey.value);
  if (name === "inputs" || name === "outputs") {
    const other = name === "inputs" ? "outputs" : "inputs";
    const choose = (column: unknown): void => {
      const rest = settings[other]?.filter((taken) => taken !== column);
      change({
        [name]: column === undefined ? undefined : [column],
        [other]: rest?.length ? rest : undefined,
      });
    };
    return (
      <Select
        label={label}
        blank="Choose…"
        choices={choices ?? []}
        value={settings[name]?.[0]}
        onChange={choose}
      />
    );
  }
  const value = name === "merge" ? (settings.merge ?? survey.value?.merged) : settings[name];
  if (choices)
    return (
      <Select<unknown>
        label={label}
        blank={name === "merge" ? undefined : blank}
        choices={choices}
        value={value}
        onChange={(choice) => change({ [name]: choice })}
      />
    );
  const shift = name === "from" || name === "to" || name === "stepTime" ? origin : 0;
  const shown =
    typeof value !== "number" ? undefined : shift === 0 ? value : Number((value - shift).toFixed(6));
  return (
    <NumberField
      label={unit ? `${label} (${unit})` : label}
      blank={blank}
      value={shown}
      onChange={(number) => change({ [name]: number === undefined ? undefined : number + shift })}
    />
  );
}

/** The controls for some settings, side by side. */
export function SettingList({ names }: { names: (keyof Settings)[] }): JSX.Element | null {
  const { others } = useBench().query.source;
  const shown = names.filter((name) => name !== "merge" || others.length > 0);
  if (shown.length === 0) return null;
  return (
    <div class="fields">
      {shown.map((name) => (
        <Setting key={name} name={name} />
      ))}
    </div>
  );
}

/** Undoes every setting, once there is one. */
export function ResetButton(): JSX.Element | null {
  const { reset } = useBench();
  if (!reset) return null;
  return <button onClick={reset}>Reset all settings</button>;
}
