import { defineConfig } from "vitest/config";
import shared from "../../../vitest.config.js";

// One browser at a time, so that the million-row test measures the page and not its neighbours.
export default defineConfig({
  ...shared,
  test: {
    include: ["*.e2e.js"],
    fileParallelism: false,
    testTimeout: 180_000,
    hookTimeout: 60_000,
  },
});
