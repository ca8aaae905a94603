import { expect, it } from "vitest";
import { meetsRequest, modelRequest } from "../src/index.js";

it("turns a model's name or degrees into one request", () => {
  expect(modelRequest({})).toEqual({ minDelay: 0, maxDelay: Infinity });
  expect(modelRequest({ model: "foipdt", maxDelay: 0 })).toEqual({
    poles: 2,
    zeros: 0,
    integrators: 1,
    minDelay: 0,
    maxDelay: 0,
  });
  expect(modelRequest({ poles: 2, zeros: 1 })).toEqual(modelRequest({ model: "sopdt-zero" }));
});

it("lets a method choose the degrees that were not given", () => {
  const order = { poles: 3, zeros: 1, integrators: 0 };
  expect(
    [{}, { zeros: 1 }, { poles: 3 }].map((options) => meetsRequest(order, modelRequest(options))),
  ).toEqual([true, true, false]);
});

it.each([
  { model: "fopdt", poles: 2 },
  { poles: 1, zeros: 2 },
  { poles: 1.5 },
  { minDelay: 2, maxDelay: 1 },
  { model: "lag" },
])("refuses %j", (options) => {
  expect(() => modelRequest(options)).toThrow(expect.objectContaining({ code: "invalid-option" }));
});
