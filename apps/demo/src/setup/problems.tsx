import type { Problem } from "@deadtime/io";
import type { JSX } from "preact";
import { ProblemAlert } from "../parts/messages.js";
import { useBench } from "../state/bench.js";
import { FIELDS, settingsIn } from "../state/fields.js";
import type { Settings } from "../state/settings.js";
import { Columns } from "./columns.js";
import { Pairs } from "./pairs.js";
import { ResetButton, SettingList } from "./setting.js";

/** These are questions and not faults. Their own advice, on how to type a flag, means nothing beside the columns. */
const QUESTIONS: Record<string, string> = {
  "column-required": "Choose below: the input is what you moved, and the output is what responded.",
  "time-required": "Choose the time column below, or give the time between rows.",
};

function Question({ code, reason, remedy }: Problem): JSX.Element {
  const names = settingsIn(remedy).filter(
    (name) => name !== "inputs" && name !== "outputs" && name !== "time",
  );
  return (
    <div class="message question" role="alert">
      <p>
        <b>{reason.replace(/ The \w+ are .*/s, "")}</b> {QUESTIONS[code]}
        {names.includes("stepSize") && " If the input was not recorded, give the step that you made."}
      </p>
      <SettingList names={names} />
    </div>
  );
}

function Fault(problem: Problem): JSX.Element {
  const [subject] = problem.reason.split(" ");
  // A bad value is reported by its option's name.
  const reason = Object.hasOwn(FIELDS, subject)
    ? problem.reason.replace(subject, FIELDS[subject as keyof Settings].flag)
    : problem.reason;
  return (
    <ProblemAlert problem={{ ...problem, reason }}>
      <SettingList names={settingsIn(`${reason} ${problem.remedy}`)} />
      <ResetButton />
    </ProblemAlert>
  );
}

/** What stands between the file and a model, each beside the controls that it names. */
export function SetupProblems({ problems }: { problems: Problem[] }): JSX.Element {
  const survey = useBench().survey.value;
  return (
    <>
      {problems.map((problem) =>
        QUESTIONS[problem.code] ? (
          <Question key={problem.code} {...problem} />
        ) : (
          <Fault key={problem.code} {...problem} />
        ),
      )}
      {survey?.inspection.problems.some(({ code }) => code === "column-required") && (
        <Pairs key={JSON.stringify(survey.inspection.pairs)} {...survey.inspection} />
      )}
      {survey && problems.some(({ code }) => QUESTIONS[code]) && <Columns {...survey} large />}
    </>
  );
}
