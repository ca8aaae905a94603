import type { ColumnPair, Inspection } from "@deadtime/io";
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
  const columnsOf = (reference?: string): Inspection["columns"] =>
    [tags.find(({ name }) => name === reference) ?? tags[Number(reference) - 1] ?? []].flat();
  const chosen = (given: string[] | undefined, columns: Inspection["columns"]): string[] =>
    given?.length ? given : columns.map((column) => referenceOf(column, tags));
  const inputsOf = ({ input, secondInput }: ColumnPair): Inspection["columns"] =>
    built ? [] : [input, secondInput].flatMap(columnsOf);
  function confirm(): void {
    const pair = pairs[selected];
    change({
      ...(!built && { inputs: chosen(settings.inputs, inputsOf(pair)) }),
      outputs: chosen(settings.outputs, columnsOf(pair.output)),
    });
  }
  return (
    <fieldset class="pairs">
      <legend>The likeliest columns</legend>
      {pairs.slice(0, MOST).map((pair, k) => (
        <label>
          <input type="radio" name="pair" checked={k === selected} onChange={() => select(k)} />
          {[inputsOf(pair), columnsOf(pair.output)]
            .map((side) => side.map(({ name }) => name).join(" and "))
            .filter(Boolean)
            .join(" → ")}
        </label>
      ))}
      <button class="primary" onClick={confirm}>
        Use these columns
      </button>
    </fieldset>
  );
}
