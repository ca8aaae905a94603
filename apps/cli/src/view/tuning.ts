import { printable } from "@deadtime/io";
import { formatModel, formatNumber } from "@deadtime/lti";
import type { MsRange, RelativeGainArray, RuleComparison, TimeSettings, Tuning } from "@deadtime/tuning";
import { colors } from "../system/terminal.js";
import { noteLines, seconds, section, table, warningLines, wrap } from "./text.js";

/** `null` stands for infinity in every margin and integral time. */
const show = (value: number | null, suffix: string = "", digits: number = 4): string =>
  value === null ? "∞" : formatNumber(value, digits) + suffix;

const facts = (rows: ([string, string] | false)[]): string[] =>
  rows.flatMap((row) => (row ? wrap(`  ${row[0].padEnd(16)}`, printable(row[1])) : []));

function heading({ controller, input, output, model, rule, targetMs }: Tuning): string[] {
  const basis = targetMs === null ? `The ${rule} rule` : `The best load rejection with Ms ≤ ${targetMs}`;
  return [
    colors.bold(`${controller.toUpperCase()} control of ${printable(`${output} by ${input}`)}`),
    ...wrap("", `${basis}, for G(s) = ${formatModel(model)}`),
  ];
}

function settings(tuning: Tuning): string[] {
  const { form, equation, kc, ti, td, kp, ki, kd, timeUnit: unit, gainUnit, inputSpan, outputSpan } = tuning;
  const gain = printable(gainUnit);
  const terms =
    form === "parallel"
      ? [
          ["kp", show(kp), gain],
          ["ki", show(ki), `${gain} per ${unit}`.trim()],
          ["kd", show(kd), `${gain} × ${unit}`.replace(/^ × /, "")],
        ]
      : [
          ["Kc", show(kc), gain],
          ["Ti", show(ti), `${unit} per repeat`],
          ["Td", show(td), unit],
        ];
  const lines = terms.map(([name, value, suffix]) =>
    `  ${colors.bold(colors.cyan(`${name} = ${value}`))} ${suffix}`.trimEnd(),
  );
  return [
    ...lines,
    "",
    ...facts([
      ["form", `${form}: ${equation}`],
      ["action", tuning.actionText],
      [
        "scaling",
        inputSpan === null
          ? "the signals' own units, not % of span"
          : `% of span: ${inputSpan} for the controller's output, ${outputSpan} for the measurement`,
      ],
      ["sample time", tuning.sampleTime === null ? "continuous" : seconds(tuning.sampleTime)],
    ]),
  ];
}

function everyForm({ forms, timeUnit: unit, td, inputSpan }: Tuning): string[] {
  const derivative = (cell: string): string[] => (td > 0 ? [cell] : []);
  const timed = (name: string, values: TimeSettings | null): string[] =>
    values
      ? [
          name,
          `Kc ${show(values.kc)}`,
          `Ti ${show(values.ti, ` ${unit}`)}`,
          ...derivative(`Td ${show(values.td, ` ${unit}`)}`),
          `PB ${show(values.proportionalBand, inputSpan === null ? " %*" : " %")}`,
          show(values.repeatsPerMinute, " repeats/min"),
        ]
      : [name, "none"];
  const { kp, ki, kd } = forms.parallel;
  const rows = [
    timed("ideal", forms.ideal),
    timed("series", forms.series),
    [
      "parallel",
      `kp ${show(kp)}`,
      `ki ${show(ki, ` /${unit}`)}`,
      ...derivative(`kd ${show(kd, ` ${unit}`)}`),
    ],
  ];
  const caveat = "The proportional band holds only if the input's and output's spans are equal.";
  return section("The same controller in each form", [
    ...table([], rows),
    ...(inputSpan === null ? wrap("  * ", caveat) : []),
  ]);
}

function spread(range: MsRange | null): string {
  if (!range) return "";
  const [low, high] = [range.low, range.high].map((ms) => ms?.toFixed(2) ?? "unstable");
  return ` (${low} to ${high} over the model's uncertainty)`;
}

