// Every paper's examples beside ours: `npm run bench -- papers` rewrites docs/paper-examples.md.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { section as modulating } from "./papers/modulating.js";
import { section as moments } from "./papers/moments.js";
import { section as pulse } from "./papers/pulse.js";
import { section as separable } from "./papers/separable.js";
import { section as step } from "./papers/step.js";

const HEAD = `# The papers' examples

Each paper's printed figures beside those that deadtime computes. \`npm run bench -- papers\` writes this page;
all noise is seeded. Where the two differ, the method's own page says why.`;

// Benchmarks run as bundles in apps/bench/dist.
const fromRoot = (path: string): string => fileURLToPath(new URL(`../../../${path}`, import.meta.url));
const page = fromRoot("docs/paper-examples.md");
const sections = [moments, pulse, step, modulating, separable].map((section) => section().trim());
writeFileSync(page, `${[HEAD, ...sections].join("\n\n")}\n`);
spawnSync(process.execPath, [fromRoot("node_modules/prettier/bin/prettier.cjs"), "--write", page], {
  stdio: "inherit",
});
