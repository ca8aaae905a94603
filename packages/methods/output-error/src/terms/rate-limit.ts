/** An actuator with a top speed, so that large moves take longer than small ones. */
import { timeScaleOf } from "../kernel/channel.js";
import { actuatorKind } from "./actuator-kind.js";
import { scanned } from "./actuator-variant.js";

export const rateLimit = actuatorKind("rate-limit", (_, { duration }, { channels }, input) => {
  const response = channels[input].delay + timeScaleOf(channels[input]) + 1;
  return [
    {
      label: "a rate limit",
      // Its parameter is the logarithm of the time that it takes over the whole range.
      grid: [0.1, 0.25, 0.6, 1.5].map((share) => [
        scanned(Math.log(share * response), [0, Math.log(duration)], 0.01),
      ]),
      law: ([time]) => ({ parameters: { rate: Math.exp(-time) } }),
    },
  ];
});
