import type { ModelDocument } from "@deadtime/core";
import type { StableLoop, Tuning, UnstableLoop } from "@deadtime/tuning";
import type { JSX } from "preact";
import { NumberField } from "../parts/controls.js";
import { figure } from "../parts/format.js";
import { ProblemAlert } from "../parts/messages.js";
import { useBench } from "../state/bench.js";
import { lanes, PATIENT } from "../state/lane.js";
import { useTask, type Task } from "../state/use-task.js";

type Loop = StableLoop | UnstableLoop;

const termsOf = (form?: string): readonly ("kp" | "ki" | "kd" | "kc" | "ti" | "td")[] =>
  form === "parallel" ? ["kp", "ki", "kd"] : ["kc", "ti", "td"];

/** The loop under the settings that the user has now, once a gain is given. */
export function usePresentLoop(id: string, document: ModelDocument, tuning?: Tuning): Task<Loop> {
  const { tuning: options, present } = useBench();
  const { form, timeUnit, inputSpan, outputSpan, sampleTime, derivativeFilter, input, output } = options;
  const terms = termsOf(form);
  // Most controllers take the gains without a sign, beside a switch for the action.
  const sign = Math.sign(tuning?.kc ?? 1);
  const given = terms.flatMap((term) => {
    const value = present[term];
    return value ? [[term, term.startsWith("k") ? sign * Math.abs(value) : value] as const] : [];
  });
  const settings = {
    form,
    timeUnit,
    inputSpan,
    outputSpan,
    sampleTime,
    derivativeFilter,
    input,
    output,
    draws: 0,
    ...Object.fromEntries(given),
  };
  return useTask(
    present[terms[0]]
      ? (signal) => lanes.quick.run<Loop>(signal, (api) => api.analyzeLoop(document, settings), PATIENT)
      : undefined,
    [id, settings],
  );
}

/** Fields for the controller in service, and how its loop does on the model. */
export function PresentController({ task: { value: loop, problem } }: { task: Task<Loop> }): JSX.Element {
  const { tuning, present, setPresent } = useBench();
  return (
    <details class="present" open={loop ? true : undefined}>
      <summary>Compare with your present settings</summary>
      <p class="quiet">In the form and units chosen above, with the same action.</p>
      <div class="fields">
        {termsOf(tuning.form).map((term) => (
          <NumberField
            key={term}
            label={`Present ${term[0].toUpperCase()}${term[1]}`}
            blank="None"
            value={present[term] ?? undefined}
            onChange={(value) => setPresent({ ...present, [term]: value })}
          />
        ))}
      </div>
      {problem && <ProblemAlert problem={problem} />}
      <p role="status" class={loop?.stable && loop.ms <= 2 ? "" : "caution"}>
        {loop &&
          (loop.stable
            ? `They give Ms ${loop.ms.toFixed(2)}, a gain margin of ${figure(loop.gainMargin)} and a phase margin of ${figure(loop.phaseMargin)}°.`
            : "On this model, they make the loop unstable.")}
      </p>
    </details>
  );
}
