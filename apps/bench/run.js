// Bundles one benchmark with the packages' sources and runs it: `npm run bench -- NAME [ARGUMENTS]`.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const here = fileURLToPath(new URL(".", import.meta.url));
const names = readdirSync(join(here, "src"))
  .filter((file) => file.endsWith(".ts"))
  .map((file) => file.slice(0, -3));
const [name = "speed", ...args] = process.argv.slice(2);
if (!names.includes(name)) {
  console.error(`No benchmark "${name}". Choose one of: ${names.join(", ")}.`);
  process.exit(2);
}
const outfile = join(here, "dist", `${name}.js`);
await build({
  entryPoints: [join(here, "src", `${name}.ts`)],
  outfile,
  bundle: true,
  platform: "node",
  format: "esm",
  target: "node20",
  conditions: ["@deadtime/source"],
  banner: {
    js: `import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url);`,
  },
});
process.exit(
  spawnSync(process.execPath, ["--expose-gc", outfile, ...args], { stdio: "inherit" }).status ?? 1,
);
