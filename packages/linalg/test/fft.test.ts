import { expect, test } from "vitest";
import { fft, fftInPlace, inverseFft, nextPowerOfTwo } from "../src/index.js";
import { expectCode, expectNear, gaussian } from "./support.js";

const noise = (n) => [gaussian(n, 1, n).data, gaussian(n, 1, n + 1).data];

/** One bin of the transform, by its definition. */
function bin(x, y, k) {
  const sum = [0, 0];
  for (let j = 0; j < x.length; j++) {
    const angle = (-2 * Math.PI * ((j * k) % x.length)) / x.length;
    sum[0] += x[j] * Math.cos(angle) - y[j] * Math.sin(angle);
    sum[1] += x[j] * Math.sin(angle) + y[j] * Math.cos(angle);
  }
  return sum;
}

test("every length up to 70 matches the definition, and leaves its input alone", () => {
  for (let n = 0; n <= 70; n++) {
    const [x, y] = noise(n);
    const { real, imaginary } = fft(x, y);
    expect([x, y]).toEqual(noise(n));
    expectNear(
      [...real].flatMap((value, k) => [value, imaginary[k]]),
      [...x].flatMap((_, k) => bin(x, y, k)),
      1e-12,
    );
  }
});

test.each([128, 256, 512, 1009, 2048, 4096, 8192, 10000, 131072])(
  "length %i matches the definition and inverts",
  (n) => {
    const [x, y] = noise(n);
    const { real, imaginary } = fft(x, y);
    for (const k of [0, 1, 37, n >> 1, n - 6]) expectNear([real[k], imaginary[k]], bin(x, y, k), 1e-10);
    const back = inverseFft(real, imaginary);
    expectNear(back.real, x, 1e-13);
    expectNear(back.imaginary, y, 1e-13);
  },
);

test("the imaginary part defaults to zeros", () => {
  expect(fft([1, 2, 3, 4])).toEqual({
    real: Float64Array.of(10, -2, -2, -2),
    imaginary: Float64Array.of(0, 2, 0, -2),
  });
});

test("swapping the arguments of fftInPlace gives the unscaled inverse", () => {
  const [x, y] = noise(32);
  fftInPlace(x, y);
  fftInPlace(y, x);
  expectNear(
    [...x, ...y],
    noise(32).flatMap((part) => [...part].map((value) => 32 * value)),
    1e-12,
  );
});

test("lengths that do not fit are refused", () => {
  expectCode(() => fftInPlace(new Float64Array(6), new Float64Array(6)), "invalid-shape");
  expectCode(() => fftInPlace(new Float64Array(4), new Float64Array(2)), "invalid-shape");
  expectCode(() => fft([1, 2], [1]), "invalid-shape");
});

test("nextPowerOfTwo rounds up", () => {
  expect([0, 1, 2.5, 1024, 1025, 2 ** 40 + 1].map(nextPowerOfTwo)).toEqual([1, 1, 4, 1024, 2048, 2 ** 41]);
  expectCode(() => nextPowerOfTwo(Infinity), "invalid-option");
});
