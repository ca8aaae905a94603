import { defineConfig } from "vitest/config";

// Tests import the packages' sources, so they need no build.
const conditions = ["@deadtime/source", "node"];

export default defineConfig({
  resolve: { conditions },
  ssr: { resolve: { conditions } },
  test: {
    include: ["{packages,apps,docs,.ci}/**/test/**/*.test.{ts,js}"],
    isolate: false,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
