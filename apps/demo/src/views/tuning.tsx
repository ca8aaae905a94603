import type { TuneOptions } from "@deadtime/tuning";
import type { JSX } from "preact";
import { Code } from "../parts/code.js";
import { NumberField, Segmented, Select, Slider } from "../parts/controls.js";
import { Notes, ProblemAlert, Progress, Warnings } from "../parts/messages.js";
import { useBench, type Fitted } from "../state/bench.js";
import { script, tuneWords } from "../state/command.js";
import { choicesOf } from "../state/fields.js";
import { lanes } from "../state/lane.js";
import { useTask } from "../state/use-task.js";
import { PresentController, usePresentLoop } from "./present-controller.js";
import { Gains, Interaction, Law, Margins, Responses, Rules } from "./tuning-parts.js";

const NUMBERS = {
  inputSpan: ["Input span", "Own units"],
  outputSpan: ["Output span", "Own units"],
  sampleTime: ["Sample time (s)", "Continuous"],
  derivativeFilter: ["Derivative filter N", "10"],
} as const;

/** A drag of the slider overtakes many designs, and each is quicker to finish than a worker is to replace. */
const GRACE = 3000;

/** The controller for the model in use, from gentle to aggressive. */
export function TuningView({ fitted: { id, document } }: { fitted: Fitted }): JSX.Element {
  const { tuning: options, setTuning, query } = useBench();
  const set = (change: TuneOptions): void => setTuning({ ...options, ...change });
  const task = useTask(
    (signal) => lanes.quick.run(signal, (api) => api.tune(document, options), GRACE),
    [id, options],
    true,
  );
  const common = { ...options, ms: undefined, rule: undefined, draws: 0 };
  const rules = useTask(
    (signal) => lanes.quick.run(signal, (api) => api.compareRules(document, common), GRACE),
    [id, common],
  );
  const tuning = task.value;
  const present = usePresentLoop(id, document, tuning);
  const ms = options.ms ?? 1.6;
  const names = {
    output: document.outputs.map(({ name }) => name),
    input: document.outputs[0].channels.map(({ input }) => input),
  };
  const [subject] = task.problem?.reason.split(" ") ?? [];
  const label = Object.entries(NUMBERS).find(([name]) => name === subject)?.[1][0];
  return (
    <div class="stack" aria-busy={task.busy || rules.busy || present.busy}>
      <Progress task={task} label="Tuning the loop" />
      <Warnings warnings={tuning?.warnings ?? document.warnings} />
      <div class="result">
        <div class="stack summary">
          <section class="card" aria-label="Settings">
            {(names.input.length > 1 || names.output.length > 1) && (
              <div class="fields">
                {(["output", "input"] as const).map((role) => (
                  <Select
                    label={role === "output" ? "Output" : "Input"}
                    blank={!options[role] && tuning?.[role] ? `${tuning[role]} (suggested)` : "Choose…"}
                    choices={names[role].map((name) => [name, name])}
                    value={options[role]}
                    onChange={(name) => set({ [role]: name })}
                  />
                ))}
              </div>
            )}
            <Slider
              label="Aggressiveness"
              text={options.rule ? "Set by a rule" : `Ms ≤ ${ms.toFixed(2)}`}
              ends={["Gentle", "Aggressive"]}
              min={1.1}
              max={2.6}
              step={0.02}
              value={options.rule && tuning ? tuning.ms : ms}
              onChange={(value) => set({ ms: value, rule: undefined })}
            />
            {task.problem && (
              <ProblemAlert
                problem={
                  label
                    ? { ...task.problem, reason: task.problem.reason.replace(subject, label) }
                    : task.problem
                }
              />
            )}
            {tuning && <Gains {...tuning} />}
          </section>
          <section class="card" aria-label="Controller">
            {tuning && <Law {...tuning} />}
            <div class="fields">
              <Segmented
                label="Controller"
                value={options.controller ?? tuning?.controller ?? "pi"}
                onChange={(controller) => set({ controller })}
                choices={choicesOf({ pi: "PI", pid: "PID" })}
              />
              <Select
                label="Form"
                value={options.form ?? "ideal"}
                onChange={(form) => set({ form })}
                choices={choicesOf({ ideal: "Ideal (ISA)", parallel: "Parallel", series: "Series" })}
              />
              <Select
                label="Times in"
                value={options.timeUnit ?? "s"}
                onChange={(timeUnit) => set({ timeUnit })}
                choices={choicesOf({ ms: "Milliseconds", s: "Seconds", min: "Minutes", h: "Hours" })}
              />
              {(["sampleTime", "inputSpan", "outputSpan", "derivativeFilter"] as const).map(
                (name) =>
                  (name !== "derivativeFilter" ||
                    options[name] !== undefined ||
                    tuning?.controller === "pid") && (
                    <NumberField
                      key={name}
                      label={NUMBERS[name][0]}
                      blank={NUMBERS[name][1]}
                      value={options[name] ?? undefined}
                      onChange={(value) => set({ [name]: value })}
                    />
                  ),
              )}
            </div>
            <PresentController task={present} />
          </section>
        </div>
        {tuning && (
          <section class="card" aria-label="Closed loop">
            <Margins {...tuning} />
            <Responses tuning={tuning} present={present.value?.stable ? present.value : undefined} />
            <Notes notes={tuning.notes} />
          </section>
        )}
      </div>
      {tuning?.interaction && <Interaction {...tuning.interaction} />}
      {rules.value && (
        <Rules
          rules={rules.value.rules}
          used={options.rule}
          onUse={(rule) => set({ rule, ms: undefined, controller: rules.value?.recommended.controller })}
        />
      )}
      {tuning && (
        <section class="card">
          <Code label="Command for this tuning" text={script(query.source, document, tuneWords(options))} />
        </section>
      )}
    </div>
  );
}
