import { defaultClientConditions, defineConfig } from "vite";

export default defineConfig({
  // Relative addresses let the site live under any path.
  base: "./",
  appType: "mpa",
  resolve: { conditions: ["@deadtime/source", ...defaultClientConditions] },
  worker: { format: "es" },
  build: { modulePreload: false, reportCompressedSize: false },
});
