import js from "@eslint/js";
import globals from "globals";
import ts from "typescript-eslint";

const LAYERS = ["model", "action", "reads", "scope", "store", "view", "element"];
const DOM_FREE = [...LAYERS.slice(0, -2), "use"].map((folder) => `src/${folder}/**`);

export default [
  { ignores: ["dist/", "scripts/site/build/", "scripts/site/.vitepress/.temp/"] },
  js.configs.recommended,
  ...ts.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, ...globals.node } },
    rules: {
      // A handler may be a generator that has nothing to yield.
      "require-yield": "off",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
    },
  },
  { files: ["test/**/*.js"], languageOptions: { globals: globals.mocha } },
  { files: DOM_FREE, rules: { "no-restricted-globals": ["error", "window", "document"] } },
  // Imports point one way, and only the last two layers know of Lit.
  ...LAYERS.slice(0, -1).map((layer, index) => ({
    files: [`src/${layer}/**`],
    rules: {
      "@typescript-eslint/no-restricted-imports": [
        "error",
        {
          patterns: [
            { group: LAYERS.slice(index + 1).map((later) => `../**/${later}/*`) },
            ...(layer === "view" ? [] : [{ group: ["lit", "@lit/*"], allowTypeImports: true }]),
          ],
        },
      ],
    },
  })),
];
