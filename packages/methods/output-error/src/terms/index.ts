import { actuators } from "./actuator-document.js";
import { backlash } from "./backlash.js";
import { curve } from "./curve.js";
import { deadZone } from "./dead-zone.js";
import { drift } from "./drift.js";
import { earlierInput } from "./earlier-input.js";
import { initialState } from "./initial-state.js";
import type { Kind } from "./kind.js";
import { limit } from "./limit.js";
import { loadStep } from "./load-step.js";
import { rateLimit } from "./rate-limit.js";
import { runaway } from "./runaway.js";
import { sameRow } from "./same-row.js";
import { sharedPoles } from "./shared-poles.js";
import { stiction } from "./stiction.js";

/** Every kind of change that the selection tries. A new kind is a file beside this one, and an entry here. */
export const KINDS: Kind[] = [
  runaway,
  sharedPoles,
  earlierInput,
  initialState,
  sameRow,
  drift,
  loadStep,
  deadZone,
  backlash,
  stiction,
  curve,
  limit,
  rateLimit,
  actuators,
];
