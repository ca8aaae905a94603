import type { TuneOptions } from "@deadtime/tuning";
import { FIELDS } from "./fields.js";
import type { Settings } from "./settings.js";

/** The file that the page's commands save the model in, and read it from. */
export const MODEL_FILE = "model.json";

/** Words as a command for a POSIX shell. */
export function command(...words: string[]): string {
  const quoted = words.map((word) =>
    /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.split("'").join(`'\\''`)}'`,
  );
  return `deadtime ${quoted.join(" ")}`;
}

/** The command that gives the page's model. */
export function identifyCommand(file: string, settings: Settings): string {
  const { stepSize, stepTime } = settings;
  const step = stepSize === undefined || stepTime === undefined ? stepSize : `${stepSize}@${stepTime}`;
  const values = { ...settings, stepSize: step, stepTime: undefined };
  const flags = Object.entries(FIELDS).flatMap(([key, { flag }]) =>
    [values[key as keyof Settings] ?? []].flat().flatMap((value) => {
      if (typeof value === "boolean") return [value ? flag : flag.replace("--", "--no-")];
      return [flag, String(value)];
    }),
  );
  return command("identify", file.replace(/^-/, "./-"), ...flags, "--out", MODEL_FILE);
}

/** The command that gives the page's tuning from the saved model. */
export function tuneCommand(options: TuneOptions): string {
  const flags = Object.entries(options).flatMap(([key, value]) =>
    value === undefined ? [] : [`--${key.replace(/[A-Z]/g, "-$&").toLowerCase()}`, String(value)],
  );
  return command("tune", MODEL_FILE, ...flags);
}
