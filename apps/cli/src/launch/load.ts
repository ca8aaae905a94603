import { createRequire } from "node:module";
import type * as Bundle from "../bundle.js";

/** The program, and a way to keep what V8 has compiled of it so far. */
export interface Loaded {
  exports: typeof Bundle;
  saveCache(): void;
}

/**
 * Runs the bundle in a folder, with the bytecode that the build saved beside it, so that a start parses
 * nothing. Another version of Node rejects that bytecode, and compiles the source as usual.
 */
export function load(folder: URL): Loaded {
  const [url, cache] = ["bundle.cjs", "bundle.cache"].map((name) => new URL(name, folder));
  const require = createRequire(url);
  // `import` of a built-in module evaluates each of its lazy members, which `require` does not.
  const fs = require("node:fs") as typeof import("node:fs");
  const { Script } = require("node:vm") as typeof import("node:vm");
  const script = new Script(`(function (module, require, bundleUrl) {${fs.readFileSync(url, "latin1")}\n})`, {
    filename: url.href,
    cachedData: fs.existsSync(cache) ? fs.readFileSync(cache) : undefined,
  });
  const module = { exports: {} as typeof Bundle };
  script.runInThisContext()(module, require, url.href);
  return { exports: module.exports, saveCache: () => fs.writeFileSync(cache, script.createCachedData()) };
}
