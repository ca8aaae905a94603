import type { ModelDocument } from "@deadtime/core";
import type {
  MsRange,
  RelativeGainArray,
  RuleComparison,
  RuleOutcome,
  TimeSettings,
  Tuning,
} from "@deadtime/tuning";
import { markup, type Content } from "../markup.js";
import { plotClosedLoop } from "../plots/loop.js";
import { figure, formatTime, withUnit } from "../units.js";
import { alert, bullets, HALF, plate, section, table } from "./parts.js";

const RULES: Record<Tuning["rule"], string> = {
  optimal: "Optimum",
  simc: "SIMC",
  amigo: "AMIGO",
  lambda: "Lambda",
  imc: "IMC",
  "ziegler-nichols": "Ziegler–Nichols",
  "cohen-coon": "Cohen–Coon",
};

/** `null` stands for infinity in every margin and integral time. */
function show(value: number | null, suffix: string = ""): string {
  return value === null ? "∞" : figure(value) + suffix;
}

function settings({ forms, form, timeUnit, gainUnit, td, inputSpan }: Tuning): Content {
  const only = <Cell>(condition: boolean, cell: Cell): Cell[] => (condition ? [cell] : []);
  const timed = (name: string, law: string, values: TimeSettings | null): Content[] => [
    name,
    markup`<code>${law}</code>`,
    values ? `Kc = ${show(values.kc)}` : "none exists",
    (values && `Ti = ${show(values.ti, ` ${timeUnit}`)}`) || "",
    ...only(td > 0, values ? `Td = ${show(values.td, ` ${timeUnit}`)}` : ""),
    ...only(inputSpan !== null, values ? show(values.proportionalBand, " %") : ""),
    values ? show(values.repeatsPerMinute) : "",
  ];
  const { kp, ki, kd } = forms.parallel;
  const rows = [
    timed(td > 0 ? "Ideal" : "Ideal or series", `Kc(1 + 1/(Ti s)${td > 0 ? " + Td s" : ""})`, forms.ideal),
    [
      "Parallel",
      markup`<code>kp + ki/s${td > 0 && " + kd s"}</code>`,
      `kp = ${show(kp)}`,
      `ki = ${show(ki, ` /${timeUnit}`)}`,
      ...only(td > 0, `kd = ${show(kd, ` ${timeUnit}`)}`),
      ...only(inputSpan !== null, ""),
      "",
    ],
    ...only(td > 0, timed("Series", "Kc(1 + 1/(Ti s))(1 + Td s)", forms.series)),
  ];
  const headings = ["Form", "Law", withUnit("Gain", gainUnit), "Integral", ...only(td > 0, "Derivative")];
  const chosen = form === "parallel" ? 1 : form === "series" && td > 0 ? 2 : 0;
  return table([...headings, ...only(inputSpan !== null, "Proportional band"), "Repeats/min"], rows, chosen);
}

function conventions(loop: Tuning): Content {
  const { filterTime, derivativeFilter, timeUnit, inputSpan, outputSpan, sampleTime } = loop;
  return bullets(
    [
      loop.actionText,
      filterTime !== null &&
        `The derivative is filtered by a lag of ${show(filterTime)} ${timeUnit} (N = ${show(derivativeFilter)}).`,
      inputSpan !== null &&
        `Gains are in percent of span: ${figure(inputSpan, 7)} for the controller’s output, ${figure(outputSpan ?? 100, 7)} for the measurement.`,
      sampleTime !== null && `The controller samples every ${formatTime(sampleTime)}.`,
    ].filter(Boolean),
  );
}

function spread(range: MsRange | null): Content {
  if (!range) return false;
  const [low, high] = [range.low, range.high].map((ms) => (ms === null ? "unstable" : ms.toFixed(2)));
  const unstable = Math.round(range.unstableFraction * range.draws);
  return markup`<p class="quiet">Over the model’s uncertainty, Ms runs from ${low} to ${high} (5th to 95th percentile).
    ${unstable > 0 && `The loop is unstable on ${unstable} of ${range.draws} models drawn. `}Above 2 is aggressive.</p>`;
}

function margins(loop: Tuning): Content {
  const { gainMargin, lowerGainMargin, delayMargin, setpoint } = loop;
  return table(
    [
      "Peak sensitivity Ms",
      "Gain margin",
      "Phase margin",
      "Delay margin",
      "Set-point overshoot",
      "Settles to 2 % in",
    ],
    [
      [
        loop.ms.toFixed(2),
        show(gainMargin, "×") + (lowerGainMargin === null ? "" : ` up, ${show(lowerGainMargin, "×")} down`),
        show(loop.phaseMargin, "°"),
        delayMargin === null ? "∞" : formatTime(delayMargin),
        `${setpoint.overshoot.toFixed(0)} %`,
        formatTime(setpoint.settlingTime),
      ],
    ],
  );
}

