import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";
import { layerRules } from "./.ci/layers.js";

const nodeGlobals = ["console", "process", "URL", "Buffer", "performance", "setTimeout"];

export default defineConfig(
  { ignores: ["**/dist/", "**/.turbo/", ".tools/"] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    files: ["**/*.js"],
    languageOptions: { globals: Object.fromEntries(nodeGlobals.map((name) => [name, "readonly"])) },
  },
  {
    files: ["**/src/**/*.{ts,tsx}"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "no-restricted-properties": [
        "error",
        { object: "Math", property: "random", message: "Randomness is seeded: use createRandom." },
      ],
    },
  },
  { files: ["**/{test,e2e}/**"], rules: { "@typescript-eslint/no-non-null-assertion": "off" } },
  layerRules,
);
