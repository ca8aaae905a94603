// Writes the public API of each package to .ci/api. With --check, fails instead where that is out of date.
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CompilerState, Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { libraries, root } from "./workspace.js";

const check = process.argv.includes("--check");
const reportFolder = join(root, ".ci/api");
const reportTempFolder = mkdtempSync(join(tmpdir(), "deadtime-api-"));
const entries = libraries.map(({ folder }) => join(folder, "dist/index.d.ts"));
const compilerOptions = {
  target: "ES2023",
  lib: ["ES2023"],
  module: "NodeNext",
  strict: true,
  skipLibCheck: true,
  types: [],
};

const configs = libraries.map(({ folder }, i) =>
  ExtractorConfig.prepare({
    packageJsonFullPath: join(folder, "package.json"),
    configObject: {
      projectFolder: folder,
      mainEntryPointFilePath: entries[i],
      compiler: { overrideTsconfig: { compilerOptions, files: entries } },
      apiReport: { enabled: true, reportFolder, reportTempFolder, reportFileName: "<unscopedPackageName>" },
      newlineKind: "lf",
      // typedoc checks the comments.
      messages: {
        compilerMessageReporting: { default: { logLevel: "error" } },
        extractorMessageReporting: { "ae-forgotten-export": { logLevel: "error" } },
      },
    },
  }),
);

if (!check) rmSync(reportFolder, { recursive: true, force: true });
mkdirSync(reportFolder, { recursive: true });
const compilerState = CompilerState.create(configs[0], { additionalEntryPoints: entries });
const messageCallback = (message) => {
  if (message.category === "console") message.handled = true;
};
const problems = configs.flatMap((config, i) => {
  const result = Extractor.invoke(config, { compilerState, localBuild: !check, messageCallback });
  if (result.errorCount > 0) return `${libraries[i].name} has the errors above.`;
  return check && result.apiReportChanged
    ? `The API of ${libraries[i].name} changed: run "npm run api".`
    : [];
});
if (readdirSync(reportFolder).length > libraries.length)
  problems.push(`A report is left over: run "npm run api".`);
rmSync(reportTempFolder, { recursive: true });

problems.forEach((problem) => console.error(problem));
process.exitCode = problems.length > 0 ? 1 : 0;
