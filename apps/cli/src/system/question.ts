// What a record leaves open, and the flags that would settle it.
import { suggestion, shellWord } from "./command-line.js";

/** A flag whose value only the user knows. */
export interface Blank {
  /** What stands for the value in a command. */
  placeholder: string;
  /** What the value is. */
  meaning: string;
  /** The values that it can take; absent for a number. */
  choices?: string[];
}

/** Every such flag. */
export const BLANKS = {
  "--dt": { placeholder: "SECONDS", meaning: "the time between rows, in seconds" },
  "--initial-input": { placeholder: "LEVEL", meaning: "the input's level before the first row, such as 0" },
  "--step": { placeholder: "SIZE@TIME", meaning: "how far the input moved and when, such as 5@120" },
  "--pid": {
    placeholder: "KC,TI",
    meaning: "the controller's gain and its integral time in seconds, such as 2,120",
  },
  "--decimal": { placeholder: "MARK", meaning: "the decimal mark", choices: ["point", "comma"] },
  "--date-order": {
    placeholder: "ORDER",
    meaning: "the order of day, month and year",
    choices: ["dmy", "mdy", "ymd"],
  },
  "--time-unit": {
    placeholder: "UNIT",
    meaning: "the unit of the time",
    choices: ["s", "ms", "us", "ns", "min", "h", "d"],
  },
} satisfies Record<string, Blank>;

/** One way to settle a question. */
export interface Answer {
  /** The flags that choose its columns, with their values. */
  words: string[];
  /** The flags that it needs besides. */
  needs: (keyof typeof BLANKS)[];
}

/** A column that can be chosen. */
export interface Offer {
  /** What finds it after `--input` or `--output`. */
  reference: string;
  /** Its name. */
  label: string;
  /** Its range, as text. */
  range: string;
  /** Its course, for a sparkline. */
  outline: number[];
}

/** A question, as plain data. */
export interface Question {
  /** The likely answers, best first. */
  answers: Answer[];
  /** The columns to choose from, should none of those be right. */
  signals: Offer[];
  /** The parts that the command line has left open. */
  open: ("--input" | "--output")[];
}

/** A script is offered this many commands. */
const MOST_COMMANDS = 4;

/** A command with some more flags. They go before any `--`, after which all is a file. */
export function withWords(command: string, words: string[]): string {
  const added = words.map((word) => ` ${shellWord(word)}`).join("");
  return command.includes(" -- ") ? command.replace(" -- ", () => `${added} -- `) : command + added;
}

/** The whole commands that answer a question, best first. */
export function commandsFor({ answers }: Question, command: string): string[] {
  return answers
    .slice(0, MOST_COMMANDS)
    .map(({ words, needs }) =>
      withWords(command, [...words, ...needs.flatMap((flag) => [flag, BLANKS[flag].placeholder])]),
    );
}

/** The lines that offer those commands, and say what to fill in. */
export function offerLines(question: Question, command: string): string[] {
  const commands = commandsFor(question, command);
  if (commands.length === 0) return [];
  const blanks = [...new Set(question.answers.slice(0, MOST_COMMANDS).flatMap(({ needs }) => needs))].map(
    (flag): Blank => BLANKS[flag],
  );
  return [
    commands.length > 1 ? "Try one of these, the likeliest first:" : "Try:",
    ...commands.map(suggestion),
    ...blanks.map(
      ({ placeholder, meaning, choices }) =>
        `${placeholder} is ${meaning}${choices ? `: ${choices.join(", ")}` : ""}.`,
    ),
  ];
}
