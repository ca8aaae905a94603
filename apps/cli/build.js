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
const PARTS = "deadtime-parts";

/** `import` of a built-in module evaluates each of its lazy members, which slows every start; `require` does not. */
const requireBuiltIns = {
  name: "require-built-ins",
  setup(bundler) {
    bundler.onResolve({ filter: /^node:/ }, ({ path, kind }) =>
      kind === "import-statement" ? { path, namespace: "built-in" } : { path, external: true },
    );
    bundler.onLoad({ filter: /./, namespace: "built-in" }, ({ path }) => ({
      contents: `module.exports = require("${path}");`,
    }));
  },
};

rmSync(join(outdir, PARTS), { recursive: true, force: true });
const { metafile } = await build({
  absWorkingDir: here,
  entryPoints: {
    deadtime: "src/deadtime.ts",
    [`${PARTS}/worker`]: "src/worker.ts",
    // tinypool starts its threads from this path, relative to its own code.
    [`${PARTS}/entry/worker`]: join(tinypool, "dist/entry/worker.js"),
  },
  outdir,
  chunkNames: `${PARTS}/[name]-[hash]`,
  bundle: true,
  splitting: true,
  minifyWhitespace: true,
  platform: "node",
  format: "esm",
  target: "node20",
  conditions: ["@deadtime/source"],
  define: { VERSION: JSON.stringify(manifest(here).version) },
  banner: {
    js: `import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url);`,
  },
  plugins: [requireBuiltIns],
  metafile: true,
  logLevel: "warning",
});

const libraries = new Set(
  Object.keys(metafile.inputs).flatMap((path) => path.match(/.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []),
);
const notices = [...libraries].sort().map((path) => {
  const folder = resolve(here, path);
  const { name, version, license } = manifest(folder);
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name} ${version}\n\n${file ? readFileSync(join(folder, file), "utf8") : license}\n`;
});
writeFileSync(join(outdir, PARTS, "LICENSES.txt"), notices.join("\n---\n\n"));
try {
  writeFileSync(join(outdir, "package.json"), `{ "type": "module" }\n`, { flag: "wx" });
} catch (error) {
  if (error.code !== "EEXIST") throw error;
}
chmodSync(join(outdir, "deadtime.js"), 0o755);
