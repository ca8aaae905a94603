// Marlin 2.1, from module/temperature.h. A hot end and a bed have one law, but each keeps its gains under its own G-code.
import { formatNumber } from "@deadtime/lti";
import { entry, named, typed, type Device } from "./device.js";

/** The `PID_FUNCTIONAL_RANGE` of most configurations, in °C. */
const USUAL_RANGE = 10;

/** Marlin does not extrude below 170 °C, so full power warms any hot end by more than this. */
const LEAST_HOT_END_RISE = 150;

/** @param needs - What must be defined in Configuration.h for the G-code to exist. */
function heater(title: string, command: string, remark: string, needs: string[]): Device {
  return {
    title,
    forms: { parallel: "s" },
    output: { full: 255, unit: "counts" },
    period: 0.164,
    // Its filter's pole is PID_K1 = 0.95 = Tf/(Tf + h).
    filterLag: (period, setting) => setting ?? 19 * period,
    heaterOnly: true,
    celsius: true,
    antiWindup: "clamp",
    onOffBeyond: USUAL_RANGE,
    sheet(values) {
      const { filterTime, period } = values;
      const terms = named(values, ["Kp", "Ki", "Kd"]);
      const gains = terms.map(({ value }, k) => "PID"[k] + typed(value)).join(" ");
      const range = values.functionalRange ?? USUAL_RANGE;
      const wider = range > USUAL_RANGE;
      const where = "in Configuration.h";
      const widen = `${where}: set this first, since ${USUAL_RANGE} is usual`;
      return {
        entries: [
          ...terms,
          entry("PID_FUNCTIONAL_RANGE", range, "°C", wider ? widen : where),
          ...(filterTime === null ? [] : [entry("PID_K1", filterTime / (filterTime + period), "", where)]),
          ...needs.map((name) => entry(name, "defined", "", `${where}, or ${command} does nothing`)),
        ],
        action: "Marlin only heats, so there is nothing to choose.",
        snippet: [
          `${command} ${gains} ; ${remark}`,
          ...(wider ? [`; These need firmware built with #define PID_FUNCTIONAL_RANGE ${typed(range)}`] : []),
          "M500 ; save",
        ].join("\n"),
      };
    },
    cautions: ["Further than PID_FUNCTIONAL_RANGE from the target, the heater is fully on or off."],
    unverified: [
      "PID_dT depends on the board, and PID_FUNCTIONAL_RANGE on the configuration: give yours as --functional-range.",
      "Thermal protection is not simulated: a slow approach to the target can stop with “Heating failed”.",
      "In a log of M105, full power is usually @:127; for such a record give --full-output 127.",
    ],
  };
}

/** Marlin's hot end. */
export const MARLIN_HOT_END: Device = {
  ...heater("Marlin", "M301", "a hot end only. For a bed, --for marlin-bed gives M304", []),
  mismatch(name, rise) {
    const isNamed = /(?<![a-z])(heat(ed)?|hot)?bed(?![a-z])|^B:?$/i.test(name);
    if (!isNamed && !(rise < LEAST_HOT_END_RISE)) return undefined;
    const sign = isNamed
      ? `The measurement is "${name}"`
      : `Full power warms it by only ${formatNumber(rise, 2)} °C`;
    const message = `${sign}, so this may be a bed, and M301 would save its gains into the hot end. For a bed, give --for marlin-bed.`;
    return { code: "may-be-bed", message };
  },
};

/** Marlin's heated bed. */
export const MARLIN_BED: Device = heater("Marlin, heated bed", "M304", "the bed, with PIDTEMPBED defined", [
  "PIDTEMPBED",
]);
