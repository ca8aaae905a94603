/** The packages from the ground up. A package may import only from rows above its own. */
const LAYERS = [
  ["core"],
  ["linalg"],
  ["sas"],
  ["solvers"],
  ["signals"],
  ["lti"],
  ["metrics"],
  ["method-*"],
  ["tuning"],
  ["report"],
  ["io"],
  ["identify"],
].flat();

const folderOf = (name) => `packages/${name.replace("method-", "methods/")}`;

/** ESLint blocks that refuse an import up the layers, between methods, or past a package's index. */
export const layerRules = LAYERS.map((name, level) => {
  const allowed = LAYERS.slice(0, level).map((lower) => lower.replace("*", "[a-z-]+"));
  const banned = [
    [`^@deadtime.(?!(${allowed.join("|")})$)`, "Imports point down the layers, and never between methods."],
    ["^[.][.].*[^a-z-](src|dist)[^a-z-]", "Import another package by its name."],
    ["^node:", "Packages run in browsers too."],
  ];
  const importing =
    ":matches(ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration)";
  return {
    files: [`${folderOf(name)}/src/**`],
    rules: {
      "no-restricted-syntax": [
        "error",
        ...banned.map(([pattern, message]) => ({
          selector: `${importing}[source.value=/${pattern}/]`,
          message,
        })),
      ],
    },
  };
});
