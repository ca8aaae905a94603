// The menu that settles a record's open questions at a terminal. It is drawn on standard error, as progress is.
import { DeadtimeError } from "@deadtime/core";
import { printable } from "@deadtime/io";
import { isCancel, select, text } from "@clack/prompts";
import type { Option } from "commander";
import { type Answer, type Blank, BLANKS, type Offer, type Question } from "../system/question.js";
import { sparkline } from "./plot.js";

const STREAMS = { input: process.stdin, output: process.stderr };

/** A name is cut to this many characters, so that a pair fits in the 64 that the menu leaves of a line of 80. */
const NAME_WIDTH = 18;

/** Ends the menu when the user presses Escape or Ctrl-C. */
class Cancelled extends Error {}

function answered<Value>(value: Value): Exclude<Value, symbol> {
  if (isCancel(value)) throw new Cancelled();
  return value as Exclude<Value, symbol>;
}

/** Some columns as their names, in one width, and their sparklines. */
function drawn(offers: Offer[], points: number): string[] {
  const names = offers.map(({ label }) =>
    label.length > NAME_WIDTH ? `…${label.slice(1 - NAME_WIDTH)}` : label,
  );
  const width = Math.max(...names.map(({ length }) => length));
  return offers.map(({ outline }, k) => {
    const values = Float64Array.from(
      { length: points },
      (_, x) => outline[Math.round((x * (outline.length - 1)) / (points - 1))],
    );
    return `${names[k].padEnd(width)} ${sparkline(values)}`;
  });
}

async function chooseAnswer({ answers, signals, open }: Question): Promise<Answer> {
  if (open.length === 0) {
    const options = answers.map(({ words }, k) => ({
      value: k,
      label: words[1] ? `The column ${words[1]}` : "A sample period",
    }));
    return answers[
      answers.length > 1
        ? answered(await select({ ...STREAMS, message: "Choose what gives the time", options }))
        : 0
    ];
  }
  const offerOf = (reference: string): Offer =>
    signals.find((signal) => signal.reference === reference) ?? {
      reference,
      label: printable(reference),
      range: "",
      outline: [0],
    };
  const named = ({ words }: Answer, flag: string): Offer[] =>
    words.flatMap((word, k) => (k % 2 === 1 && words[k - 1] === flag ? offerOf(word) : []));
  const whole = answers.filter((answer) => open.every((flag) => named(answer, flag).length > 0));
  if (whole.length === 0 && answers.length > 0) return answers[0];
  const sides = open.map((flag) =>
    drawn(
      whole.map((answer) => named(answer, flag)[0]),
      open.length > 1 ? 11 : 24,
    ),
  );
  const besides = (answer: Answer): string =>
    named(answer, "--input")
      .slice(1)
      .map(({ label }) => `\n  and ${label}`)
      .join("");
  const roles = open.map((flag) => (flag === "--input" ? "what you moved" : "what responded"));
  const options = [
    ...whole.map((answer, k) => ({
      value: k,
      label: sides.map((side) => side[k]).join(" → ") + besides(answer),
    })),
    { value: -1, label: "Other columns" },
  ];
  const chosen =
    whole.length === 0
      ? -1
      : answered(await select({ ...STREAMS, message: `Choose ${roles.join(" → ")}`, options }));
  if (chosen >= 0) return whole[chosen];

  const words: string[] = [];
  for (const [k, flag] of open.entries()) {
    const left = signals.filter(({ reference }) => reference !== words[1]);
    const columns = drawn(left, 20).map((label, c) => ({
      value: left[c].reference,
      label: `${label}  ${printable(left[c].range)}`,
    }));
    words.push(
      flag,
      answered(await select({ ...STREAMS, message: `Choose ${roles[k]}`, options: columns, maxItems: 12 })),
    );
  }
  // Whatever else these need is asked when they are tried.
  return { words, needs: [] };
}

/** Asks for a flag's value, until it is one that the flag takes. */
async function fill({ meaning, choices }: Blank, option: Option | undefined): Promise<string> {
  const message = `Give ${meaning}`;
  if (choices)
    return answered(await select({ ...STREAMS, message, options: choices.map((value) => ({ value })) }));
  function validate(value: string = ""): string | undefined {
    try {
      return void option?.parseArg?.(value, undefined);
    } catch (error) {
      return error instanceof DeadtimeError ? error.message : String(error);
    }
  }
  return answered(await text({ ...STREAMS, message, validate })).trim();
}

/** Asks a question, and returns the words to add to the command; nothing if the user gives up. */
export async function ask(question: Question, flags: readonly Option[]): Promise<string[] | undefined> {
  try {
    const { words, needs } = await chooseAnswer(question);
    const all = [...words];
    for (const flag of needs)
      all.push(
        flag,
        await fill(
          BLANKS[flag],
          flags.find(({ long }) => long === flag),
        ),
      );
    return all;
  } catch (error) {
    if (error instanceof Cancelled) return undefined;
    throw error;
  }
}
