// What a result says about putting its settings into service.
import type { LoopResponse } from "./types.js";

/** A make of controller that settings can be written for. */
export type ControllerName =
  | "arduino"
  | "simple-pid"
  | "klipper"
  | "marlin"
  | "marlin-bed"
  | "esphome"
  | "wpilib"
  | "siemens"
  | "rockwell-pid"
  | "rockwell-pide"
  | "deltav";

/** One field of a controller. */
export interface Entry {
  /** The controller's own name for it. */
  name: string;
  /** What to type or choose. A number is rounded to four digits. */
  value: number | string;
  /** The value's unit; empty if it has none. */
  unit: string;
  /** What it means, or where to find it. */
  remark?: string;
}

/** What to type into the controller. */
export interface Instructions {
  /** The proportional, integral and derivative terms, and then every other field that they depend on. */
  entries: Entry[];
  /** The same as code or configuration; `null` if the controller takes none. */
  snippet: string | null;
  /** What these assume of the controller that its source or manual did not confirm. */
  unverified: string[];
}

/** The unrest that measurement noise causes in the controller's output. Sizes are standard deviations. */
export interface Jitter {
  /** The output's, in the unit of the plant's input. */
  size: number;
  /** The same in percent of full output; `null` if that is not known. */
  percent: number | null;
  /** The size that is allowed; `null` if nothing gives the output a scale. */
  limit: number | null;
  /** The measurement's sample-to-sample noise, in its own unit. */
  noise: number;
  /** The seconds between readings that this holds for: the sample time, or one assumed for continuous settings. */
  period: number;
}

/** The closed loop's response to a step in the set point, shaped to overshoot by less than 10 % where it can be. */
export interface SetpointStep extends Omit<LoopResponse, "iae"> {
  /** The step, in the measurement's unit: 1, or with `limits` a large one. */
  size: number;
  /** The output's limits as changes from its level before the test; `null` if they were not simulated. */
  limits: [number, number] | null;
  /** The set point's weight $b$ in the proportional term, $K_c\,(b\,r - y)$. */
  weight: number;
  /** The time constant of the set point's filter in seconds; 0 for none. */
  filterTime: number;
  /**
   * The greatest overshoot in percent with these, over a small step and, if the limits are known, steps of every size.
   * Only a result that an earlier release saved lacks it.
   */
  worstOvershoot?: number;
  /** The same over the plausible plants on which the loop is stable; absent where `band` is. */
  plausibleOvershoot?: number;
  /** The same on the model with neither weight nor filter. */
  plainOvershoot: number;
  /** The filter that would do without a weight, in seconds; `null` if none is needed or none does. */
  filterAlone: number | null;
}

/** The point of an actuator's curve about which a loop is taken as linear. */
export interface OperatingPoint {
  /** The input's level. */
  level: number;
  /** The gain there, as a multiple of the channel's. */
  slope: number;
  /** The least and greatest level that was tested. */
  range: [number, number];
}

/** One level of a gain schedule. */
export interface ScheduleRow {
  /** The input's level. */
  level: number;
  /** The gain there, as a multiple of the channel's. */
  slope: number;
  /** The peak sensitivity there under the tuning's own settings; `null` if that loop is unstable. */
  ms: number | null;
  /** The three terms that `at` gives for this level, or at the operating point the tuning's own; empty if none exist. */
  entries: Entry[];
}
