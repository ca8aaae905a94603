import { resample, sampleTimes } from "@deadtime/signals";
import type { RelativeGainArray, RuleOutcome, StableLoop, Tuning } from "@deadtime/tuning";
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { figure } from "../parts/format.js";
import { Table, UseCell } from "../parts/table.js";
import type { Line } from "../plot/figure.js";
import type { View } from "../plot/options.js";
import { Plot } from "../plot/plot.js";

interface Fact {
  name: string;
  value: string;
  remark?: string;
}

function Facts({ facts, kind }: { facts: Fact[]; kind: string }): JSX.Element {
  return (
    <dl class={`facts ${kind}`}>
      {facts.map(({ name, value, remark }) => (
        <div>
          <dt>{name}</dt>
          <dd>{value}</dd>
          {remark && <dd class="quiet">{remark}</dd>}
        </div>
      ))}
    </dl>
  );
}

/** The settings to enter, in the chosen form. */
function gainsOf({ form, controller, kc, ti, td, kp, ki, kd, gainUnit, timeUnit }: Tuning): Fact[] {
  const terms: [string, number | null, string][] =
    form === "parallel"
      ? [
          ["Kp", kp, gainUnit],
          ["Ki", ki, `Kp’s unit per ${timeUnit}`],
          ["Kd", kd, `Kp’s unit × ${timeUnit}`],
        ]
      : [
          ["Kc", kc, gainUnit],
          ["Ti", ti, `${timeUnit} per repeat`],
          ["Td", td, timeUnit],
        ];
  return terms
    .slice(0, controller === "pid" ? 3 : 2)
    .map(([name, value, remark]) => ({ name, value: figure(value), remark }));
}

/** The controller's settings. */
export function Gains(tuning: Tuning): JSX.Element {
  return <Facts facts={gainsOf(tuning)} kind="gains" />;
}

/** What the settings mean: the law, the other ways to write them, and the action. */
export function Law(tuning: Tuning): JSX.Element {
  const { equation, actionText, form, inputSpan, proportionalBand, repeatsPerMinute } = tuning;
  return (
    <p class="quiet">
      <code>{equation}</code>
      <br />
      {form !== "parallel" &&
        `Reset: ${figure(repeatsPerMinute)} repeats/min. ${inputSpan === null ? "" : `Band: ${figure(proportionalBand)} %. `}`}
      {actionText}
    </p>
  );
}

/** How far the loop is from instability, and how well it follows. */
export function Margins({
  ms,
  msRange,
  gainMargin,
  lowerGainMargin,
  phaseMargin,
  delayMargin,
  setpoint,
}: Tuning): JSX.Element {
  const end = (value: number | null): string => value?.toFixed(2) ?? "unstable";
  const facts = [
    {
      name: "Peak sensitivity",
      value: ms.toFixed(2),
      remark: msRange ? `likely ${end(msRange.low)} to ${end(msRange.high)}` : undefined,
    },
    {
      name: "Gain margin",
      value: figure(gainMargin),
      remark: lowerGainMargin ? `down to ${figure(lowerGainMargin)}` : undefined,
    },
    { name: "Phase margin", value: `${figure(phaseMargin)}°` },
    { name: "Delay margin", value: `${figure(delayMargin)} s` },
    { name: "Overshoot", value: `${setpoint.overshoot.toFixed(0)} %` },
    { name: "Settling time", value: `${figure(setpoint.settlingTime)} s` },
  ];
  return <Facts facts={facts} kind="margins" />;
}