function comparison(recommended: Tuning, rules: RuleOutcome[]): Content {
  const { timeUnit, form, controller, msRange, addedDelay } = recommended;
  const derivative = controller === "pid";
  const row = (title: string, loop: Tuning): Content[] => [
    title,
    show(loop.kc),
    show(loop.ti),
    ...(derivative ? [show(loop.td)] : []),
    loop.ms.toFixed(2),
    ...(msRange ? [loop.msRange ? (loop.msRange.high?.toFixed(2) ?? "unstable") : "–"] : []),
    show(loop.gainMargin, "×"),
    show(loop.phaseMargin, "°"),
    loop.load.iae === null ? "∞" : figure(loop.load.iae / (recommended.load.iae ?? Infinity)),
  ];
  const times = [`Ti (${timeUnit})`, ...(derivative ? [`Td (${timeUnit})`] : [])];
  const rows = [
    row("Recommended", recommended),
    ...rules.flatMap(({ title, tuning }) => (tuning ? [row(title, tuning)] : [])),
  ];
  return markup`<div class="whole"><h3>Published rules, in ${form === "series" ? "series" : "ideal"} form</h3>
    ${table(["Rule", "Kc", ...times, "Ms", ...(msRange ? ["Worst Ms"] : []), "Gain margin", "Phase margin", "Load error"], rows, 0)}
    <p class="quiet">The load error is the integral of the absolute error after a load step, as a multiple of the recommendation’s.
    ${!!msRange && "The worst Ms is the 95th percentile over the model’s uncertainty."}
    ${addedDelay > 0 && `The recommendation allows for ${formatTime(addedDelay)} more delay than the model has, so a rule can look better on the model and be less safe on the plant.`}
    ${rules.map(({ title, reason }) => reason !== null && markup`<br>${title}: ${reason}`)}</p></div>`;
}

function interaction({ inputs, outputs, gains }: RelativeGainArray): Content {
  const rows = outputs.map((name, i) => [name, ...gains[i].map((gain) => figure(gain))]);
  return markup`<div class="whole"><h3>Relative gain array</h3>${table(["Output", ...inputs], rows)}
    <p class="quiet">Pair signals whose relative gain is near 1, and never those at 0 or less.</p></div>`;
}

function describeLoop(document: ModelDocument, loop: Tuning): Content {
  const output = document.outputs.find(({ name }) => name === loop.output);
  const inputUnit = output?.channels.find(({ input }) => input === loop.input)?.inputUnit;
  const plots = (["setpoint", "load"] as const).map((response) =>
    plate(plotClosedLoop(loop, { ...HALF, response, inputUnit, outputUnit: output?.unit })),
  );
  const own = loop.warnings.filter(
    ({ message }) => !document.warnings.some((shown) => shown.message === message),
  );
  const basis =
    loop.targetMs === null
      ? `by the ${RULES[loop.rule]} rule`
      : `with the best load rejection at Ms ≤ ${figure(loop.targetMs)}`;
  const pair = loop.output === null ? "" : ` of ${loop.output} by ${loop.input}`;
  const cautions = [
    ...(document.warnings.length > 0
      ? ["They rest on the model, so the warnings at the top of this report apply to them."]
      : []),
    ...own.map(({ message }) => message),
  ];
  return markup`<div class="whole"><h3>${loop.controller.toUpperCase()} control${pair}, ${basis}</h3>
    ${alert("Before you use these settings", cautions)}${settings(loop)}${conventions(loop)}</div>
    <div class="whole">${margins(loop)}${spread(loop.msRange)}</div><div class="pair">${plots}</div>
    ${loop.notes.length > 0 && markup`<p class="quiet">${loop.notes.join(" ")}</p>`}`;
}

/** Each loop's settings, margins and responses, after the relative gain array if there is one. */
export function tuningSection(document: ModelDocument, results: (Tuning | RuleComparison)[]): Content {
  const loops = results.map((result) =>
    "recommended" in result ? result : { recommended: result, rules: [] },
  );
  const array = loops[0]?.recommended.interaction;
  return section(
    "Tuning",
    !!array && interaction(array),
    loops.map(({ recommended, rules }) => [
      describeLoop(document, recommended),
      rules.length > 0 && comparison(recommended, rules),
    ]),
  );
}
