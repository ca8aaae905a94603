import { printable } from "@deadtime/io";

/** A word as a POSIX shell would need it. */
export function shellWord(word: string): string {
  const safe = printable(word);
  return /^[\w@%+=:,./-]+$/.test(safe) ? safe : `'${safe.replaceAll("'", `'\\''`)}'`;
}

/** A command that can be pasted into a shell. Default: the one that is running. */
export function commandLine(words: string[] = process.argv.slice(2)): string {
  return ["deadtime", ...words.map(shellWord)].join(" ");
}

/** A command to try next, as this user starts the program: in a clone, `deadtime` is not on the path. */
export function suggestion(command: string): string {
  const { npm_lifecycle_event: script, npm_package_name: project } = process.env;
  return `  ${script === "start" && project === "deadtime" ? command.replace("deadtime", "npm -s start --") : command}`;
}
