// Bundles the CLI from the packages' sources: `node build.js [OUTDIR]`. The result needs nothing installed.
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const here = fileURLToPath(new URL(".", import.meta.url));
const outdir = resolve(process.argv[2] ?? join(here, "dist"));
const manifest = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
const tinypool = dirname(createRequire(import.meta.url).resolve("tinypool/package.json"));
const parts = join(outdir, "deadtime-parts");
const bundle = join(parts, "bundle.cjs");
const shared = {
  absWorkingDir: here,
  bundle: true,
  platform: "node",
  target: "node20",
  conditions: ["@deadtime/source"],
  logLevel: "warning",
};
const commonJs = {
  ...shared,
  format: "cjs",
  minify: true,
  supported: { "dynamic-import": false },
  define: { VERSION: JSON.stringify(manifest(here).version), "import.meta.url": "bundleUrl" },
  banner: { js: `"use strict";const bundleUrl=require("node:url").pathToFileURL(__filename).href;` },
  metafile: true,
};
/** The HDF5 library is several times the size of all the rest, so it has a file of its own, which only such a record loads. */
const hdf5Apart = {
  name: "hdf5-apart",
  setup: ({ onResolve }) => onResolve({ filter: /^h5wasm$/ }, () => ({ path: "./hdf5.cjs", external: true })),
};

rmSync(parts, { recursive: true, force: true });
const [program, hdf5] = await Promise.all([
  build({ ...commonJs, entryPoints: ["src/bundle.ts"], outfile: bundle, plugins: [hdf5Apart] }),
  build({
    ...commonJs,
    stdin: { contents: `export * from "h5wasm";`, resolveDir: join(here, "../../packages/io") },
    outfile: join(parts, "hdf5.cjs"),
  }),
  build({
    ...shared,
    entryPoints: {
      deadtime: "src/launch/deadtime.ts",
      "deadtime-parts/worker": "src/launch/worker.ts",
      // tinypool starts its threads from this path, relative to its own code.
      "deadtime-parts/entry/worker": join(tinypool, "dist/entry/worker.js"),
    },
    outdir,
    format: "esm",
  }),
]);

// ASCII loads several times faster than UTF-8, and esbuild leaves regular expressions and tagged templates unescaped.
const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
writeFileSync(bundle, readFileSync(bundle, "utf8").replace(/[\u0080-\uffff]/g, escape));

const libraries = new Set(
  Object.keys({ ...program.metafile.inputs, ...hdf5.metafile.inputs }).flatMap(
    (path) => path.match(/.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? [],
  ),
);
const notices = [...libraries].sort().map((path) => {
  const folder = resolve(here, path);
  const { name, version, license } = manifest(folder);
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name} ${version}\n\n${file ? readFileSync(join(folder, file), "utf8") : license}\n`;
});
writeFileSync(join(parts, "NOTICES.txt"), notices.join("\n---\n\n"));
try {
  writeFileSync(join(outdir, "package.json"), `{ "type": "module" }\n`, { flag: "wx" });
} catch (error) {
  if (error.code !== "EEXIST") throw error;
}
chmodSync(join(outdir, "deadtime.js"), 0o755);
