import { defaultClientConditions, defineConfig } from "vite";

export default defineConfig({
  // Relative addresses let the site live under any path.
  base: "./",
  appType: "mpa",
  resolve: { conditions: ["@deadtime/source", ...defaultClientConditions] },
  // One file, so that a worker needs nothing more from the host once it has started.
  worker: { format: "es", rolldownOptions: { output: { codeSplitting: false } } },
  build: { modulePreload: false, reportCompressedSize: false, chunkSizeWarningLimit: 1000 },
});