function behaviour(tuning: Tuning): string[] {
  const { ms, msRange, gainMargin, lowerGainMargin, phaseMargin, delayMargin, setpoint, load } = tuning;
  const settles = (time: number): string => `settles to 2 % in ${show(time, " s", 3)}`;
  return section(
    "The loop is stable on the model",
    facts([
      ["Ms", ms.toFixed(2) + spread(msRange)],
      [
        "gain margin",
        show(gainMargin, "×", 3) +
          (lowerGainMargin === null ? "" : ` up, ${show(lowerGainMargin, "×", 3)} down`),
      ],
      ["phase margin", show(phaseMargin, "°", 3)],
      ["delay margin", show(delayMargin, " s", 3)],
      ["set-point step", `overshoot ${setpoint.overshoot.toFixed(0)} %, ${settles(setpoint.settlingTime)}`],
      [
        "unit load step",
        `peak ${show(load.peak, "", 3)}, IAE ${show(load.iae, "", 3)}, ${settles(load.settlingTime)}`,
      ],
    ]),
  );
}

function ruleLines({ recommended, rules }: RuleComparison): string[] {
  if (rules.length === 0) return [];
  const { form, timeUnit: unit, controller } = recommended;
  const count = controller === "pid" ? 3 : 2;
  const names =
    form === "parallel" ? ["kp", `ki (/${unit})`, `kd (${unit})`] : ["Kc", `Ti (${unit})`, `Td (${unit})`];
  const row = (title: string, loop: Tuning): string[] => [
    // Settings that a series controller cannot take come in another form.
    loop.form === form ? title : `${title} (${loop.form} form)`,
    ...(form === "parallel" ? [loop.kp, loop.ki, loop.kd] : [loop.kc, loop.ti, loop.td])
      .slice(0, count)
      .map((value) => show(value)),
    loop.ms.toFixed(2),
    show(loop.gainMargin, "×", 3),
    show(loop.phaseMargin, "°", 3),
    show(loop.load.iae, "", 3),
  ];
  const header = ["", ...names.slice(0, count), "Ms", "GM", "PM", "load IAE"];
  const rows = [
    row("recommended", recommended).map(colors.bold),
    ...rules.flatMap(({ title, tuning }) => (tuning ? [row(title, tuning)] : [])),
  ];
  return section(`Published rules, in ${form} form`, [
    ...table(header, rows, [...header.keys()].slice(1)),
    ...rules.flatMap(({ reason }) => (reason === null ? [] : wrap("  - ", printable(reason)))),
  ]);
}

function interactionLines({ inputs, outputs, gains, pairing }: RelativeGainArray, tuned: Tuning): string[] {
  const rows = outputs.map((output, i) => [
    printable(output),
    ...gains[i].map((gain, j) =>
      output === tuned.output && inputs[j] === tuned.input
        ? colors.bold(`[${show(gain, "", 3)}]`)
        : `${show(gain, "", 3)} `,
    ),
  ]);
  const pairs = pairing?.map(({ input, output }) => `${input} → ${output}`).join(", ") ?? "none is sound";
  return section("Relative gain array (the tuned pair in brackets)", [
    ...table(
      ["", ...inputs.map((name) => `${printable(name)} `)],
      rows,
      inputs.map((_, j) => j + 1),
    ),
    ...wrap("  Suggested pairs: ", printable(pairs)),
  ]);
}

/** A tuning, with any rules beside it, as blocks of lines. */
export function tuningBlocks(comparison: RuleComparison): string[][] {
  const tuning = comparison.recommended;
  return [
    tuning.interaction ? interactionLines(tuning.interaction, tuning) : [],
    heading(tuning),
    settings(tuning),
    everyForm(tuning),
    behaviour(tuning),
    ruleLines(comparison),
    noteLines(tuning.notes),
    warningLines(tuning.warnings),
  ];
}
