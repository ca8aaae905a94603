import type { ModelDocument } from "@deadtime/core";
import { quoteForShell } from "@deadtime/io";
import type { TuneOptions } from "@deadtime/tuning";
import type { Source } from "../worker/record.js";
import { FIELDS } from "./fields.js";
import { fitOptions, type Settings } from "./settings.js";

/** The file that the page's commands save the model in, and read it from. */
export const MODEL_FILE = "model.json";

/** A file's name, kept from being taken for a flag. */
const pathOf = (name: string): string => name.replace(/^-/, "./-");

/** Words as a command. PowerShell's quotes are also those of cmd.exe, but for rare words. */
function command(...words: string[]): string {
  const shell = navigator.userAgent.includes("Windows") ? "powershell" : "posix";
  return `deadtime ${words.map((word) => quoteForShell(word, shell)).join(" ")}`;
}

/** The files and flags that read a source as the page does. */
export function recordWords({ file, others }: Source, settings: Settings): string[] {
  const { stepSize, stepTime, pidGain, pidIntegral = 0, pidDerivative = 0 } = settings;
  const step = stepSize === undefined || stepTime === undefined ? stepSize : `${stepSize}@${stepTime}`;
  const pid = {
    pidGain: pidGain && [pidGain, pidIntegral, pidDerivative].join(","),
    pidIntegral: undefined,
    pidDerivative: undefined,
  };
  const values = { ...settings, ...pid, stepSize: step, stepTime: undefined, merge: undefined };
  const flags = Object.entries(FIELDS).flatMap(([key, { flag }]) =>
    [values[key as keyof Settings] ?? []].flat().flatMap((value) => {
      if (typeof value === "boolean") return [value ? flag : flag.replace("--", "--no-")];
      return [flag, String(value)];
    }),
  );
  const paths = others.map(({ name }) => pathOf(name));
  const more =
    settings.merge && paths.length > 0 ? [...paths, "--merge"] : paths.flatMap((path) => ["--join", path]);
  return [pathOf(file.name), ...more, ...flags];
}

/** The command that gives the page's model. */
export function identifyCommand(source: Source, settings: Settings): string {
  return command("identify", ...recordWords(source, settings), "--out", MODEL_FILE);
}

/** The command that gives the page's scan. It takes the settings that read the log, and none that steer a fit. */
export function scanCommand(source: Source, settings: Settings, mode?: number): string {
  const unset = Object.fromEntries(
    [...Object.keys(fitOptions(settings)), "merge"].map((key) => [key, undefined]),
  );
  const words = recordWords(source, { ...settings, ...unset });
  return command(
    "scan",
    ...words,
    ...(mode === undefined ? [] : ["--mode", String(mode)]),
    "--out",
    MODEL_FILE,
  );
}

/** The subcommand and the flags that give the page's tuning. */
export function tuneWords(options: TuneOptions): string[] {
  const { fixedFilter: filterTime, nominal, ...others } = options;
  const flags = Object.entries({ ...others, filterTime }).flatMap(([key, value]) =>
    value === undefined ? [] : [`--${key.replace(/[A-Z]/g, "-$&").toLowerCase()}`, String(value)],
  );
  return ["tune", ...flags, ...(nominal ? ["--nominal"] : [])];
}

/** The commands that make the page's model, if it came from a record, and then run each of `uses` on it. */
export function script({ file, model }: Source, document: ModelDocument, ...uses: string[][]): string {
  const lines = uses.map(([name, ...flags]) =>
    command(name, model ? pathOf(file.name) : MODEL_FILE, ...flags),
  );
  return [...(model ? [] : [document.source?.command]), ...lines].join("\n");
}
