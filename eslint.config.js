import js from "@eslint/js";
import globals from "globals";
import ts from "typescript-eslint";

/** The core, from the bottom up. A layer imports only those before it. */
const LAYERS = ["model", "action", "reads", "scope", "store", "view", "element"];
const DOM_FREE = [...LAYERS.slice(0, -2), "use"].map((folder) => `src/${folder}/**`);

/** Each add-on, with what it may import besides its own files and `extension.ts`. */
const ADD_ONS = {
  ids: [],
  storage: [],
  query: ["storage/"],
  network: [],
  outbox: ["storage/", "network/", "ids/across-pages.js"],
  persist: ["storage/"],
  sync: ["network/", "storage/", "ids/index.js", "query/for-sync.js", "outbox/for-sync.js"],
};

const ONE_STEP_EACH = {
  SequenceExpression: "Write a statement for each step, not a comma operator.",
  ":not(ExpressionStatement, ForStatement, ArrowFunctionExpression) > AssignmentExpression[operator!='??=']":
    "Give this assignment a statement of its own.",
  ":not(ExpressionStatement, ForStatement) > UpdateExpression":
    "Give this increment a statement of its own.",
  "VariableDeclarator[id.type='ArrayPattern'][init.type='ArrayExpression']":
    "Declare each variable by itself.",
  ":not(ExpressionStatement, ArrowFunctionExpression) > UnaryExpression[operator='void']":
    "Call this in a statement of its own.",
  // `map.set(key, true)`, `put(object, key, true)` and `Reflect.set` store the value itself.
  ":matches(CallExpression, NewExpression):not([callee.property.name='set'], [callee.name='put']) > Literal.arguments[raw=/^(true|false)$/]":
    "Name this boolean: pass an options object, or write a second function.",
};

const restrictImports = (files, patterns) => ({
  files: [files],
  rules: { "@typescript-eslint/no-restricted-imports": ["error", { patterns }] },
});

/** Only the last two layers know of Lit. */
function layerRule(layer, index) {
  const later = [...LAYERS.slice(index + 1), ...Object.keys(ADD_ONS)];
  const lit = { group: ["lit", "@lit/*"], allowTypeImports: true };
  return restrictImports(`src/${layer}/**`, [
    { group: later.map((folder) => `../**/${folder}/*`) },
    ...(layer === "view" || layer === "element" ? [] : [lit]),
  ]);
}

/** An import leaves the add-on when it goes up more folders than its file is deep. */
function addOnRules([addOn, others]) {
  const allowed = ["extension.js", ...others].join("|");
  return [0, 1].map((depth) =>
    restrictImports(`src/${addOn}/${"*/".repeat(depth)}*.ts`, [
      {
        regex: `^(\\.\\./){${depth + 1}}(?!${allowed})`,
        message: "An add-on imports the core only through src/extension.ts.",
      },
    ]),
  );
}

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
  {
    files: ["src/**"],
    rules: {
      "max-lines-per-function": ["error", 60],
      "no-restricted-syntax": [
        "error",
        ...Object.entries(ONE_STEP_EACH).map(([selector, message]) => ({ selector, message })),
      ],
    },
  },
  { files: DOM_FREE, rules: { "no-restricted-globals": ["error", "window", "document"] } },
  ...LAYERS.map(layerRule),
  ...Object.entries(ADD_ONS).flatMap(addOnRules),
];
