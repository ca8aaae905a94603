// Builds the page into dist, and the reference into dist/api. With --serve, then serves both on this machine.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build, preview } from "vite";

const locate = (path) => fileURLToPath(new URL(path, import.meta.url));
const root = locate(".");

await build({ root });
if (existsSync(locate("../../typedoc.json"))) {
  const command = [locate("../../bootstrap.js"), "exec", "typedoc"];
  const { status } = spawnSync(process.execPath, command, { stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}
if (process.argv.includes("--serve")) (await preview({ root })).printUrls();
