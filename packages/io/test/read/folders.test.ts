import { readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";

/** The reader's folders, from the ground up. */
const FOLDERS = ["cells", "table", "formats", "time", "series", "pairs", "experiment"];

it.each(FOLDERS)("%s imports from no folder above it", (folder) => {
  const root = new URL(`../../src/read/${folder}/`, import.meta.url);
  const files = readdirSync(root, { recursive: true, encoding: "utf8" }).filter((name) =>
    name.endsWith(".ts"),
  );
  const imported = files.flatMap((name) => [
    ...readFileSync(new URL(name, root), "utf8").matchAll(/"(?:\.\.\/)+(\w+)\//g),
  ]);
  expect(
    imported.map(([, other]) => other).filter((other) => FOLDERS.indexOf(other) > FOLDERS.indexOf(folder)),
  ).toEqual([]);
});
