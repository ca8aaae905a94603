/** A gain that changes with the level: a monotone curve whose mean slope over the tested range is 1. */
import { actuatorKind } from "./actuator-kind.js";
import { scanned, type Variant } from "./actuator-variant.js";

const KNOTS = [3, 4, 5, 7];

/** A piece may be this many times steeper or flatter than the first, in natural logarithms. */
const STEEPEST = 4;

/** Its parameters are the logarithms of the later pieces' slopes over the first's. */
function through(levels: number[], corners: boolean): Variant {
  const [low, high] = [levels[0], levels[levels.length - 1]];
  return {
    label: corners ? "unequal gains on the two sides of zero" : `a curve through ${levels.length} points`,
    refines: levels.length > 4,
    grid: [-1, 0, 1].map((bend) =>
      levels
        .slice(2)
        .map((_, i) => scanned((bend * (i + 1)) / (levels.length - 2), [-STEEPEST, STEEPEST], 0)),
    ),
    law(slopes) {
      let sum = 0;
      const rises = [
        0,
        ...[0, ...slopes].map((slope, i) => (sum += Math.exp(slope) * (levels[i + 1] - levels[i]))),
      ];
      const positions = rises.map((rise, i) => [`position${i + 1}`, low + ((high - low) * rise) / sum]);
      return { levels, ...(corners && { corners }), parameters: Object.fromEntries(positions) };
    },
  };
}

export const curve = actuatorKind("curve", ({ low, high, levels }) => {
  const counts = KNOTS.filter((count) => count === 3 || count <= levels.length);
  const even = counts.map((count) =>
    Array.from({ length: count }, (_, i) => low + ((high - low) * i) / (count - 1)),
  );
  const straddles = Math.min(high, -low) > (high - low) / 10;
  return [
    ...even.map((knots) => through(knots, false)),
    ...(straddles ? [through([low, 0, high], true)] : []),
  ];
});
