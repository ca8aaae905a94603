import type { Inspection } from "@deadtime/io";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { useBench } from "../state/bench.js";
import { referenceOf } from "./setting.js";

/** No more pairs than this are offered. */
const MOST = 5;

/** The likely pairs of input and output, with the likeliest selected. */
export function Pairs({ pairs, columns, tags = columns }: Inspection): JSX.Element | null {
  const { query, settings, change } = useBench();
  const [selected, select] = useState(0);
  if (pairs.length === 0) return null;
  const built = query.columns.step !== undefined || query.columns.pid !== undefined;
  const columnOf = (reference: string): Inspection["columns"][number] | undefined =>
    tags.find(({ name }) => name === reference) ?? tags[Number(reference) - 1];
  const chosen = (given: string[] | undefined, reference: string): string[] => {
    const column = columnOf(reference);
    return given?.length ? given : [column ? referenceOf(column, tags) : reference];
  };
  function confirm(): void {
    const { input, output } = pairs[selected];
    change({ ...(!built && { inputs: chosen(settings.inputs, input) }), outputs: chosen(settings.outputs, output) });
  }
  return (
    <fieldset class="pairs">
      <legend>The likeliest columns</legend>
      {pairs.slice(0, MOST).map(({ input, output }, k) => (
        <label>
          <input type="radio" name="pair" checked={k === selected} onChange={() => select(k)} />
          {built ? "" : `${columnOf(input)?.name} → `}
          {columnOf(output)?.name}
        </label>
      ))}
      <button class="primary" onClick={confirm}>
        Use these columns
      </button>
    </fieldset>
  );
}
