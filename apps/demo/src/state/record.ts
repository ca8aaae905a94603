import { useEffect, useState } from "preact/hooks";
import type { Query, Source, Survey } from "../worker/record.js";
import { lanes } from "./lane.js";
import { columnOptions, layoutOptions, type Settings } from "./settings.js";
import { useTask, type Task } from "./use-task.js";

/** What some files hold under the user's settings. */
export interface RecordState {
  query: Query;
  survey: Task<Survey>;
  /** Whether they make an experiment. */
  readable: boolean;
}

/** Reads a source, and again whenever a setting changes how. */
export function useRecord(source: Source, settings: Settings): RecordState {
  // Reading again at each drag of the window is slow, so the reader is told of it only where that can matter.
  const [windowed, setWindowed] = useState(false);
  const { from, to, merge } = settings;
  const columns = { ...columnOptions(settings), ...(windowed && { from, to }) };
  const query = { source, layout: layoutOptions(settings), columns, merge };
  const survey = useTask(
    source.model ? undefined : (signal) => lanes.record.run(signal, (api) => api.survey(query), 1000),
    query,
  );
  const { runs = [], split = false, problems } = survey.value ?? {};
  const matters =
    runs.length > 1 || split || problems?.some(({ code }) => code === "time-goes-back") === true;
  useEffect(() => setWindowed((last) => last || matters), [matters]);
  return { query, survey, readable: !survey.busy && problems?.length === 0 };
}
