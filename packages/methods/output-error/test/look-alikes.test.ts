import { expect, test } from "vitest";
import { loads, never } from "./look-alikes/checks.js";
import { faultsOf, LOOK_ALIKES } from "./look-alikes.js";

test.each(Object.keys(LOOK_ALIKES))("%s", (name) => {
  for (const seed of [1, 3]) expect(faultsOf(name, seed), `seed ${seed}`).toEqual([]);
});

/** Rules that have no threshold, each with a further seed on which a look-alike goes wrong without it. */
const RULES = {
  "a named model also starts from the free one": ["a named model of a pulse from a moving start", 4],
  "a model that runs away must beat a stable one with its noise model": [
    "a slow, smooth plant that is still rising",
    10,
  ],
  "a zero must not follow a load that the plant sums": ["one step on a level whose outflow wanders", 31],
  "white noise must bear out shared poles": ["two inputs whose lags differ a little", 16],
  "a drift comes off only the moves that show it": ["rises that are stronger than falls", 5],
  "a plant that does not settle gets no actuator before its wander": [
    "a level whose flows do not balance",
    4,
  ],
  "coloured errors may hide a lag in the delay": ["a smooth record of one step", 21],
  "shared poles are tried before a wander": ["a house that is not at rest", 5],
  "a load is tried after each of two moves that differ": [
    "a step and return, with a load early in the return",
    51,
    loads(1),
  ],
  "loads that leave coloured errors do not count in the fit": ["large loads in a smooth record", 64],
  "under feedback an actuator is dropped with a wander of its own": [
    "a set-point step and return under a wandering load",
    36,
  ],
  "white errors do not prove an actuator behind a coarse sensor": [
    "a coarse sensor that wanders by a step",
    93,
  ],
  "a sensor's steps count only where little else is left": [
    "a coarse sensor whose noise spans several steps",
    2,
  ],
  "another model of a coarse sensor starts from least squares": ["a coarse sensor", 19],
  "a second lag is not given back to the delay by least squares": [
    "a long record from a coarse sensor, whose noise is uniform",
    14,
  ],
  "a minimum within the delay's errors is no rival": ["a smooth record of one step", 4, never("rival-delay")],
  "a curve must explain much of what is left": ["a gain that changes", 2, never("nonlinear")],
  "moves differ only if one of them departs from the model": ["a random walk", 11],
  "a load within a move that cannot be checked must leave plain noise": [
    "a slow, smooth plant that is still rising",
    7,
    loads(0),
  ],
  "a move that follows closely on another has a start of its own": [
    "moves too brief or small to read alone",
    5,
  ],
  "missed dynamics are sought in a coarse sensor's own readings": [
    "a coarse, quiet sensor under a slow wander",
    503,
    never("residuals"),
  ],
  "the moves of a busy input keep their weighting": [
    "a PI loop with a slight wander, logged in coarse steps",
    7,
  ],
  "a reading at rest places the output within its step": ["a coarse sensor with no noise", 35],
  "a sensor's steps make no rival delays": ["a coarse sensor with no noise", 7],
  "a sensor's steps make no difference between moves": ["a coarse sensor with no noise", 29],
};

test.each(Object.entries(RULES))("%s", (_, [name, seed, ...more]) => {
  expect(faultsOf(name, seed, ...more)).toEqual([]);
});
