import { ESLint } from "eslint";
import { expect, test } from "vitest";

const eslint = new ESLint();

async function refused(folder, specifier) {
  const [result] = await eslint.lintText(`export * from "${specifier}";\n`, {
    filePath: `packages/${folder}/src/probe.ts`,
  });
  return result.messages.some((message) => message.ruleId === "no-restricted-syntax");
}

test.each([
  ["core", "@deadtime/linalg"],
  ["lti", "@deadtime/identify"],
  ["methods/step", "@deadtime/method-pulse"],
  ["methods/step", "../../pulse/src/index.js"],
  ["io", "node:fs"],
])("%s may not import %s", async (folder, specifier) => {
  expect(await refused(folder, specifier)).toBe(true);
});

test.each([
  ["linalg", "@deadtime/core"],
  ["methods/step", "@deadtime/lti"],
  ["identify", "@deadtime/method-output-error"],
])("%s may import %s", async (folder, specifier) => {
  expect(await refused(folder, specifier)).toBe(false);
});
