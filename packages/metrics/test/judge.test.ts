import { expect, it } from "vitest";
import { addNoise, sampleTimes } from "@deadtime/signals";
import { judgeFit } from "../src/index.js";

const wave = sampleTimes(4000, Math.PI / 200).map(Math.sin);

it("does not hold noise against a model", () => {
  expect(judgeFit("y", addNoise(wave, { snr: 2 }), wave)).toMatchObject({ misfit: 0, warnings: [] });
});

it("warns of a misfit beyond the noise", () => {
  const { misfit, warnings } = judgeFit(
    "y",
    addNoise(wave, { snr: 10 }),
    wave.map((y) => 0.7 * y),
  );
  expect(misfit).toBeCloseTo(0.3, 1);
  expect(warnings).toMatchObject([{ code: "poor-fit" }]);
});

it("refuses a model that is no better than a constant", () => {
  expect(() =>
    judgeFit(
      "y",
      wave,
      wave.map(() => 0),
    ),
  ).toThrow(expect.objectContaining({ code: "not-applicable" }));
});

it("warns of a response that noise or the sampling hides", () => {
  const short = wave.subarray(0, 400);
  expect(judgeFit("y", addNoise(short, { snr: 1 }), short).warnings).toMatchObject([{ code: "imprecise" }]);
  const square = wave.map(Math.sign);
  expect(judgeFit("y", square, square).warnings).toMatchObject([{ code: "slow-sampling" }]);
});