function panelsOf(tuning: Tuning, present?: StableLoop): View[][] {
  const { setpoint, load } = tuning;
  // The axis grows in jumps, so that between them the slider moves the curve and not the scale.
  const settled =
    Math.max(setpoint.settlingTime, load.settlingTime) || setpoint.time[setpoint.time.length - 1];
  const span = 10 ** (Math.ceil(4 * Math.log10(settled)) / 4);
  const x = sampleTimes(621, span / 600).map((time) => time - span / 30);
  return (["setpoint", "load"] as const).map((event) => {
    const curve = (loop: StableLoop, signal: "input" | "output"): Float64Array =>
      resample(loop[event].time, loop[event][signal], x).map((value, k) => (x[k] < 0 ? 0 : value));
    const lines = (signal: "input" | "output", color: string): Line[] => [
      ...(present ? [{ label: "Present", color: "alert", y: curve(present, signal) }] : []),
      {
        label: present ? "Proposed" : signal === "output" ? "Measurement" : "Controller output",
        color,
        y: curve(tuning, signal),
      },
    ];
    const target = x.map((time) => Number(event === "setpoint" && time >= 0));
    return [
      {
        title: event === "setpoint" ? "Set point up by 1" : "Load of 1 at the input",
        x,
        height: 190,
        lines: [
          { label: "Set point", color: "data", style: "dashed", y: target },
          ...lines("output", "model"),
        ],
      },
      { title: "Controller output", x, height: 130, xLabel: "Time (s)", lines: lines("input", "input") },
    ];
  });
}

/** The closed loop after a step in the set point, and after a step load. */
export function Responses({ tuning, present }: { tuning: Tuning; present?: StableLoop }): JSX.Element {
  const columns = useMemo(() => panelsOf(tuning, present), [tuning, present]);
  return (
    <div class="pair">
      {columns.map((panels) => (
        <div>
          {panels.map((panel) => (
            <Plot {...panel} />
          ))}
        </div>
      ))}
    </div>
  );
}

/** The published rules on the same model. */
export function Rules({
  rules,
  used,
  onUse,
}: {
  rules: RuleOutcome[];
  used?: string;
  onUse(rule?: string): void;
}): JSX.Element {
  return (
    <section class="card">
      <h2>Published rules</h2>
      <Table label="Published rules" columns={["Rule", "Settings", "Ms", "Overshoot", "Load IAE", ""]}>
        {rules.map(({ rule, title, tuning, reason }) => (
          <tr class={rule === used ? "used" : ""}>
            <th scope="row">{title}</th>
            {tuning ? (
              <>
                <td class="wide">
                  {gainsOf(tuning)
                    .map(({ name, value }) => `${name} ${value}`)
                    .join(", ")}
                </td>
                <td data-label="Ms" class={tuning.ms > 2 ? "caution" : ""}>
                  {tuning.ms.toFixed(2)}
                </td>
                <td data-label="Overshoot">{tuning.setpoint.overshoot.toFixed(0)} %</td>
                <td data-label="IAE">{figure(tuning.load.iae)}</td>
                <UseCell
                  name={title}
                  used={rule === used}
                  onUse={() => onUse(rule === used ? undefined : rule)}
                />
              </>
            ) : (
              <td colSpan={5} class="wide prose quiet">
                {reason}
              </td>
            )}
          </tr>
        ))}
      </Table>
      <p class="quiet">
        The slider gives the least integrated error (IAE) after a load at its peak sensitivity, Ms. Most loops
        want an Ms of 1.4 to 1.8; above 2, a small change in the plant makes them ring.
      </p>
    </section>
  );
}

/** How the loops of a plant with several inputs and outputs disturb each other. */
export function Interaction({ inputs, outputs, gains }: RelativeGainArray): JSX.Element {
  return (
    <section class="card">
      <h2>Relative gains</h2>
      <Table label="Relative gains" columns={["", ...inputs]}>
        {outputs.map((output, i) => (
          <tr>
            <th scope="row">{output}</th>
            {gains[i].map((gain) => (
              <td>{figure(gain)}</td>
            ))}
          </tr>
        ))}
      </Table>
      <p class="quiet">
        Pair an output with an input whose relative gain is near 1, and never with one at or below 0.
      </p>
    </section>
  );
}
