import type TS from "typescript";
import { className } from "../element/attributes.js";
import { describe } from "./describe.js";
import { Syntax } from "./syntax.js";

/** A plugin of `@custom-elements-manifest/analyzer`. */
export interface AnalyzerPlugin {
  readonly name: string;
}

interface Phase {
  ts: typeof TS;
  node: TS.Node;
  moduleDoc: { path: string; declarations: { name: string }[]; exports: object[] };
}

/**
 * Teaches `@custom-elements-manifest/analyzer` to read `create.element`.
 *
 * @example
 * // custom-elements-manifest.config.js
 * export default { globs: ["src/*.ts"], plugins: [manifest()] };
 */
export function manifest(): AnalyzerPlugin {
  let syntax: Syntax | undefined;
  const found = new Map<object, { name: string }[]>();

  const plugin = {
    name: "marea",

    collectPhase({ ts, node }: Phase): void {
      if (ts.isSourceFile(node)) (syntax ??= new Syntax(ts)).add(node);
    },

    analyzePhase({ ts, node, moduleDoc }: Phase): void {
      if (!syntax || !ts.isCallExpression(node) || !isCreateElement(ts, node)) return;
      const tagName = syntax.text(node.arguments[0]);
      if (!tagName) return syntax.warn(node, "the tag of this element");
      const name = ts.isVariableDeclaration(node.parent)
        ? node.parent.name.getText()
        : className(tagName);
      warnIfNoType(ts, node, name);
      const declaration = {
        kind: "class",
        name,
        tagName,
        customElement: true,
        superclass: { name: "LitElement", package: "lit" },
        ...describe(syntax, node, syntax.doc(ts.findAncestor(node, ts.isStatement))),
      };
      found.set(moduleDoc, [...(found.get(moduleDoc) ?? []), declaration]);

      const register = syntax.valueOf(syntax.members(node.arguments[1]).get("register"));
      if (register?.getText() === "false") return;
      const reference = { name, module: moduleDoc.path };
      moduleDoc.exports.push({
        kind: "custom-element-definition",
        name: tagName,
        declaration: reference,
      });
    },

    // By now the analyzer has listed `const Card = create.element(…)` as a variable.
    moduleLinkPhase({ moduleDoc }: Phase): void {
      const own = found.get(moduleDoc) ?? [];
      const others = moduleDoc.declarations.filter(
        ({ name }) => !own.some((one) => one.name === name),
      );
      moduleDoc.declarations = [...others, ...own];
    },
  };
  return plugin;
}

/** Tools that write JSX or Vue types import the class as a type, and a constant is none. */
function warnIfNoType(ts: typeof TS, call: TS.CallExpression, name: string): void {
  const { fileName, statements } = call.getSourceFile();
  const isExported =
    ts.isVariableDeclaration(call.parent) &&
    ts.getCombinedModifierFlags(call.parent) & ts.ModifierFlags.Export;
  const declares = (node: TS.Node): boolean =>
    (ts.isTypeAliasDeclaration(node) || ts.isInterfaceDeclaration(node)) && node.name.text === name;
  if (!isExported || !call.typeArguments || statements.some(declares)) return;
  console.warn(
    `marea/manifest: ${fileName} exports ${name} as a value only, so types made from the manifest will check nothing. Add: export type ${name} = InstanceType<typeof ${name}>;`,
  );
}

/** Also `Marea.create.element`, and `create` imported under another name. */
function isCreateElement(ts: typeof TS, { expression }: TS.CallExpression): boolean {
  if (!ts.isPropertyAccessExpression(expression) || expression.name.text !== "element")
    return false;
  const owner = expression.expression.getText();
  const alias = /\bcreate\s+as\s+([\w$]+)/.exec(expression.getSourceFile().text)?.[1];
  return owner === alias || /(^|\.)create$/.test(owner);
}
