import type { JSX } from "preact";
import { useId, useLayoutEffect, useState } from "preact/hooks";
import type { Choice } from "../state/fields.js";

interface Control<Value> {
  label: string;
  value: Value;
  onChange(value: Value): void;
}

/** A list of choices. With `blank`, its first entry stands for none of them. */
export function Select<Value>({
  label,
  value,
  onChange,
  choices,
  blank,
}: Control<Value | undefined> & { choices: readonly Choice<Value>[]; blank?: string }): JSX.Element {
  const id = useId();
  const index = choices.findIndex(([choice]) => choice === value);
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select
        id={id}
        class={blank && index < 0 ? "blank" : ""}
        value={index}
        onChange={({ currentTarget }) => onChange(choices[Number(currentTarget.value)]?.[0])}
      >
        {blank && <option value={-1}>{blank}</option>}
        {choices.map(([, text], k) => (
          <option value={k}>{text}</option>
        ))}
      </select>
    </div>
  );
}

/** A number that may be left blank. It takes effect on Enter or on leaving the field. */
export function NumberField({
  label,
  value,
  onChange,
  blank,
}: Control<number | undefined> & { blank: string }): JSX.Element {
  const id = useId();
  const [draft, setDraft] = useState<string>();
  const [wrong, setWrong] = useState(false);
  const settle = (): void => {
    setDraft(undefined);
    setWrong(false);
  };
  useLayoutEffect(settle, [value]);
  function commit(text: string): void {
    // A comma is a decimal mark, unless it could be one of thousands.
    const number = Number(text.replace("−", "-").replace(/(?<=^-?0),|,(?!\d{3}$)/, "."));
    if (!Number.isFinite(number)) return setWrong(true);
    settle();
    onChange(text === "" ? undefined : number);
  }
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <input
        id={id}
        autocomplete="off"
        spellcheck={false}
        placeholder={blank}
        value={draft ?? value ?? ""}
        aria-invalid={wrong}
        aria-describedby={wrong ? `${id}-fault` : undefined}
        onInput={({ currentTarget }) => setDraft(currentTarget.value)}
        onChange={({ currentTarget }) => commit(currentTarget.value.trim())}
      />
      {wrong && (
        <small id={`${id}-fault`} role="alert">
          Give a plain number, such as 2.5.
        </small>
      )}
    </div>
  );
}

/** A few choices side by side. */
export function Segmented<Value>({
  label,
  value,
  onChange,
  choices,
}: Control<Value> & { choices: readonly Choice<Value>[] }): JSX.Element {
  const id = useId();
  return (
    <div class="segmented" role="radiogroup" aria-labelledby={id}>
      <span id={id}>{label}</span>
      <div>
        {choices.map(([choice, text]) => (
          <label>
            <input type="radio" name={id} checked={choice === value} onChange={() => onChange(choice)} />
            {text}
          </label>
        ))}
      </div>
    </div>
  );
}

interface SliderProps extends Control<number> {
  min: number;
  max: number;
  step: number;
  /** The value in words. */
  text: string;
  ends?: [string, string];
}

/** A slider that reports every move. */
export function Slider({ label, value, onChange, text, ends, ...limits }: SliderProps): JSX.Element {
  const id = useId();
  return (
    <div class="slider">
      <label for={id}>{label}</label>
      <b>{text}</b>
      <input
        id={id}
        type="range"
        {...limits}
        value={value}
        aria-valuetext={text}
        onInput={({ currentTarget }) => onChange(currentTarget.valueAsNumber)}
      />
      {ends?.map((end) => (
        <small>{end}</small>
      ))}
    </div>
  );
}
